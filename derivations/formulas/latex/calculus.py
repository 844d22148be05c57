"""The grammar of integrals, sums, limits and derivatives: how far each one reaches."""

import re
from abc import abstractmethod
from collections.abc import Sequence
from itertools import pairwise

from wakeproof.derivations.formulas.latex.arithmetic import RANGED, Arithmetic, names_in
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
from wakeproof.derivations.formulas.latex.tokens import Unreadable

ANTIDERIVATIVE = "Antiderivative"
D_SIGNS = ("d", '"d', "\\partial")


class Calculus(Arithmetic):
    @abstractmethod
    def variable(self, cursor: Cursor) -> str: ...

    def named(self, items: Sequence[Item]) -> str:
        cursor = Cursor(items)
        name = self.variable(cursor)
        if cursor.peek():
            raise Unreadable(f"'{shown(items)}' is not a variable")
        return name

    def differential(self, cursor: Cursor) -> bool:
        if "" not in self.variables or not self.is_at_differential(cursor) or self.is_at_quotient(cursor):
            return False
        cursor.pop()
        innermost = max(place for place, name in enumerate(self.variables) if not name)
        self.variables[innermost] = self.variable(cursor)
        if cursor.peek() == "^":
            raise Unreadable("it has the differential of a power")
        return True

    @staticmethod
    def is_at_quotient(cursor: Cursor) -> bool:
        """As in dy/dx."""
        parts = split(cursor.term(), "/")
        return (
            len(parts) > 1
            and cursor.peek() in D_SIGNS
            and parts[1][:1] == (cursor.peek(),)
            and len(parts[0]) < 7
        )

    def integral(self, cursor: Cursor) -> str:
        kind = "Integral" if cursor.pop() == "\\int" else "PrincipalValue"
        below, above, _ = cursor.scripts()
        if bool(below) != bool(above):
            raise Unreadable("an integral is over a region or a contour")
        ends = [self.apart(split(end, "=")[-1]) for end in (below, above) if end]
        place, leads = len(self.variables), self.is_at_differential(cursor)
        self.variables.append("")
        if leads and self.differential(cursor) and self.is_at_differential(cursor):
            raise Unreadable("it is not clear which differential goes with which integral")

        def is_over() -> bool:
            """Past its differential, an integral goes on only to factors that hold its variable."""
            name, rest = self.variables[place], cursor.term()
            if not name or (leads and not any(item in ("\\int", "\\dashint") for item in rest)):
                return False
            if self.is_at_differential(cursor) or name in names_in(" ".join(ends)):
                return True
            flat = [leaf.lstrip('\\"') for leaf in leaves(rest)]
            is_bound_again = ("d", name.split("_")[0]) in pairwise(flat)
            return is_bound_again or name.split("_")[0] not in flat

        is_empty = leads and not cursor.term()
        terms = ["1" if is_empty else self.term(cursor, is_over)]
        while not self.variables[place] and cursor.peek() in SIGNS:
            terms.append(self.term(cursor, is_over))
        name = self.variables.pop()
        if not name:
            raise Unreadable("an integral has no differential")
        if not ends:
            self.functions.add(ANTIDERIVATIVE)
            return f"{ANTIDERIVATIVE}({' + '.join(terms)}, {name})"
        return f"{kind}({' + '.join(terms)}, ({name}, {ends[0]}, {ends[1]}))"

    def reach(self, cursor: Cursor, name: str, is_linear: bool = True) -> str:
        """What a sum or a limit takes in: one product, and any later terms that hold its variable."""

        def is_over() -> bool:
            rest = cursor.term()
            if self.is_at_differential(cursor) and not self.is_at_quotient(cursor):
                return True
            is_idle = name.split("_")[0] not in letters(rest)
            if not is_linear and is_idle:
                return self.choices.first(f"whether the product takes in {shown(rest)}")
            return rest[0] in (*TIMES, "/") and (
                is_idle or (rest[0] == "/" and rest[1:2] and rest[1] in RANGED)
            )  # type: ignore[return-value]

        with self.no_differentials():
            terms = [self.term(cursor, is_over)]
            while cursor.peek() in SIGNS:
                following = split(cursor.rest[1:], *SIGNS)[0]
                if name not in letters(following) or any(leaf in RANGED for leaf in leaves(following)):
                    break
                terms.append(self.term(cursor, is_over))
        return " + ".join(terms)

    def summed(self, cursor: Cursor) -> str:
        kind = "Sum" if cursor.pop() == "\\sum" else "Product"
        below, above, primes = cursor.scripts()
        if not above and len(start := split(below, "\\ge")) == 2:
            above = ("\\infty",)
        else:
            start = split(below, "=")
        if len(start) != 2 or not above or primes:
            raise Unreadable("a sum or a product does not state both its limits")
        name, ends = self.named(start[0]), [self.apart(start[1]), self.apart(split(above, "=")[-1])]
        self.bound.append(name)
        body = self.reach(cursor, name, kind == "Sum")
        self.bound.pop()
        return f"{kind}({body}, ({name}, {ends[0]}, {ends[1]}))"

    def limit(self, cursor: Cursor) -> str:
        cursor.pop()
        below = cursor.scripts()[0]
        parts = split(below, "\\to", "\\downarrow", "\\uparrow", "\\searrow", "\\nearrow")
        if len(parts) != 2 or not parts[1]:
            raise Unreadable("a limit does not say what tends to what")
        name, point = self.named(parts[0]), list(parts[1])
        side = "+" if {"\\downarrow", "\\searrow"} & set(below) else "-" if "\\to" not in below else ""
        if inside(point[-1]) in (("+",), ("-",)):
            side = str(inside(point.pop())[0])
            point = point[:-1] if point[-1:] in (["^"], ["_"]) else point
        place = self.apart(point)
        if not side and "oo" not in place:
            side = "+-" if self.choices.first("whether the limit is from both sides", is_open=False) else "+"
        return f"Limit({self.reach(cursor, name)}, {name}, {place}{f', {side!r}' * bool(side)})"

    def fraction(self, top: Sequence[Item], bottom: Sequence[Item], cursor: Cursor) -> str:
        upper, lower = Cursor(top), Cursor(bottom)
        is_leibniz = (
            upper.peek() in D_SIGNS
            and lower.peek() in D_SIGNS
            and lower.peek(1) not in ("", "^", "_", *SIGNS)
        )
        if upper.peek() == lower.peek() == "D" and lower.peek(1) == "t":
            raise Unreadable("it has a material derivative")
        if not is_leibniz:
            return f"({self.formula(top)}/{self.apart(bottom)})"
        upper.pop()
        order = upper.scripts()[1]
        orders = []
        while lower.accept(*D_SIGNS):
            name = self.variable(lower)
            power = lower.scripts()[1]
            orders.append((name, self.apart(power) if power else "(1)"))
        counts = [count[1:-1] for _, count in orders]
        total = self.apart(order)[1:-1] if order else "1"
        if lower.peek() or (all(map(str.isdigit, [total, *counts])) and sum(map(int, counts)) != int(total)):
            raise Unreadable(f"the derivative by {shown(bottom)} is not well formed")
        if upper.peek():
            return self.derivative(self.apart(upper.rest), orders, cursor)
        return self.derivative(self.operand(cursor), orders)

    def quotient(self, cursor: Cursor) -> str:
        """dy/dx"""
        top = []
        while not cursor.accept("/"):
            top.append(cursor.pop())
        bottom: list[Item] = []
        while cursor.peek() == top[0] and (not bottom or "^" in top):
            start = cursor.place
            cursor.pop()
            self.variable(cursor)
            cursor.scripts()
            bottom += cursor.items[start : cursor.place]
        return self.fraction(top, bottom, cursor)

    def partial(self, cursor: Cursor) -> str:
        """∂ with its variable as a subscript."""
        cursor.pop()
        below, above, _ = cursor.scripts()
        if not below or (above and len(below) > 1):
            raise Unreadable("∂ has no variable")
        orders = [(self.named([name]), self.apart(above) if above else "1") for name in below]
        with self.no_differentials():
            return self.derivative(self.factor(cursor), orders)

    def operand(self, cursor: Cursor) -> str:
        def is_over() -> bool:
            return self.is_at_differential(cursor) or cursor.peek() == "\\at"

        is_bracket, rest = is_group(cursor.peek(), *ROUND), cursor.term()
        with self.no_differentials():
            first = self.factor(cursor)
            if not cursor.term() or is_over():
                return first
            question = f"how much of {shown(rest)} the derivative acts on"
            is_whole = self.choices.first(question, is_open=is_bracket and cursor.peek() != "/")
            if is_whole and cursor.peek() == "/":
                cursor.pop()
                return f"{first}/({self.divisor(cursor, [first])})"
            cursor.accept(*TIMES) if is_whole else None
            return f"{first}*{self.product(cursor, is_over)}" if is_whole else first

    def derivative(self, body: str, orders: Sequence[tuple[str, str]], cursor: Cursor | None = None) -> str:
        text = f"Derivative({body}, {', '.join(f'({name}, {count})' for name, count in orders)})"
        if bare := re.fullmatch(r"\(*([A-Za-z]\w*)\)*", body):
            self.differentiated.add(bare[1])
            following = cursor.peek() if cursor else ""
            if (
                isinstance(following, Group)
                and following.kind == "("
                and not set(SIGNS) & set(following.items[1:])
            ):
                raise Unreadable(f"a derivative is taken at the point {shown([following])}")
        return text

    def between(self, body: str, below: Sequence[Item], above: Sequence[Item]) -> str:
        """[F]_a^b, or F at one point."""
        stated = [self.named(split(end, "=")[0]) for end in (below, above) if "=" in end]
        if not below or (not stated and not above):
            raise Unreadable("a bar or a bracket has a subscript that names no point")
        name = stated[0] if stated else self.unnamed(body, [*below, *above])

        def at(end: Sequence[Item]) -> str:
            point = self.apart(split(end, "=")[-1])
            if "oo" in re.findall(r"\w+", point):
                return f"Limit({body}, {name}, {point})"
            if re.search(r"log|/|\*\*", body) and point == "(0)":
                return f"Limit({body}, {name}, 0, '+')"
            if not re.search("Derivative|Integral|Sum|Limit|Subs", body):
                return "(" + re.sub(rf"\b{name}\b(?!\()", point, body) + ")"
            return f"Subs({body}, {name}, {point})"

        return f"({at(above)} - {at(below)})" if above else at(below)

    def unnamed(self, body: str, ends: Sequence[Item]) -> str:
        free = names_in(body) - letters(ends)
        integrated = free & self.integrated or free & self.notation.integrated
        return integrated.pop() if len(integrated) == 1 else self.only_variable(" ".join(free) or body)

    @property
    @abstractmethod
    def integrated(self) -> set[str]:
        """The letters that follow a d anywhere in the statement."""
