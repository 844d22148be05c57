"""Ten terms of Hankel's J₀ and of Stirling's series, against the same formula worked by `series` and `diff`."""

import math

import sympy as sp
from sympy.core.cache import clear_cache
from timing import report, seconds

import wakeproof
from wakeproof.verification.checker.isolation import Stopped, run_isolated

CAP = 60
TERMS = 10
x, w, t = sp.Symbol("x", real=True), sp.Symbol("w", positive=True), sp.Symbol("t", positive=True)

# The integral, its stationary point, and the phase's rise beside it as a multiple of w².
CASES = {
    "J0": ((1, sp.cos(x), x, 0, sp.pi), 0, (1 - sp.cos(w)) / w**2),
    "Stirling": ((1, sp.I * (x - sp.log(x)), x, 0, sp.oo), 1, (w - sp.log(1 + w)) / w**2),
}


def by_series_and_diff(rise):
    """Γ(s) [w^k] rise^-s for s = (k + 1)/2: the size of each term, up to one common factor."""
    polynomial = sp.series(rise, w, 0, 2 * TERMS).removeO()
    orders = [(k, sp.Rational(k + 1, 2)) for k in range(0, 2 * TERMS, 2)]
    return [sp.gamma(s) * sp.diff(polynomial**-s, w, k).subs(w, 0) / sp.factorial(k) for k, s in orders]


def by_series_alone(rise):
    polynomial = sp.series(rise, w, 0, 2 * TERMS).removeO()
    orders = [(k, sp.Rational(k + 1, 2)) for k in range(0, 2 * TERMS, 2)]
    return [sp.gamma(s) * sp.series(polynomial**-s, w, 0, k + 1).coeff(w, k) for k, s in orders]


def relative_sizes(terms):
    return [float(abs((term / terms[0]).subs(t, 1))) for term in terms]


def main():
    for name, (integral, place, rise) in CASES.items():
        ours, expansion = seconds(
            lambda i=integral: wakeproof.expand(*i, large=t, terms=TERMS), before=clear_cache
        )
        (point,) = [point for point in expansion.points if point.location == place]
        for baseline in (by_series_and_diff, by_series_alone):
            try:
                time, terms = run_isolated(
                    lambda b=baseline, r=rise: seconds(lambda: b(r), 1, clear_cache), CAP
                )
            except Stopped:
                time, terms = CAP, None
            if terms:
                pairs = zip(relative_sizes(terms), relative_sizes(point.terms), strict=True)
                assert all(math.isclose(a, b, rel_tol=1e-12) for a, b in pairs)
            report(f"{name}, {TERMS} terms, {baseline.__name__}", ours, time, capped=terms is None)
    stirling = CASES["Stirling"][0]
    times = {
        n: seconds(lambda n=n: wakeproof.expand(*stirling, terms=n), 2, clear_cache)[0]
        for n in (10, 20, 40, 80)
    }
    growth = math.log2(times[80] / times[40])
    print(
        "Stirling by terms:",
        ", ".join(f"{n}: {time:.2f} s" for n, time in times.items()),
        f"(as N^{growth:.1f})",
    )


if __name__ == "__main__":
    main()
