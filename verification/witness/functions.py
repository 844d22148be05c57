"""Where SymPy's conventions are not mpmath's. A program is given the source of those that it calls."""

from typing import Any

from mpmath import mp


def binomial(n: Any, k: Any) -> Any:
    """Zero for a negative whole k, whatever n is."""
    if mp.isint(k):
        return mp.ff(n, k) / mp.factorial(k) if mp.re(k) >= 0 else mp.zero
    return mp.gamma(n + 1) * mp.rgamma(k + 1) * mp.rgamma(n - k + 1)


def bernoulli(n: Any, x: Any = 1) -> Any:
    return mp.bernpoly(int(mp.re(n)), x) if mp.isint(n) and mp.re(n) >= 0 else -n * mp.zeta(1 - n, x)


def euler(n: Any, x: Any = None) -> Any:
    if x is None:
        return mp.power(2, n) * euler(n, mp.mpf(1) / 2)
    if mp.isint(n) and mp.re(n) >= 0:
        return mp.eulerpoly(int(mp.re(n)), x)
    return 2 * eta(-n, x)


def eta(s: Any, a: Any = 1) -> Any:
    return (
        mp.altzeta(s)
        if a == 1
        else (mp.zeta(s, a / mp.mpf(2)) - mp.zeta(s, (a + 1) / mp.mpf(2))) / mp.power(2, s)
    )


def harmonic(n: Any, order: Any = 1) -> Any:
    return mp.harmonic(n) if order == 1 else mp.zeta(order) - mp.zeta(order, n + 1)


def fibonacci(n: Any, x: Any = None) -> Any:
    if x is None:
        return mp.fib(n)
    root = (x + mp.sqrt(x * x + 4)) / 2
    return (root**n - (-1 / root) ** n) / (root + 1 / root)


def lucas(n: Any) -> Any:
    return mp.fib(n - 1) + mp.fib(n + 1)


def catalan(n: Any) -> Any:
    return binomial(2 * n, n) / (n + 1)


def beta(a: Any, b: Any = None) -> Any:
    return mp.beta(a, a if b is None else b)


def gegenbauer(n: Any, a: Any, x: Any) -> Any:
    """As a polynomial, since mpmath's own is zero whenever a is a negative integer."""
    if not (mp.isint(n) and mp.re(n) >= 0):
        return mp.gegenbauer(n, a, x)
    n = whole(n)
    return mp.fsum(
        (-1) ** k * mp.rf(a, n - k) / mp.factorial(k) / mp.factorial(n - 2 * k) * (2 * x) ** (n - 2 * k)
        for k in range(n // 2 + 1)
    )


def agm(a: Any, b: Any) -> Any:
    """Each root is the one nearer to the arithmetic mean. That of mpmath's own is the principal one."""
    while a * b * (a + b) != 0 and abs(a - b) > 4 * mp.eps * abs(a):
        a, b = (a + b) / 2, mp.sqrt(a * b)
        b = -b if abs(a - b) > abs(a + b) * (1 + mp.sqrt(mp.eps)) else b
    return a if a * b * (a + b) != 0 else mp.zero


def spherical(bessel: Any, n: Any, z: Any) -> Any:
    return mp.sqrt(mp.pi / 2) / mp.sqrt(z) * bessel(n + mp.mpf(1) / 2, z)


def modulo(p: Any, q: Any) -> Any:
    return p - q * mp.floor(mp.mpf(p) / q)


def heaviside(x: Any, at_zero: Any) -> Any:
    return mp.mpmathify(at_zero) if x == 0 else mp.mpf(real(x) > 0)


def real(x: Any) -> Any:
    """For what is defined on real numbers only."""
    if abs(mp.im(x)) > mp.sqrt(mp.eps) * abs(x):
        raise ValueError("a complex number where a real one is needed")
    return mp.re(x)


def whole(x: Any) -> int:
    if abs(x - mp.nint(x)) > mp.sqrt(mp.eps):
        raise ValueError("a fraction where a whole number is needed")
    return int(mp.re(mp.nint(x)))


def tidy(z: Any) -> Any:
    """Without the rounding that would move it off a whole number, and so to the wrong side of a jump or a cut."""
    noise = mp.eps**0.75 * max(1, abs(z))
    x, y = (mp.nint(part) if abs(part - mp.nint(part)) < noise else part for part in (mp.re(z), mp.im(z)))
    return mp.mpc(x, y) if y else x
