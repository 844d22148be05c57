import contextlib

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

import wakeproof
from wakeproof.derivations.formulas.held import released
from wakeproof.derivations.formulas.parsing import parse_formula

READINGS = {
    r"\frac12 \sin^2 x \cos 2\theta": "sin(x)^2*cos(2*theta)/2",
    r"\int_0^1 {dx \over 1 + x^2}": "Integral(1/(1 + x^2), (x, 0, 1))",
    r"\int_0^\pi d\theta \int_0^1 r \sin\theta \, dr": "Integral(Integral(r*sin(theta), (r, 0, 1)), (theta, 0, pi))",
    r"\mathrm{P.V.}\int_0^2 \frac{\mathrm{d}k}{k - 1}": "PrincipalValue(1/(k - 1), (k, 0, 2))",
    r"\left[ x^3 \right]_a^b": "b^3 - a^3",
    r"J_0(kr) + H_1^{(2)}(x)": "besselj(0, k*r) + hankel2(1, x)",
    r"\sum_{i=1}^n i^2 + 1": "Sum(i^2, (i, 1, n)) + 1",
    r"\begin{cases} x & x > 0 \\ 0 & \text{otherwise} \end{cases}": "Piecewise((x, x > 0), (0, True))",
    r"\sqrt[3]{|x - |y||} \tanh^{-1} z": "Abs(x - Abs(y))^(1/3)*atanh(z)",
    r"E e^{-i\omega t} \hat u_0": "E_*exp(-I*omega*t)*u_hat_0",
    r"\lim_{x \to 0^+} x \ln x": "Limit(x*log(x), x, 0, '+')",
    r"\frac{d^2}{dx^2} e^{x^2}": "Derivative(exp(x^2), (x, 2))",
    r"\omega/2\pi": "omega/(2*pi)",
}


@pytest.mark.parametrize("latex", READINGS)
def test_a_formula_is_read(latex):
    assert released(wakeproof.read(latex)) == released(
        parse_formula(READINGS[latex], new_symbol=sp.Symbol, held=True)
    )


@pytest.mark.parametrize(
    "latex", [r"u(x+y)", r"\sin x/2", r"1/2x", "sin x", r"2\frac12", r"a \pm b", r"x^23", r"\frac{1}{x"]
)
def test_a_doubt_is_refused(latex):
    with pytest.raises(wakeproof.InputError):
        wakeproof.read(latex)


def test_the_other_functions_take_latex():
    assert wakeproof.check("(x+1)^2 = x^2 + 2x + 1").holds
    assert wakeproof.check(r"\sqrt{e^{2x}}", "e^x").holds
    assert wakeproof.check(r"\sin n\pi = 0", where=r"n \in \mathbb{Z}").holds
    assert wakeproof.check(r"\sqrt{x^2} = x", where=r"x \le 1").verdict == "refuted"
    assert "sinh" in wakeproof.export(r"\sinh 2kh", "sympy")


PIECES = r"x e i d 1 . ^ _ { } ( ) [ ] | + - / ' ! , "
PIECES += r"\frac \over \int \sum \lim \sin \sqrt \partial \left \right \rm \text \dot \bar"


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES.split()), max_size=9))
def test_any_text_is_read_or_refused(pieces):
    with contextlib.suppress(wakeproof.InputError):
        assert isinstance(wakeproof.read(" ".join(pieces)), sp.Expr)
