"""Real potential flows about real bodies, on which Maruo's integral theorems are tested.

A sphere or a spheroid tumbles about a point that is not its centre, while that point accelerates, and a source of
changing strength lies outside on its axis. Or the body glides along its axis alone. Sources and doublets on the
axis meet the boundary condition, with strengths found by least squares. Integrals are by Gauss's rule and rates
by central differences; the error is the change when both are refined.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

import numpy as np
import sympy as sp
from numpy.polynomial.legendre import legvander
from scipy.spatial.transform import Rotation

from wakeproof.derivations.theory import flow_integrals as regions
from wakeproof.numeric.quadrature import Array, gauss

_CENTROID = np.array([0.3, -0.2, 0.25])  # from the centre of rotation, in the body's axes
_OUTSIDE = 3.5  # the outer source, along the axis
_PROBE = np.array([1.0, 2.5, -2.0])  # a point of the fluid
_WAVE = 0.8 * np.array([0.6j, 0.8j, 1])  # κE
_CONTROL = 0.5  # how far the control surface has shrunk, in the square of the lesser semi-axis
_TINY = 1e-30  # a step along the imaginary axis gives a derivative with no cancellation
_DIFFERENCES = {1: 4 / 5, 2: -1 / 5, 3: 4 / 105, 4: -1 / 280}


def _rate(quantity: Callable[[float], Any], t: float, step: float) -> Any:
    return sum(w * (quantity(t + n * step) - quantity(t - n * step)) for n, w in _DIFFERENCES.items()) / step


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("...i,...i->...", a, b)


def _induced(points: Array, places: Array, sources: Array, doublets: Array) -> tuple[Array, Array]:
    """The potential, and the velocity, which is minus its gradient."""
    gaps = points[:, None] - places
    inverse = 1 / np.sqrt(_dot(gaps, gaps))
    along = _dot(gaps, doublets) * inverse**2
    cubed = inverse * inverse**2
    velocity = np.einsum("ps,psi->pi", (sources + 3 * along) * cubed, gaps) - cubed @ doublets
    return ((sources + along) * inverse).sum(axis=1), velocity


@dataclass(frozen=True)
class _Flow:
    body: int
    count: int  # of nodes along the axis

    @property
    def step(self) -> float:
        return 1 / self.count

    @property
    def tumbles(self) -> bool:
        return self.body in (regions.TUMBLING_SPHERE, regions.TUMBLING_SPHEROID)

    @cached_property
    def axes(self) -> Array:
        is_sphere = self.body in (regions.TUMBLING_SPHERE, regions.GLIDING_SPHERE)
        return np.ones(3) if is_sphere else np.array([*regions.SPHEROID, regions.SPHEROID[1]], float)

    @cache  # noqa: B019 (there are eight flows in all)
    def turn(self, t: float) -> Array:
        angles = np.array([0.7 * t + 0.4 * t**2, 0.3 - 0.5 * t + 0.3 * t**2]) * self.tumbles
        return Rotation.from_euler("ZY", angles).as_matrix()

    def spin(self, t: float) -> Array:
        return (
            np.array([0, 0, (0.7 + 0.8 * t) * self.tumbles])
            + (0.6 * t - 0.5) * self.tumbles * self.turn(t)[:, 1]
        )

    def pivot(self, t: float, order: int = 0) -> Array:
        """The centre of rotation, or a derivative of it."""
        speed, rise = np.array([[1.0, 0.4, -0.3], [0.6, -0.5, 0.8]]) * [1, self.tumbles, self.tumbles]
        return (speed * t + rise * t**2 / 2, speed + rise * t, rise)[order]

    def placed(self, own: Array, t: float) -> Array:
        return self.pivot(t) + (own + _CENTROID) @ self.turn(t).T

    def carried(self, points: Array, t: float) -> Array:
        return self.pivot(t, 1) + np.cross(self.spin(t), points - self.pivot(t))

    def outer(self, t: float) -> tuple[Array, Array, Array]:
        strength = np.array([(2 + 1.5 * t) * self.tumbles])
        return self.placed(np.array([[_OUTSIDE, 0, 0]]), t), strength, np.zeros((1, 3))

    def shell(self, axes: Array) -> tuple[Array, Array]:
        """Points of an ellipsoid in the body's axes, and their outward elements of area."""
        heights, weights = gauss(self.count)
        around = np.linspace(0, 2 * np.pi, self.count // 2, endpoint=False)
        ring = np.sqrt(1 - heights**2)[:, None]
        unit = np.stack(
            np.broadcast_arrays(heights[:, None], ring * np.cos(around), ring * np.sin(around)), -1
        )
        areas = unit * (weights * 2 * np.pi / len(around))[:, None, None] * axes.prod() / axes
        return (unit * axes).reshape(-1, 3), areas.reshape(-1, 3)

    @cached_property
    def _modes(self) -> tuple[Array, Array]:
        """Places on the axis, and the source and the doublet at each for every pattern of strengths."""
        nodes, weights = gauss(self.count)
        focus = np.sqrt(self.axes[0] ** 2 - self.axes[1] ** 2)
        if focus:
            along, shapes = focus * nodes, legvander(nodes, self.count // 2).T * weights
            sources, doublets = (
                shapes[1:],
                [(shape * (1 - nodes**2), axis) for shape in shapes[:2] for axis in (1, 2)],
            )
        else:
            # Weiss's image: a source at the inverse point, and an equal sink spread from there to the centre.
            along = np.array([0, 1, *(1 + nodes) / 2]) / _OUTSIDE
            sources, doublets = (
                np.array([[0, 1, *-weights / 2]]),
                [(np.eye(len(along))[0], axis) for axis in range(3)],
            )
        modes = [np.outer(row, np.eye(4)[0]) for row in sources]
        modes += [np.outer(row, np.eye(4)[axis + 1]) for row, axis in doublets]
        return np.outer(along, np.eye(3)[0]), np.array(modes)

    @cached_property
    def _fit(self) -> Array:
        (places, modes), (points, areas) = self._modes, self.shell(self.axes)
        outflows = [_dot(_induced(points, places, mode[:, 0], mode[:, 1:])[1], areas) for mode in modes]
        return np.linalg.pinv(np.transpose(outflows), 1e-13)

    @cache  # noqa: B019
    def inner(self, t: float) -> tuple[Array, Array, Array]:
        """The places, sources and doublets inside the body."""
        (places, modes), (own, areas) = self._modes, self.shell(self.axes)
        points, turn = self.placed(own, t), self.turn(t)
        wanted = _dot(self.carried(points, t) - _induced(points, *self.outer(t))[1], areas @ turn.T)
        strengths = np.tensordot(self._fit @ wanted, modes, 1)
        return self.placed(places, t), strengths[:, 0], strengths[:, 1:] @ turn.T

    def whole(self, points: Array, t: float) -> Array:
        """The potential, and then the velocity."""
        return np.add(*[np.column_stack(_induced(points, *own)) for own in (self.inner(t), self.outer(t))])

    @cache  # noqa: B019
    def region(self, kind: type, t: float) -> tuple[Array, Array, Array]:
        """Points, weights, and on a surface the normals into the space between the hull and the control surface."""
        if kind is regions.OverSingularities:
            places = self.inner(t)[0]
            return places, np.ones(len(places)), 0 * places
        control = np.sqrt(self.axes**2 - _CONTROL * self.axes[1] ** 2)
        if kind in (regions.OverHull, regions.OverControl):
            own, areas = self.shell(self.axes if kind is regions.OverHull else control)
            sizes = np.sqrt(_dot(areas, areas))
            normals = areas / sizes[:, None] * (-1 if kind is regions.OverHull else 1)
            return self.placed(own, t), sizes, normals @ self.turn(t).T
        start, points, weights = control * (kind is regions.InBetween), [], []
        for node, weight in zip(*gauss(self.count // 4), strict=True):
            axes = start + (self.axes - start) * (1 + node) / 2
            own, areas = self.shell(axes)
            points.append(own)
            weights.append(_dot(areas, own * (self.axes - start) / axes) * weight / 2)
        return self.placed(np.concatenate(points), t), np.concatenate(weights), np.zeros(3)

    @cache  # noqa: B019
    def field(self, name: str, kind: type, t: float) -> Array:
        """One field over a region, by the name that the paper's symbols have. Vectors have three columns."""
        points, _, normals = self.region(kind, t)
        arm, to_probe, spin = points - self.pivot(t), _PROBE - points, self.spin(t)

        def get(other: str) -> Array:
            return self.field(other, kind, t)

        def rate(quantity: Callable[[float], Any]) -> Array:
            return _rate(quantity, t, self.step)

        def each(vector: Array) -> Array:
            return np.broadcast_to(vector, points.shape)

        def outer(moved: Array) -> tuple[Array, Array]:
            return _induced(points + moved, *self.outer(t))

        centroid = self.turn(t) @ _CENTROID
        fields: dict[str, Callable[[], Array]] = {
            "whole": lambda: self.whole(points, t),
            "whole_t": lambda: _rate(lambda then: self.whole(points, then), t, self.step / 16),
            "phi": lambda: get("whole")[:, 0],
            "q": lambda: get("whole")[:, 1:],
            "phi_t": lambda: get("whole_t")[:, 0],
            "q_t": lambda: get("whole_t")[:, 1:],
            "phi_e": lambda: outer(0 * points)[0],
            "q_e": lambda: outer(0 * points)[1],
            "phi_n": lambda: self.whole(points + 1j * _TINY * normals, t)[:, 0].imag / _TINY,
            "phi_probe": lambda: each(_induced(_PROBE[None], *self.inner(t))[0])[:, 0],
            "n": lambda: normals,
            "n_t": lambda: rate(lambda then: self.region(kind, then)[2]),
            "r_1": lambda: arm,
            "v": lambda: rate(lambda then: self.region(kind, then)[0]),
            "z": lambda: points[:, 2],
            "up": lambda: each(np.eye(3)[2]),
            "V_0": lambda: each(self.pivot(t, 1)),
            "V_0t": lambda: each(self.pivot(t, 2)),
            "omega_r": lambda: np.cross(spin, arm),
            "omega_n": lambda: np.cross(spin, normals),
            "rg_omega_t": lambda: each(np.cross(centroid, rate(self.spin))),
            "omega_rg_omega": lambda: each(spin * (centroid @ spin)),
            "rg_omega_omega": lambda: each(centroid * (spin @ spin)),
            "sigma": lambda: self.inner(t)[1],
            "sigma_t": lambda: rate(lambda then: self.inner(then)[1]),
            "mu_t": lambda: rate(lambda then: self.inner(then)[2]),
            "mu_q_e": lambda: _rate(lambda d: outer(d * self.inner(t)[2])[1], 0, self.step),
            "G": lambda: _dot(to_probe, to_probe) ** -0.5,
            "dG": lambda: to_probe * get("G")[:, None] ** 3,
            "wave": lambda: np.exp(points @ _WAVE).real,
            "dwave": lambda: (np.exp(points @ _WAVE)[:, None] * _WAVE).real,
        }
        # "a.b" is a scalar product.
        return _dot(*map(get, name.split("."))) if "." in name else fields[name]()

    def integral(self, kind: type, integrand: sp.Lambda, axis: int, t: float) -> tuple[float, float]:
        """With the integral of its modulus."""
        fields = [self.field(symbol.name, kind, t) for symbol in integrand.variables]
        values = _compiled(integrand)(*[field if field.ndim == 1 else field[:, axis] for field in fields])
        terms = values * self.region(kind, t)[1]
        return terms.sum(), np.abs(terms).sum()


@cache
def _compiled(integrand: sp.Lambda) -> Callable[..., Array]:
    return sp.lambdify(integrand.variables, integrand.expr, dummify=True)


_flow = cache(_Flow)


def flow_integral(
    kind: type, integrand: sp.Lambda, rate: float, body: float, axes: Array, _: float
) -> tuple[Array, Array]:
    def at(flow: _Flow, axis: int) -> tuple[float, float]:
        value, mass = flow.integral(kind, integrand, axis, 0.0)
        return (
            float(_rate(lambda t: flow.integral(kind, integrand, axis, t)[0], 0.0, flow.step))
            if rate
            else value
        ), mass

    coarse, fine = (np.array([at(_flow(int(body), count), int(axis)) for axis in axes]) for count in (32, 40))
    return fine[:, 0], 3 * np.abs(fine[:, 0] - coarse[:, 0]) + 1e-11 * fine[:, 1]
