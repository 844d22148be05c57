import warnings
from decimal import Decimal

import numpy as np
import pytest
import sympy as sp

from wakeproof import pressure
from wakeproof.derivations.theory.pressure.elevation import k, t
from wakeproof.verification.evaluation.balls import precision
from wakeproof.verification.references.pressure.frequencies import over_frequency
from wakeproof.verification.references.pressure.history import elevation
from wakeproof.verification.references.quadrature import integrate

LOADS = [
    {"width": 1},
    {"width": 0.03},
    {"spectrum": "k*exp(-k/2)"},
    {"spectrum": "sqrt(k)*exp(-k + I*k)"},
    {"shape": "exp(-alpha^2)"},
    {"shape": "Piecewise((1, Abs(alpha) < 1), (0, True))"},
    {"shape": "Piecewise((1 - alpha, (alpha > 0) & (alpha < 1)), (0, True))"},
    {"spectrum": "1/(1 + k^2)"},
]


def bounded(x, time, **options):
    fast, true = pressure(x, time, **options), pressure(x, time, digits=17, **options)
    assert min(true.digits) == 17
    for name, error in [("elevation", "error"), ("drag", "drag_error")][: 1 + options.get("drag", False)]:
        assert (abs(fast[name] - np.array(true[name], float)) <= fast[error]).all()
    return fast


@pytest.mark.parametrize(
    "options",
    [
        {"width": 1, "speed": 5, "acceleration": -3, "drag": True},
        {"width": 1, "speed": 2, "acceleration": 1e-13, "tol": 1e-3},
        {"width": 1, "position": "t + sin(2*t)"},
        {"speed": 3, **LOADS[5]},
    ],
)
def test_the_estimate_bounds_the_error(options):
    bounded([1, 6.5], 3, **options)


@pytest.mark.slow
def test_any_spectrum_with_any_motion():
    bounded(3, 2, shape="(1 + alpha)*exp(-alpha^2)", position="2*t + t^3/6", drag=True)


def test_the_two_orders_of_integration_agree_to_thirty_digits():
    spectrum, position, g, time, x = k * sp.exp(-2 * k), 2 * t - t**2, sp.S(10), sp.S(2), sp.S.Half
    with precision(192):
        parts, rest = over_frequency(spectrum, position, g, time, x, 110)
        by_time = elevation(spectrum, position, g, time, x, 110)
        assert abs(integrate(parts, 110).real - by_time) + rest < abs(by_time) * 1e-30


@pytest.mark.slow
def test_more_digits_extend_fewer():
    short, long = (pressure(2, 3, speed=1, acceleration=1, width=1, digits=n).elevation[0] for n in (30, 60))
    assert len(Decimal(long).as_tuple().digits) == 60
    assert f"{Decimal(long):.29e}" == f"{Decimal(short):.29e}"


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(48))
def test_the_estimate_on_random_cases(seed):
    draw = np.random.default_rng(seed)
    c, time = draw.choice([0, 0.05, 2, -3, 7]), draw.choice([0.2, 2, 6])
    f = draw.choice([0.3, -1, 20] + [0, 1e-11, -1e-4] * int(abs(c) > 1))
    x = round(draw.choice([0, c * time + f * time**2 / 2]) + draw.choice([0, 1, -1, 1.001, -4.5, 12]), 6)
    tol = float(draw.choice([1e-4, 1e-9]))
    with warnings.catch_warnings(action="ignore"):
        bounded(x, time, speed=c, acceleration=f, tol=tol, **LOADS[seed % len(LOADS)])
