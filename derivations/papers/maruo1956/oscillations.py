"""(43)–(48): the mean force from the waves, in terms of the body's oscillations."""

from sympy import (
    I,
    Integral,
    Matrix,
    Rational,
    cos,
    exp,
    eye,
    pi,
    powsimp,
    re,
    sin,
)

from wakeproof.derivations.papers.maruo1956.box import Box
from wakeproof.derivations.papers.maruo1956.fields import (
    dot,
    hull,
    n,
    near,
    on_flows,
    phi_n,
    v,
)
from wakeproof.derivations.papers.maruo1956.free_surface import (
    POINT,
    height,
    x,
    y,
)
from wakeproof.derivations.papers.maruo1956.lagally import ALONG, around, outward, polar
from wakeproof.derivations.papers.maruo1956.symbols import (
    FORCE,
    U,
    a,
    direction,
    g,
    omega1,
    paper,
    rho,
    t,
)
from wakeproof.derivations.papers.maruo1956.waves import (
    H1,
    E_wave,
    F_w,
    alpha,
    from_waves,
    h,
    incident,
    k,
    omega,
)

# The oscillations are tested on a sphere whose centre is not the centre of rotation, and on a box.
shift, tilt = (
    Matrix(
        [
            paper.symbol(f"{name}_{along}", f"amplitude of the {words}", unit, real=along != "z")
            for along in "xyz"
        ]
    )
    for name, words, unit in (("h", "translation", "L"), ("theta", "rotation", "1"))
)
small = paper.symbol("delta", "ours: a factor that makes the oscillation small", "1", "delta > 0")
cycle_now = small * exp(I * omega1 * t)
cross = Matrix(3, 3, lambda i, j: tilt.cross(eye(3)[:, j])[i]) * cycle_now
centre = Matrix([U * t, 0, 0]) + cycle_now * shift + (eye(3) + cross + cross**2 / 2) * POINT
paper.approximation(
    "43",
    ALONG.dot(centre.diff(t)),
    ALONG.dot(Matrix([U, 0, 0]) + I * omega1 * cycle_now * (shift + tilt.cross(POINT))),
    small=small,
    order=2,
    about="The velocity of a point of the body",
)
on_flows(
    "44",
    hull(phi_n * near / (4 * pi)),
    hull(-dot(v, n) * near / (4 * pi)),
    axes=1,
    uses="7 22",
    about="The sources of (22), in any motion",
)
volume = 4 * pi * a**3 / 3


def over_sphere(vector: Matrix) -> Matrix:
    """∫ exp(k r₁·vector) n dS, by Gauss's theorem and the mean of a harmonic function."""
    return -volume * k * vector * exp(k * POINT.dot(vector))


paper.agreement(
    "sphere-transform",
    Integral(
        -(a**2) * sin(polar) * ALONG.dot(outward) * exp(k * (POINT + a * outward).dot(E_wave)),
        (around, 0, 2 * pi),
        (polar, 0, pi),
    ),
    ALONG.dot(over_sphere(E_wave)),
    [{a: Rational(5, 4), k: Rational(2, 3), alpha: Rational(4, 5), x: Rational(3, 2), y: 2, height: -3}],
    10,
    about="Ours: the integrals of (45)–(47) for a sphere",
)
swept = shift.dot(over_sphere(E_wave)) + tilt.dot(POINT.cross(over_sphere(E_wave)))
moving = volume * k * centre.diff(t).dot(E_wave) * exp(k * centre.dot(E_wave)) / (4 * pi)
encounter = I * (k * U * cos(alpha) + omega1)
oscillating_part = paper.identity(
    "45",
    lambda: moving.diff(small).subs(small, 0) * exp(-encounter * t),
    -encounter * swept / (4 * pi),
    name=H1,
    uses="25 37 43 44 sphere-transform",
    about="H₁ at (k, α), from (25) for the displaced body. Shown for a sphere off the centre of rotation",
)
f_w = I * rho * g * h * over_sphere(direction(alpha, bar=True))
m_w = POINT.cross(f_w)
# The pressure is harmonic, so its mean over the sphere is that at the centre.
push = -volume * Matrix([(rho * incident.diff(t)).diff(along) for along in POINT]).subs(x, x + U * t)
ENCOUNTER = {omega1: omega - k * U * cos(alpha)}
for label, derived, printed, words in (("46", push, f_w, "force"), ("47", POINT.cross(push), m_w, "moment")):
    paper.identity(
        label,
        ALONG.dot(derived),
        exp(I * omega1 * t) * ALONG.dot(printed),
        given=ENCOUNTER,
        uses="34 39 sphere-transform",
        about=f"The Froude–Krylov {words}, on that sphere",
    )
paper.identity(
    "48",
    k * U * E_wave[0] + I * omega1,
    I * omega,
    given=ENCOUNTER,
    uses="39",
    about="The factor of (45) is the waves' own frequency",
    source="prose",
)
work = shift.dot(f_w.conjugate()) + tilt.dot(m_w.conjugate())
paper.identity(
    "48",
    from_waves.xreplace({H1: oscillating_part}),
    re(k * ALONG.dot(E_wave) * work / 2, evaluate=False),
    name=F_w,
    given=ENCOUNTER,
    uses="42 45 46 47",
    about="The mean force from the waves, by the exciting force and the motion, on that sphere",
)

# A sphere feels no moment about its centre, and turns without displacing water. A box does both.
BOX = Box(POINT, [a, 2 * a, a / 3])
area, lever = (BOX.over_faces(weight, k * E_wave) for weight in (Matrix, POINT.cross))
FACES = {
    paper.symbol(f"{name}_{along}", f"ours: a component of {words}, over the box", unit, real=False): part
    for name, words, unit, vector in (
        ("N", "∫ exp(k r·E) n dS", "L^2", area),
        ("K", "∫ exp(k r·E) r × n dS", "L^3", lever),
    )
    for along, part in zip("xyz", vector, strict=True)
}
N, K = Matrix([*FACES][:3]), Matrix([*FACES][3:])
by_elements = (moving / volume).diff(small).subs(small, 0) * exp(-encounter * t)
_SYMBOLS = (g, rho, h, U, a, k, alpha, omega, omega1, t, *POINT, *shift, *tilt)
ON_BOX = [
    dict(zip(_SYMBOLS, values, strict=True))
    for values in (
        (
            10,
            2,
            0.3,
            1.5,
            0.8,
            0.7,
            0.6,
            2.6,
            1.7,
            4,
            3,
            -1.1,
            -2,
            0.2,
            -0.4,
            0.5 + I,
            0.9,
            -0.7,
            0.1 - I / 3,
        ),
        (3, 7, 1.2, 0.4, 2.5, 0.2, -2.2, 0.9, 1.1, 0.6, -4, 5, -0.5, -1.3, 0.7, I / 2, -0.3, 0.8, 2 + I),
    )
]
box_part = paper.agreement(
    "45",
    lambda: BOX.over_volume((by_elements * exp(-k * POINT.dot(E_wave))).expand().powsimp(), k * E_wave),
    -encounter * (shift.dot(N) + tilt.dot(K)) / (4 * pi),
    ON_BOX,
    25,
    name=H1,
    given=FACES,
    uses="25 37 43 44",
    about="The same for a box, from the motion of each element of its volume",
)
box_force, box_moment = (I * rho * g * h * vector.conjugate() for vector in (N, K))
rate = k * direction(alpha, bar=True)
per_volume = (push / volume * exp(-POINT.dot(rate))).expand().applyfunc(powsimp)
for label, derived, printed, words in (
    ("46", per_volume, box_force, "force"),
    ("47", POINT.cross(per_volume), box_moment, "moment"),
):
    paper.agreement(
        label,
        BOX.over_volume(ALONG.dot(derived), rate),
        exp(I * omega1 * t) * ALONG.dot(printed),
        ON_BOX,
        25,
        given=ENCOUNTER | FACES,
        uses="34 39",
        about=f"The Froude–Krylov {words} on the faces of that box, against the pressure's gradient inside it",
    )
paper.agreement(
    "48",
    from_waves.xreplace({H1: box_part}),
    re(
        k * ALONG.dot(E_wave) * (shift.dot(box_force.conjugate()) + tilt.dot(box_moment.conjugate())) / 2,
        evaluate=False,
    ),
    ON_BOX,
    25,
    name=F_w,
    given=ENCOUNTER | FACES,
    uses="42 45 46 47",
    about="The mean force from the waves, on that box",
)
heave, lag, pitch, pitch_lag = (
    paper.symbol(name, f"ours: {words}", unit)
    for name, words, unit in (
        ("Z", "amplitude of heave", "L"),
        ("beta_Z", "its lag behind the force", "1"),
        ("Theta", "amplitude of pitch", "1"),
        ("beta_Theta", "its lag behind the moment", "1"),
    )
)
exciting, turning = (
    paper.symbol("f_w", "size of the heaving force", FORCE),
    paper.symbol("m_w", "size of the pitching moment", "M*L^2/T^2"),
)
paper.identity(
    "havelock-added-resistance",
    -re(
        k * direction(pi)[0] * (heave * exp(-I * lag) * exciting + pitch * exp(-I * pitch_lag) * turning) / 2,
        evaluate=False,
    ),
    k / 2 * (exciting * heave * sin(lag) + turning * pitch * sin(pitch_lag)),
    uses="48",
    about="In head seas (48) is the added resistance of Havelock (1945), from the lags of heave and pitch",
    source="prose",
)
