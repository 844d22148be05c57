"""What LaTeX's names usually mean."""

import re
from typing import NamedTuple

from wakeproof.derivations.formulas.vocabulary import FUNCTIONS


def macros(names: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in names.split())


GREEK = macros("""alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda mu nu
    xi pi varpi rho varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma
    Upsilon Phi Psi Omega ell hbar""")
ACCENTS = {"\\tilde": "tilde", "\\hat": "hat", "\\bar": "bar", "\\check": "check", "\\breve": "breve"}
ACCENTS |= {"\\mathcal": "cal", "\\mathscr": "scr", "\\mathfrak": "frak", "\\underline": "under"}
RELATIONS = macros("le ge ne approx sim propto equiv coloneqq eqqcolon ll gg to in notin") | set("=<>")
ANGLES = ("theta", "vartheta", "phi", "varphi", "psi", "chi")
COUNTERS = ("i", "j", "k", "l", "m", "n", "p", "q", "N", "M", "ell")
# Before a bracket, these are as often functions as factors.
OFTEN_FUNCTIONS = frozenset(
    re.split(r"\s+", "f g h u v w y p F G H P Q W phi varphi psi eta zeta Phi Psi delta")
)

_PLAIN = """exp log ln sin cos tan cot sec csc sinc sinh cosh tanh coth sech csch asin acos atan acot asec acsc atan2
    asinh acosh atanh acoth erf erfc erfi Ei Si Ci Shi Chi li arg min max sign floor ceil abs agm"""
WORDS = {name: name for name in _PLAIN.split()} | {"Re": "re", "Im": "im", "sgn": "sign", "Ln": "log"}
WORDS |= {"Ai": "airyai", "Bi": "airybi", "cosec": "csc", "cosech": "csch", "tg": "tan", "ctg": "cot"}
WORDS |= {"sh": "sinh", "ch": "cosh", "th": "tanh", "Erf": "erf", "Erfc": "erfc", "Log": "log", "Arg": "arg"}
INVERSES = {name: f"a{name}" for name in WORDS if f"a{name}" in FUNCTIONS}
WORDS |= {f"{start}{name}": inverse for name, inverse in INVERSES.items() for start in ("arc", "ar")}


class Special(NamedTuple):
    """A function that is known by its letter. In `form`, n is its index, a its upper index, and x its arguments."""

    form: str
    cue: str  # words, or a weight function, which show that it is meant
    is_likely: bool = False  # even without them


# By the letter, whether it has an index, whether it has an upper index, and the number of its arguments.
SPECIAL = {
    ("Gamma", False, False, 1): Special("gamma({x})", "gamma.function", True),
    ("Gamma", False, False, 2): Special("uppergamma({x})", "incomplete.gamma", True),
    ("gamma", False, False, 2): Special("lowergamma({x})", r"incomplete.gamma|(?-i:\\Gamma) ?\("),
    ("zeta", False, False, 1): Special(
        "zeta({x})", r"zeta.function|riemann|\\zeta ?(?:\\left)?\((?:[2-9]|s\b)"
    ),
    ("zeta", False, False, 2): Special("zeta({x})", "hurwitz"),
    ("H", False, False, 1): Special("Heaviside({x})", "heaviside|step.function"),
    ("psi", False, False, 1): Special("digamma({x})", "digamma"),
    ("B", False, False, 2): Special("beta({x})", r"beta.function|(?-i:\\Gamma) ?\("),
    ("K", False, False, 1): Special("elliptic_k(({x})**2)", "elliptic.integral"),
    ("E", False, False, 1): Special("elliptic_e(({x})**2)", "elliptic.integral"),
    ("J", True, False, 1): Special("besselj({n}, {x})", "bessel", True),
    ("Y", True, False, 1): Special("bessely({n}, {x})", "bessel", True),
    ("I", True, False, 1): Special("besseli({n}, {x})", "modified.bessel", True),
    ("K", True, False, 1): Special("besselk({n}, {x})", "modified.bessel|macdonald", True),
    ("j", True, False, 1): Special("jn({n}, {x})", "spherical.bessel"),
    ("y", True, False, 1): Special("yn({n}, {x})", "spherical.bessel"),
    ("H", True, True, 1): Special("hankel{a}({n}, {x})", "hankel", True),
    ("H", True, False, 1): Special("hermite({n}, {x})", r"hermite|e\}*\^\{-x\^2"),
    ("H_bold", True, False, 1): Special("struveh({n}, {x})", "struve", True),
    ("L_bold", True, False, 1): Special("struvel({n}, {x})", "struve", True),
    ("E", True, False, 1): Special("expint({n}, {x})", r"exponential.integral|(?-i:E_\{?1)"),
    ("P", True, False, 1): Special("legendre({n}, {x})", r"legendre|\\int ?_\{-1\}|(?-i:P_\{?n)"),
    ("T", True, False, 1): Special("chebyshevt({n}, {x})", "chebyshev"),
    ("U", True, False, 1): Special("chebyshevu({n}, {x})", "chebyshev"),
    ("L", True, False, 1): Special("laguerre({n}, {x})", r"laguerre|e\}*\^\{-x\}"),
    ("L", True, True, 1): Special("assoc_laguerre({n}, {a}, {x})", "laguerre", True),
    ("P", True, True, 1): Special("jacobi({n}, {a}, {x})", "jacobi"),
    ("C", True, True, 1): Special("gegenbauer({n}, {a}, {x})", "gegenbauer|ultraspherical"),
    ("Li", True, False, 1): Special("polylog({n}, {x})", "logarithm", True),
}


def cues_in(text: str) -> frozenset[str]:
    return frozenset(special.cue for special in SPECIAL.values() if re.search(special.cue, text, re.I))


def letter(token: object) -> str:
    """The name of a letter, Latin or Greek; nothing for any other token."""
    if not isinstance(token, str):
        return ""
    return (
        token.lstrip("\\")
        if token in GREEK or (len(token) == 1 and token.isalpha() and token.isascii())
        else ""
    )
