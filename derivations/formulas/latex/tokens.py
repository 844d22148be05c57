"""LaTeX as tokens, and the author's macros expanded in them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from wakeproof.derivations.errors import InputError

MAX_EXPANSIONS = 5_000
MAX_TOKENS = 50_000
DEFINERS = ("\\newcommand", "\\renewcommand", "\\providecommand", "\\DeclareRobustCommand")
DEFINERS += ("\\DeclareMathOperator", "\\DeclarePairedDelimiter", "\\def", "\\gdef", "\\let")  # type: ignore[assignment]
# Authors draw these signs themselves, with boxes and kerns. Their names say more than their bodies.
_DRAWN = ("\\Xint", "\\dashint", "\\ddashint", "\\fint", "\\pvint", "\\left", "\\right")
_TOKEN = re.compile(r"\\(?:begin|end)\s*\{[A-Za-z*]*\}|\\[A-Za-z]+|\\.|%[^\n]*|#\d|\s+|.", re.S)
# Of the packages physics, commath and siunitx. An author's own go before them.
_USUAL = r"""
\def\abs#1{\left|#1\right|} \def\dd{\mathrm{d}} \def\dif{\mathrm{d}} \def\ensuremath#1{{#1}} \def\qty{}
\def\num#1{#1} \def\SI#1#2{#1\,\mathrm{unit}} \def\si#1{\mathrm{unit}} \def\nicefrac#1#2{\frac{#1}{#2}}
\def\dv#1#2{\frac{\mathrm{d}#1}{\mathrm{d}#2}} \def\pdv#1#2{\frac{\partial#1}{\partial#2}}
"""


class Unreadable(InputError):
    """Mathematics that has no certain meaning as a formula. The message says why."""


class Runaway(InputError):
    """A macro that does not stop expanding."""


class Token(str):
    line: int = 0

    @classmethod
    def at(cls, text: str, line: int) -> "Token":
        token = cls(text)
        token.line = line
        return token


class Macro(NamedTuple):
    pattern: Sequence[str]  # as after \def: the parameters, and what stands between them
    body: Sequence[str]
    default: Sequence[str] | None = None  # of an optional first argument


def tokenize(text: str, line: int = 1) -> list[Token]:
    tokens = []
    for piece in _TOKEN.findall(text):
        if not piece.startswith("%"):
            tokens.append(Token.at(" " if piece.isspace() else re.sub(r"\s+\{", "{", piece), line))
        line += piece.count("\n")
    return tokens


def length_before(text: str, count: int) -> int:
    """How many characters stand before the last `count` tokens."""
    starts = [found.start() for found in _TOKEN.finditer(text) if not found[0].startswith("%")]
    return starts[-count] if count else len(text)


def spelled(tokens: Iterable[str]) -> str:
    return "".join(token + " " * (token[:1] == "\\" and token[-1].isalpha()) for token in tokens).strip()


class Stream:
    """Tokens still to be read, with TeX's rules for an argument."""

    def __init__(self, tokens: Sequence[Token]) -> None:
        self.rest = list(reversed(tokens))

    def peek(self) -> str:
        return next((token for token in reversed(self.rest) if token != " "), "")

    def pop(self) -> Token:
        while self.rest:
            if (token := self.rest.pop()) != " ":
                return token
        raise Unreadable("an argument is missing")

    def accept(self, token: str) -> bool:
        return self.peek() == token and bool(self.pop())

    def until(self, end: str) -> list[Token]:
        taken: list[Token] = []
        depth = 0
        while self.rest:
            token = self.rest.pop()
            if token == end and depth == 0:
                return taken
            depth += (token == "{") - (token == "}")
            taken.append(token)
        raise Unreadable("a brace is not closed" if end == "}" else f"a {end} is missing")

    def argument(self) -> list[Token]:
        first = self.pop()
        return self.until("}") if first == "{" else [first]

    def optional(self) -> list[Token] | None:
        return self.until("]") if self.accept("[") else None


def define(definer: str, stream: Stream, macros: dict[str, Macro]) -> None:
    """Read the definition that follows `definer`."""
    stream.accept("*")
    name = spelled(stream.argument())
    if definer in ("\\def", "\\gdef"):
        macro = Macro([token for token in stream.until("{") if token != " "], stream.until("}"))
    elif definer == "\\let":
        stream.accept("=")
        other = stream.pop()
        macro = macros.get(other, Macro([], ["\\primitive", other]))
    elif definer == "\\DeclareMathOperator":
        macro = Macro([], ["\\operatorname", "{", *stream.argument(), "}"])
    elif definer == "\\DeclarePairedDelimiter":
        macro = Macro(["#1"], ["\\left", *stream.argument(), "#1", "\\right", *stream.argument()])
    else:
        count = spelled(stream.optional() or "0")
        default = stream.optional()
        parameters = [f"#{n + 1}" for n in range(int(count) if count in list("0123456789") else 0)]
        macro = Macro(parameters, stream.argument(), default)
    if name not in _DRAWN:
        macros[name] = macro


def expand(tokens: Sequence[Token], macros: dict[str, Macro]) -> list[Token]:
    """Definitions among the tokens are added to `macros`."""
    stream, done, count = Stream(tokens), [], 0
    while stream.rest:
        token = stream.rest.pop()
        if token in DEFINERS:
            define(token, stream, macros)
        elif token == "\\primitive":
            done.append(stream.pop())
        elif token in macros:
            count += 1
            if count > MAX_EXPANSIONS or len(stream.rest) + len(done) > MAX_TOKENS:
                raise Runaway(f"the macro {token} expands without end, or past {MAX_TOKENS} tokens")
            stream.rest += reversed(_called(token, macros[token], stream))
        elif token.startswith("\\if") and token != "\\iff":
            raise Unreadable(f"{token} is a part of a TeX program")
        else:
            done.append(token)
    return done


def _called(name: Token, macro: Macro, stream: Stream) -> list[Token]:
    given: dict[str, Sequence[Token]] = {}
    pattern = list(macro.pattern)
    if macro.default is not None and pattern:
        own = stream.optional()
        given[pattern.pop(0)] = [Token.at(t, name.line) for t in macro.default] if own is None else own
    elif pattern[:1] == ["#1"] and macro.body[:1] == ["\\left"]:
        stream.accept("*")
    while pattern:
        part = pattern.pop(0)
        if not part.startswith("#"):
            if not stream.accept(part):
                raise Unreadable(f"{name} is not used as it is defined")
        elif pattern and not pattern[0].startswith("#"):
            given[part] = stream.until(pattern.pop(0))
        else:
            given[part] = stream.argument()
    return [token for part in macro.body for token in given.get(part, [Token.at(part, name.line)])]


def usual_macros() -> Mapping[str, Macro]:
    macros: dict[str, Macro] = {}
    expand(tokenize(_USUAL), macros)
    return macros
