"""The grammar of names: symbols, constants, calls, and functions whose argument has no brackets."""

import keyword
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from wakeproof.derivations.formulas.latex.arithmetic import RANGED
from wakeproof.derivations.formulas.latex.brackets import (
    ROUND,
    SIGNS,
    TIMES,
    Cursor,
    Group,
    Item,
    inside,
    is_group,
    leaves,
    letters,
    shown,
    split,
)
from wakeproof.derivations.formulas.latex.calculus import D_SIGNS, Calculus
from wakeproof.derivations.formulas.latex.names import (
    ACCENTS,
    ANGLES,
    COUNTERS,
    INVERSES,
    OFTEN_FUNCTIONS,
    SPECIAL,
    WORDS,
    letter,
)
from wakeproof.derivations.formulas.latex.tidying import THIN
from wakeproof.derivations.formulas.latex.tokens import Unreadable
from wakeproof.derivations.formulas.vocabulary import CONSTANTS, FUNCTIONS

_MARKS = {
    "*": "star",
    "+": "plus",
    "-": "minus",
    "\\infty": "inf",
    "'": "prime",
    ",": "",
    "\\pm": "pm",
    "_": "",
}
_MARKS |= {"\\perp": "perp", "\\parallel": "par", ".": ""}
_OBSTACLES = {"\\dots": "it leaves terms out, with dots", "\\oint": "it has a contour integral"}
_OBSTACLES |= dict.fromkeys(("\\mathbf", "\\nabla", "\\|", "\\langle"), "it has vectors, norms or averages")
_OBSTACLES |= dict.fromkeys(("\\iint", "\\iiint"), "an integral is over a region")
_TRIGONOMETRIC = ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "sech", "csch")


def is_argument(bracket: Group) -> bool:
    """Whether nobody would write this bracket round a factor: (x), (0), (x_0) or (x, y)."""
    items = [item for item in bracket.items if item != THIN]
    is_one = len(items) == 1 or (len(items) == 3 and items[1] == "_") or (len(items) == 2 and items[1] == "'")
    return "," in items or ";" in items or (is_one and isinstance(items[0], str))


@dataclass
class Grammar(Calculus):
    statement: Sequence[str] = field(default_factory=list)  # all its tokens
    in_argument: bool = False

    @property
    def integrated(self) -> set[str]:
        return {
            letter(b) for a, b in zip(self.statement, self.statement[1:], strict=False) if a in ("d", '"d')
        }

    def primary(self, cursor: Cursor) -> str:
        item = cursor.peek()
        if hypergeometric := self.hypergeometric(cursor):
            return hypergeometric
        if isinstance(item, Group):
            if item.kind == "{" and self.is_one_name(inside(item)):
                cursor.pop()
                cursor.items = [*cursor.items[: cursor.place], *inside(item), *cursor.items[cursor.place :]]
                return self.symbol(cursor)
            cursor.pop()
            return self.group(item, cursor)
        if item.isdigit() or item == ".":
            return self.number(cursor)
        if item in RANGED:
            return {"\\sum": self.summed, "\\prod": self.summed, '"lim': self.limit}.get(item, self.integral)(
                cursor
            )
        if self.is_at_quotient(cursor):
            return self.quotient(cursor)
        if item == "\\partial":
            return self.partial(cursor)
        if item[:1] == '"' and (
            item[1:] in WORDS or (item[1:] in FUNCTIONS and is_group(cursor.peek(1), "("))
        ):
            return self.function(cursor)
        if self.is_at_differential(cursor) or (item == "d" and is_group(cursor.peek(1), "(")):
            raise Unreadable("a differential stands outside an integral")
        if item in ("\\frac", "\\binom", "\\sqrt", "\\infty", "\\dot", "\\ddot"):
            return self.construct(str(cursor.pop()), cursor)
        return self.symbol(cursor)

    @staticmethod
    def is_one_name(items: Sequence[Item]) -> bool:
        return (len(items) == 1 and bool(letter(items[0]))) or (len(items) == 2 and items[0] in ACCENTS)

    def construct(self, macro: str, cursor: Cursor) -> str:
        if macro == "\\infty":
            return "oo"
        if macro == "\\sqrt":
            first = cursor.pop()
            if isinstance(first, Group) and first.kind == "[":
                return f"root({self.apart([cursor.pop()])}, {self.apart(first.items)})"
            return f"sqrt({self.apart([first])})"
        if macro in ("\\dot", "\\ddot"):
            name = self.named([cursor.pop(), *([cursor.pop(), cursor.pop()] if cursor.peek() == "_" else [])])
            if cursor.peek() == Group("(", ("t",)):
                cursor.pop()
                self.functions.add(name)
                name += "(t)"
            return self.derivative(name, [("t", "1" if macro == "\\dot" else "2")], cursor)
        top, bottom = (
            i.items if isinstance(i, Group) and i.kind == "{" else (i,) for i in (cursor.pop(), cursor.pop())
        )
        if macro == "\\binom":
            return f"binomial({self.apart(top)}, {self.apart(bottom)})"
        return self.fraction(top, bottom, cursor)

    def hypergeometric(self, cursor: Cursor) -> str:
        rest = cursor.rest[cursor.peek() == Group("{", ()) :][:6]
        if len(rest) < 6 or (rest[0], rest[2], rest[3]) != ("_", "F", "_") or not is_group(rest[5], *ROUND):
            return ""
        counts = "".join(leaves([rest[1], rest[4]]))
        assert isinstance(rest[5], Group)
        given = [self.apart(part) for part in split(rest[5].items, ",", ";") if part]
        if not re.fullmatch(r"\d\d", counts) or len(given) != int(counts[0]) + int(counts[1]) + 1:
            raise Unreadable("a hypergeometric function has the wrong number of parameters")
        while cursor.pop() is not rest[5]:
            pass
        return f"hyper([{', '.join(given[: int(counts[0])])}], [{', '.join(given[int(counts[0]) : -1])}], {given[-1]})"

    def stem(self, cursor: Cursor) -> str:
        """A letter, with its accents."""
        item = cursor.pop()
        if is_group(item, "{") and inside(item):
            return self.named(inside(item))
        if item in ACCENTS or (item == "\\mathbf" and inside(cursor.peek()) in (("H",), ("L",))):
            under = inside(cursor.pop())
            if len(under) > 1 and under[1] != "_" and not self.is_one_name(under):
                raise Unreadable(f"an accent stands over {shown(under)}")
            if item == "\\mathbf" and (cursor.peek() != "_" or not is_group(cursor.peek(2), "(")):
                raise Unreadable(_OBSTACLES[item])
            return f"{self.named(under).rstrip('_')}_{ACCENTS.get(str(item), 'bold')}"
        if (
            item == "\\delta"
            and letter(cursor.peek())
            and (cursor.peek(1) == "^" or is_group(cursor.peek(1), "("))
        ):
            raise Unreadable("it has a variation")
        if item == "\\Delta" and letter(cursor.peek()) and not cursor.is_spaced:
            return f"Delta_{self.stem(cursor)}"
        if (
            item == "\\delta"
            and letter(cursor.peek())
            and self.choices.first("whether δ marks a small change")
        ):
            return f"delta_{self.stem(cursor)}"
        if isinstance(item, str) and re.fullmatch(r'"[A-Za-z]+', item):
            return item[1:]
        if not letter(item):
            raise Unreadable(_OBSTACLES.get(str(item), f"'{shown([item])}' is not understood here"))
        return letter(item)

    def label(self, script: Sequence[Item]) -> str:
        parts = [
            _MARKS.get(leaf, leaf.lstrip('\\"').replace(" ", "")) for leaf in leaves(script) if leaf != THIN
        ]
        if not re.fullmatch(r"\w+", text := "".join(parts), re.A):
            raise Unreadable(f"the script {shown(script)} is not understood")
        return f"_{text}"

    def variable(self, cursor: Cursor) -> str:
        name = self.stem(cursor)
        if cursor.accept("_"):
            name += self.label(cursor.script())
        while cursor.peek() == "'" or (cursor.peek() == "^" and inside(cursor.peek(1)) == ("'",)):
            cursor.accept("^")
            cursor.pop()
            name += "_prime"
        return _safe(name)

    def symbol(self, cursor: Cursor) -> str:
        is_upright, stem = str(cursor.peek())[:1] == '"', self.stem(cursor)
        below, above, primes = cursor.scripts()
        bracket = cursor.peek() if is_group(cursor.peek(), "(", "[") else None
        assert not isinstance(bracket, str)
        if stem in ("O", "o", "O_cal") and bracket:
            raise Unreadable("it has a term that is known only by its order")
        if (
            stem == "delta"
            and not below
            and (bracket or cursor.peek() in RANGED)
            and stem not in self.notation.declared
        ):
            raise Unreadable("it has Dirac's delta, or a variation")
        if not (below or primes) and (constant := self.constant(stem, is_upright, above, cursor)):
            return constant
        pair = [item for item in below if item != ","]
        if stem == "delta" and len(pair) == 2 and all(letter(i) in COUNTERS or i == "0" for i in pair):
            return self.raised(f"KroneckerDelta({self.apart(pair[:1])}, {self.apart(pair[1:])})", above)
        if bracket and (special := self.special(stem, below, above, primes, bracket)):
            cursor.pop()
            return special
        indices = self.indices(stem, below)
        name = f"{stem}_" if indices else stem + (self.label(below) if below else "")
        order = f"({primes})" * bool(primes)
        if len(above) == 1 and (
            above[0] in _MARKS or above[0] == "\\dagger" or re.match(r'"\w\w', str(above[0]))
        ):
            name, above = name + self.label(above), ()
        elif len(above) == 1 and isinstance(upper := above[0], Group) and upper.kind == "(":
            if bracket and stem in ("f", "g", "y") and not primes:
                order, above = self.apart(upper.items), ()
            elif len(upper.items) == 1:
                name, above = name + self.label(above), ()
        elif len(above) == 1 and self.is_tensor_index(above[0]):
            raise Unreadable("it has the indices of a tensor")
        if bracket and self.is_call(name if not indices else stem, bracket, bool(order or indices)):
            cursor.pop()
            if tuple(above) == ("-", "1"):
                raise Unreadable("it has an inverse function")
            return self.raised(self.call(_safe(name, True), indices, bracket, order), above)
        if primes > 1 or (primes and name in self.notation.declared):
            raise Unreadable(f"the variable of the derivative of {name} is not named")
        name += "_prime" * primes
        if indices:
            self.functions.add(name)
        return self.raised(f"{name}({', '.join(indices)})" if indices else _safe(name), above)

    def is_tensor_index(self, item: Item) -> bool:
        if letter(item) not in ("i", "j", "mu", "nu", "alpha", "beta") or letter(item) in self.bound:
            return False
        return item == "i" or any(
            self.statement[place] == "_" and item in self.statement[place + 1 : place + 4]
            for place in range(len(self.statement))
            if self.statement[place - 1] not in ("J", "Y", "I", "K", "H", "\\int", "\\sum")
        )

    def is_index(self, name: str) -> bool:
        return any(a == "_" and b == name for a, b in pairwise(self.statement))

    def constant(self, stem: str, is_upright: bool, above: Sequence[Item], cursor: Cursor) -> str:
        if stem in self.bound or (stem in self.notation.variables and not is_upright):
            return ""
        if stem == "e":
            is_open = tuple(above) == ("2",) and "1-e" in "".join(self.statement)
            if is_upright or letters(above) or self.choices.first("whether e is Euler's number", is_open):
                return f"exp({self.apart(above)})" if above else "E"
        elif stem == "i" and (
            is_upright or self.choices.first("whether i is the imaginary unit", is_open=self.is_index("i"))
        ):
            return self.raised("I", above)
        elif stem == "j" and (is_upright or re.search(r"e\^\{-?\d?(\\pi)?j", "".join(self.statement))):
            return (
                ""
                if not is_upright and self.choices.first("whether j is a symbol")
                else self.raised("I", above)
            )
        elif stem == "gamma" and not is_group(cursor.peek(), "("):
            is_symbol = self.choices.first("whether γ is a symbol, or Euler's constant", is_open=False)
            return "" if is_symbol else self.raised("EulerGamma", above)
        return self.raised("pi", above) if stem == "pi" else ""

    def indices(self, stem: str, below: Sequence[Item]) -> list[str]:
        """The subscripts of a term of a sequence. Any other subscript is a part of the name."""
        is_sum = any(item in SIGNS for item in below[1:-1])
        is_counted = bool(below) and stem in self.notation.sequences and letters(below) <= set(COUNTERS)
        is_counted &= all(letter(leaf) or leaf.isdigit() or leaf == "," for leaf in leaves(below))
        if not (is_sum or is_counted or letters(below) & set(self.bound)):
            return []
        parts = [(item,) for item in below] if all(map(letter, below)) else split(below, ",")
        return [letter(part[0]) if len(part) == 1 and letter(part[0]) else self.apart(part) for part in parts]

    def special(
        self, stem: str, below: Sequence[Item], above: Sequence[Item], primes: int, bracket: Group
    ) -> str:
        upper = above[0] if len(above) == 1 and is_group(above[0], "(") else None
        parts = split(bracket.items, ",", ";")
        is_struve = stem in "HL" and "struve" in self.notation.cues and upper is None
        known = SPECIAL.get((stem + "_bold" * is_struve, bool(below), upper is not None, len(parts)))
        is_worded = any(leaf[0] == '"' for leaf in leaves(below)) or len(letters(below)) == len(below) > 1
        is_worded |= bool(letters(below) - {*COUNTERS, "nu", "mu", "alpha", "s", "a", "r"})
        if known is None or is_worded or bracket.kind != "(":
            return ""
        is_cued = known.cue in self.notation.cues
        name = "_".join([stem, *map(shown, [below] if below else [])])
        is_declared = bool({name, stem} & self.notation.declared)
        if not is_cued and not known.is_likely and (is_declared or stem not in "LHTU" or not below):
            return ""
        # A document has room to say what it means by a letter, and may define one for itself.
        is_sure = is_cued or (
            known.is_likely and (not self.notation.is_document or stem in ("Gamma", "J", "Y"))
        )
        is_sure &= stem not in self.notation.variables or stem.lower() == "gamma"
        if not self.choices.first(f"whether {name} is the usual function", not is_sure):
            return ""
        arguments = [self.apart(part) for part in parts]
        orders = [self.apart(part) for part in split(upper.items, ",")] if isinstance(upper, Group) else []
        if stem == "H" and orders:
            if orders not in (["(1)"], ["(2)"]):
                return ""
            orders = [orders[0][1]]
        form = known.form
        if "elliptic" in form and not self.choices.first("whether an elliptic integral takes its modulus"):
            form = form.replace("**2", "")
        index = self.apart(below) if below else ""
        text = form.format(n=index, a=", ".join(orders), x="xi_" if primes else ", ".join(arguments))
        if primes:
            text = f"Subs(Derivative({text}, (xi_, {primes})), xi_, {arguments[0]})"
        return text if upper else self.raised(text, above)

    def is_call(self, name: str, bracket: Group, is_marked: bool) -> bool:
        notation, stem = self.notation, name.split("_")[0]
        if name in notation.declared or (bracket.kind == "(" and "," in bracket.items):
            return True
        question = f"whether {name}{shown([bracket])} is a call or a product"
        if bracket.kind == "(" and is_argument(bracket):
            return name not in letters(bracket.items)
        if name in letters(bracket.items) and name not in notation.called:
            return False
        if name in notation.called or name == "f":
            is_settled = bracket.kind == "(" and name in notation.called and name not in notation.bare
            return is_settled or self.choices.first(question)
        is_sum = len(split(bracket.items[1:], *SIGNS)) > 1
        is_likely = name in notation.bare or self.in_argument or (is_sum and stem not in OFTEN_FUNCTIONS)
        is_likely |= is_sum and stem in "gh" and "\\rho" in self.statement
        return not self.choices.first(question, is_open=not is_likely or (is_marked and not is_sum))

    def call(self, name: str, indices: list[str], bracket: Group, order: str) -> str:
        self.functions.add(name)
        arguments = [self.apart(part) for part in split(bracket.items, ",", ";")]
        if not order:
            return f"{name}({', '.join([*indices, *arguments])})"
        if len(arguments) > 1:
            raise Unreadable(f"the prime on {name} does not say which derivative it is")
        if plain := re.fullmatch(r"\(([a-z]\w*)\)", arguments[0]):
            return f"Derivative({name}({', '.join([*indices, plain[1]])}), ({plain[1]}, {order}))"
        return (
            f"Subs(Derivative({name}({', '.join([*indices, 'xi_'])}), (xi_, {order})), xi_, {arguments[0]})"
        )

    def function(self, cursor: Cursor) -> str:
        word = str(cursor.pop())[1:]
        name = WORDS.get(word, word)
        below, above, primes = cursor.scripts()
        if primes or (below and name != "log"):
            raise Unreadable(f"{word} has a subscript or a prime")
        if tuple(above) == ("-", "1"):
            if name not in INVERSES:
                raise Unreadable(f"it has the inverse of {word}")
            name, above = INVERSES[name], ()
        if word in ("Re", "Im") and not cursor.term():
            return self.raised(word, above)  # Reynolds' number
        with self.no_differentials():
            argument = self.argument(name, cursor)
        if below:
            argument += f", {self.apart(below)}"
        elif (
            word == "log"
            and not re.search("[a-z]", argument)
            and not self.choices.first("the base of log", False)
        ):
            argument += ", 10"
        if name == "sinc" and not self.choices.first("whether sinc has π in it", is_open=False):
            argument = f"pi*{argument}"
        return self.raised(f"{name}({argument})", above)

    def argument(self, name: str, cursor: Cursor) -> str:
        first, whole = cursor.peek(), shown(cursor.term())
        question = f"how much of {whole} is the argument of {name}"
        outer, self.in_argument = self.in_argument, name in _TRIGONOMETRIC and not is_group(first, *ROUND)
        try:
            if isinstance(first, Group) and first.kind in ROUND:
                return self.bracketed(name, cursor, question)
            factors = ["-" * cursor.accept("-") + self.factor(cursor)]
            is_closed = isinstance(first, Group) or (first[:1] == '"' and len(first) > 2) or first in RANGED
            while (doubt := self.goes_on(name, factors, is_closed, cursor)) is not None:
                is_taken, is_open = doubt
                if self.choices.first(f"{question}, after {len(factors)}", is_open) != is_taken:
                    break
                factors.append(f"1/{self.factor(cursor)}" if cursor.accept("/") else self.factor(cursor))
            return "*".join(factors)
        finally:
            self.in_argument = outer

    def bracketed(self, name: str, cursor: Cursor, question: str) -> str:
        bracket = cursor.pop()
        assert isinstance(bracket, Group)
        text = ", ".join(self.apart(part) for part in split(bracket.items, ","))
        if (
            cursor.peek() == "^"
            and name not in ("re", "im")
            and not self.choices.first(question, "log" in name)
        ):
            return self.raised(text, cursor.scripts()[1])
        following = letter(cursor.peek())
        is_time = following in ("t", "tau", "x", "pi", *ANGLES) and following not in letters(bracket.items)
        is_sum = len(split(bracket.items[1:], *SIGNS)) > 1
        if (
            is_time
            and is_sum
            and name in _TRIGONOMETRIC
            and not self.choices.first(question, not cursor.is_spaced)
        ):
            return f"{text}*{self.factor(cursor)}"
        return text

    def goes_on(
        self, name: str, factors: list[str], is_closed: bool, cursor: Cursor
    ) -> tuple[bool, bool] | None:
        """Whether a bare argument is more likely to take in the next factor, and whether that is an open question."""
        item, last = cursor.peek(), factors[-1].split("_")[0]
        if (
            not cursor.term()
            or item in (*TIMES, *RANGED, ",", "\\at", "*")
            or self.is_at_differential(cursor)
        ):
            return None
        if item == "/":
            return None if str(cursor.peek(1))[:1] == '"' or is_closed else (True, True)
        is_word = isinstance(item, str) and item[0] == '"' and len(item) > 2
        is_derivative = item == "\\partial" or (item == "\\frac" and inside(cursor.peek(1))[0] in D_SIGNS)
        if name in ("re", "im") and not is_closed:
            return True, True
        if is_word or is_derivative or (item in ("e", '"e') and cursor.peek(1) == "^"):
            return None
        is_plain = bool(letter(item)) or item in ACCENTS or item == '"i'
        if cursor.is_spaced or is_closed:
            return False, is_closed and is_plain and not cursor.is_spaced and name in _TRIGONOMETRIC
        is_complete = last in (*ANGLES, "x", "y", "z", "t", "tau") or (
            name not in _TRIGONOMETRIC and len(last) < 3
        )
        if is_plain:
            is_called = is_group(cursor.peek(1 + 2 * (cursor.peek(1) == "_")), "(") and len(factors) > 1
            return not (is_complete or is_called) or last.isdigit(), is_complete or is_called
        if is_group(item, *ROUND):
            return not is_complete, is_complete or last in ("alpha", "beta")
        is_coefficient = last.isdigit() or last == "pi"
        return is_coefficient and name in _TRIGONOMETRIC, not is_complete and not is_coefficient


def _safe(name: str, is_function: bool = False) -> str:
    is_taken = name in CONSTANTS or (keyword.iskeyword(name) and name != "lambda") or name in ("inf", "nan")
    return f"{name}_" if is_taken or (is_function and name == "gamma") else name
