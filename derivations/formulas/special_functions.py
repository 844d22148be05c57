"""Special functions that wave theory uses and SymPy lacks. Their names and arguments are mpmath's."""

from typing import Any, ClassVar

import sympy as sp


class _Special(sp.Function):
    notation: ClassVar[str]  # in LaTeX, with a place for each argument
    in_scipy: ClassVar[str]  # likewise; `special` and `numpy` stand for the modules

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        text = self.notation % tuple(printer._print(argument) for argument in self.args)
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"

    def _numpycode(self, printer: Any) -> str:
        code = self.in_scipy
        for word in {word for word in code.replace("(", " ").split() if "." in word and word[0].isalpha()}:
            code = code.replace(
                f"{word}(", printer._module_format(word.replace("special", "scipy.special")) + "("
            )
        return f"({code.format(*[f'({printer._print(argument)})' for argument in self.args])})"

    def _mpmathcode(self, printer: Any) -> str:
        name = printer._module_format(f"mpmath.{type(self).__name__}")
        return f"{name}({', '.join(map(printer._print, self.args))})"


def _special(name: str, count: int, notation: str, in_scipy: str) -> Any:
    own = {"nargs": count, "notation": notation, "in_scipy": in_scipy, "__module__": __name__}
    return sp.FunctionClass(name, (_Special,), own)


# The Kelvin functions of any order are parts of Bessel functions on a ray (DLMF 10.61.1, 10.61.2).
_BER_BEI = "special.jv({0}, {1} * numpy.exp(0.75j * 3.141592653589793))"
_KER_KEI = (
    "numpy.exp(-0.5j * 3.141592653589793 * {0}) * special.kv({0}, {1} * numpy.exp(0.25j * 3.141592653589793))"
)
_WHITTAKER = (
    "numpy.exp(-{2} / 2) * {2} ** ({1} + 0.5) * special.%s({1} - {0} + 0.5, 1.0 + 2 * {1}, 1.0 * {2})"
)

struveh = _special("struveh", 2, r"\mathbf{H}_{%s}\left(%s\right)", "special.struve({0}, {1})")
struvel = _special("struvel", 2, r"\mathbf{L}_{%s}\left(%s\right)", "special.modstruve({0}, {1})")
ber = _special("ber", 2, r"\operatorname{ber}_{%s}\left(%s\right)", f"numpy.real({_BER_BEI})")
bei = _special("bei", 2, r"\operatorname{bei}_{%s}\left(%s\right)", f"numpy.imag({_BER_BEI})")
ker = _special("ker", 2, r"\operatorname{ker}_{%s}\left(%s\right)", f"numpy.real({_KER_KEI})")
kei = _special("kei", 2, r"\operatorname{kei}_{%s}\left(%s\right)", f"numpy.imag({_KER_KEI})")
whitm = _special("whitm", 3, r"M_{%s,%s}\left(%s\right)", _WHITTAKER % "hyp1f1")
whitw = _special("whitw", 3, r"W_{%s,%s}\left(%s\right)", _WHITTAKER % "hyperu")
hyperu = _special("hyperu", 3, r"U\left(%s,%s,%s\right)", "special.hyperu(1.0 * {0}, 1.0 * {1}, 1.0 * {2})")
pcfd = _special("pcfd", 2, r"D_{%s}\left(%s\right)", "special.pbdv({0}, {1})[0]")
pcfu = _special("pcfu", 2, r"U\left(%s,%s\right)", "special.pbdv(-{0} - 0.5, {1})[0]")
pcfv = _special("pcfv", 2, r"V\left(%s,%s\right)", "special.pbvv(-{0} - 0.5, {1})[0]")
agm = _special("agm", 2, r"\operatorname{agm}\left(%s,%s\right)", "special.agm({0}, {1})")

SPECIAL_FUNCTIONS = {function.__name__: function for function in _Special.__subclasses__()}
