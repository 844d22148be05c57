"""A body that surges, heaves and pitches as it advances, on which (40) is tested.

It holds a source, an equal sink and a doublet, whose strengths oscillate. Places are in axes that advance at V₀,
and forces are along the axis `ALONG`.
"""

from sympy import Add, Expr, Matrix, cos, exp, pi, rot_axis2, sin

from wakeproof.derivations.papers.maruo1956 import fields
from wakeproof.derivations.papers.maruo1956.lagally import ALONG, PLACE, TERMS
from wakeproof.derivations.papers.maruo1956.symbols import U, a, cycle, omega1, rho
from wakeproof.derivations.theory.flow_integrals import InBody, OverSingularities

# Two outer flows with the period of encounter: the incident waves, and a stand-in for the surface's answer.
_x, _, _z = PLACE / a
SWELL = U * a * exp(_z / 2) * cos(cycle - _x / 2)
ANSWER = U * a * exp(_z) * (cos(_x) + sin(_x + cycle))

_pitch = sin(cycle) / 3
_turn, _spin = rot_axis2(-_pitch), Matrix([0, omega1 * _pitch.diff(cycle), 0])
_centre = a * Matrix([cos(cycle + 1) / 5, 0, sin(cycle + 2) / 4 - 2])
_source = U * a**2 * (1 + cos(cycle + 1) / 2)
_doublet = U * a**3 * Matrix([1 + sin(cycle), 0, cos(cycle)])
# For each: the arm from the centre of rotation, the strength and the moment.
_SINGULARITIES = (
    (_turn * Matrix([a, 0, 0]), _source, 0 * _doublet),
    (_turn * Matrix([-a / 2, 0, 0]), -_source, _doublet),
)


def _rate(quantity: Expr | Matrix) -> Expr | Matrix:
    return omega1 * quantity.diff(cycle)


def _at(arm: Matrix, field: Expr) -> Expr:
    return field.xreplace(dict(zip(PLACE, _centre + arm, strict=True)))


def force_from(potential: Expr) -> Expr:
    """4πρ (σ + μ·∇) ∇φ, summed over the singularities: what (41) and (42) take the mean of."""
    slope = ALONG.dot(potential.diff(PLACE))
    felt = [
        _at(arm, source * slope + moment.dot(slope.diff(PLACE))) for arm, source, moment in _SINGULARITIES
    ]
    return 4 * pi * rho * Add(*felt)


def whole_force() -> Expr:
    """Every term of (15), as corrected."""
    flow = -ALONG.dot((SWELL + ANSWER).diff(PLACE))
    velocity = Matrix([U, 0, 0]) + _rate(_centre)
    centroid = _turn * Matrix([a / 3, 0, a / 5])
    of_body = {
        fields.rg_omega_t: ALONG.dot(centroid.cross(_rate(_spin))),
        fields.omega_rg_omega: ALONG.dot(_spin) * centroid.dot(_spin),
        fields.rg_omega_omega: ALONG.dot(centroid) * _spin.dot(_spin),
        fields.V0_t: ALONG.dot(_rate(velocity)),
    }
    of_each = [
        {
            fields.sigma: source,
            fields.sigma_t: _rate(source),
            fields.mu_t: ALONG.dot(_rate(moment)),
            fields.q_e: _at(arm, flow),
            fields.mu_q_e: _at(arm, moment.dot(flow.diff(PLACE))),
            fields.r1: ALONG.dot(arm),
            fields.V0: ALONG.dot(velocity),
            fields.omega_r: ALONG.dot(_spin.cross(arm)),
        }
        for arm, source, moment in _SINGULARITIES
    ]
    return (
        Add(*[terms for _, terms, _ in TERMS])
        .replace(InBody, lambda integrand, *_: a**3 * integrand.expr.xreplace(of_body))
        .replace(OverSingularities, lambda integrand, *_: Add(*map(integrand.expr.xreplace, of_each)))
    )
