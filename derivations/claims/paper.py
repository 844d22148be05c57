"""The declarative way to write a paper: its symbols, then its claims in the order of the page."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal, TypedDict, Unpack, get_args

import sympy as sp
from sympy.core.function import AppliedUndef

from wakeproof.derivations.claims.arguments import (
    Derivation,
    as_derivation,
    as_figure,
    as_formula,
    as_points,
    as_signs,
)
from wakeproof.derivations.claims.claim import (
    Agreement,
    Approximation,
    Claim,
    Convergence,
    Definition,
    Identity,
    Inequality,
    Number,
    Plot,
    Quantity,
    Source,
    Text,
)
from wakeproof.derivations.claims.dimensions import odd_unit, parse_dimension
from wakeproof.derivations.claims.fault import KINDS, Fault, Kind
from wakeproof.derivations.claims.figure import Figure
from wakeproof.derivations.claims.limits import Limits
from wakeproof.derivations.display import Displayed, Listing
from wakeproof.derivations.errors import InputError
from wakeproof.derivations.formulas.domain import Condition, Domain, parse_domain
from wakeproof.derivations.formulas.parsing import parse_formula


class _Common(TypedDict, total=False):
    """What any claim may state besides its two sides."""

    about: str  # what it says, in your own words
    uses: str | Iterable[str]  # labels of the earlier claims that it rests on
    where: Condition | Iterable[Condition]  # conditions beyond those of the symbols
    given: Mapping[sp.Expr, sp.Expr]  # what the abbreviations on either side stand for
    under: Sequence[tuple[Any, ...]]  # shared integrals (x, a, b) and limits (t, oo), innermost first
    limits: str | Limits  # those of the derived side: the labels that they come from, or see `limits_of`
    text: Text
    source: Source  # whose formula the printed side is
    note: str  # a reading of the source, or why a correction is right
    correction: Any  # what should stand in place of the printed side
    plot: Plot
    effort: float  # a multiple of the usual work, for a claim that needs more


class Options(_Common, total=False):
    name: sp.Expr  # the left-hand side, as the paper writes it


class Paper(Displayed):
    def __init__(
        self,
        name: str,
        title: str = "",
        citation: str = "",
        summary: str = "",
        text: Text = "legible",
        reliable: str = "",
    ) -> None:
        """`text` is the state of the source, for each claim that does not give its own.

        `reliable` says in a sentence what a reader can rely on, and opens the findings.
        """
        self.text, self.reliable = text, reliable
        self.faults: list[Fault] = []
        self.name, self.title, self.citation, self.summary = name, title or name, citation, summary
        self.quantities: dict[sp.Basic, Quantity] = {}
        self.claims: list[Claim] = []

    def __repr__(self) -> str:
        return f"<Paper {self.name}: {len(self.claims)} claims>"

    def symbol(
        self,
        name: str,
        meaning: str,
        dimension: str = "1",
        where: str | Iterable[str] = (),
        *,
        real: bool = True,
        latex: str = "",
    ) -> sp.Symbol:
        """Declare a symbol. `where` may refer to it and to those declared before it."""
        plain = sp.Symbol(name, real=True) if real else sp.Symbol(name, complex=True)
        if name in self._symbols():
            raise InputError(f"the symbol {name} is declared twice")
        unsigned = {other: sp.Symbol(other, real=True) for other in self._symbols()}
        domain = parse_domain(where, unsigned | {name: plain}, new_symbol=None)
        kind = domain.kind(plain) if real else "complex"
        symbol = Domain(domain.conditions, {plain: kind}).signed_symbols([plain])[plain]
        declared = {plain: symbol} | {unsigned[other]: s for other, s in self._symbols().items()}
        domain = Domain(tuple(_restated(c, declared) for c in domain.conditions), {symbol: kind})
        self.quantities[symbol] = Quantity(symbol, meaning, parse_dimension(dimension), domain, latex=latex)
        return symbol

    def function(
        self, name: str, meaning: str, dimension: str = "1", trials: Iterable[sp.Lambda] = ()
    ) -> Any:
        """Declare an arbitrary real function. Claims about it are sampled on each of the `trials`."""
        function = sp.Function(name, real=True)
        function.__module__ = __name__  # or pickling searches every loaded module for its name
        self.quantities[function] = Quantity(
            function, meaning, parse_dimension(dimension), trials=tuple(trials)
        )
        return function

    def define(self, label: str, name: sp.Expr, printed: sp.Expr, **options: Unpack[_Common]) -> sp.Expr:
        """A definition, or a result taken from elsewhere. Like the others, it returns the printed side."""
        return self._add(Definition, label, printed, {**options, "name": name})

    def identity(
        self, label: str, derived: Derivation, printed: sp.Expr, **options: Unpack[Options]
    ) -> sp.Expr:
        return self._add(Identity, label, printed, options, derived=derived)

    def limit(
        self,
        label: str,
        derived: Derivation,
        printed: sp.Expr,
        variable: sp.Symbol,
        to: sp.Expr,
        side: Literal["+", "-", "+-"] = "+",
        **options: Unpack[Options],
    ) -> sp.Expr:
        """`derived` tends to `printed` as the variable goes to the point."""
        body = as_derivation(label, derived)

        def limit() -> sp.Expr:
            return sp.Limit(body if isinstance(body, sp.Basic) else body(), variable, to, side)

        return self._add(
            Identity, label, printed, options, derived=limit() if isinstance(body, sp.Basic) else limit
        )

    def inequality(
        self, label: str, derived: Derivation, relation: str, printed: sp.Expr, **options: Unpack[Options]
    ) -> sp.Expr:
        if relation not in ("<", "<=", ">", ">="):
            raise InputError(f"claim {label}: the relation must be <, <=, > or >=, not {relation!r}")
        return self._add(Inequality, label, printed, options, derived=derived, relation=relation)

    def approximation(
        self,
        label: str,
        derived: Derivation,
        printed: sp.Expr,
        *,
        order: float | sp.Expr,
        small: sp.Symbol | None = None,
        large: sp.Symbol | None = None,
        **options: Unpack[Options],
    ) -> sp.Expr:
        """The error is O(small^order), or O(large^-order)."""
        regime = self._regime(label, order, small, large)
        return self._add(Approximation, label, printed, options, derived=derived, **regime)

    def convergence(
        self,
        label: str,
        derived: Derivation,
        printed: sp.Expr,
        *,
        order: float | sp.Expr,
        ladder: Sequence[Any],
        at: Sequence[Mapping[sp.Symbol, Any]] = ({},),
        small: sp.Symbol | None = None,
        large: sp.Symbol | None = None,
        period: Any = None,
        tolerance: float = 1e-10,
        later: Any = None,
        **options: Unpack[Options],
    ) -> sp.Expr:
        """An approximation to something costly. Its order is measured only on the ladder, at each point of `at`.

        `later` gives the first terms of the error. The order must then be reached without them too.
        """
        rungs = tuple(as_formula(label, rung) for rung in ladder)
        is_ordered = all(rung.is_positive for rung in rungs) and sorted(
            set(rungs), reverse=large is None
        ) == [*rungs]
        if len(rungs) < 3 or not is_ordered:
            raise InputError(
                f"claim {label}: the ladder needs three or more positive values, towards the limit"
            )
        own = self._regime(label, order, small, large) | {"at": as_points(label, at), "tolerance": tolerance}
        own["later"] = None if later is None else as_formula(label, later)
        period = None if period is None else as_formula(label, period)
        return self._add(
            Convergence, label, printed, options, derived=derived, ladder=rungs, period=period, **own
        )

    def agreement(
        self,
        label: str,
        derived: Derivation,
        printed: sp.Expr,
        at: Sequence[Mapping[sp.Symbol, Any]],
        digits: int,
        **options: Unpack[Options],
    ) -> sp.Expr:
        """An identity between costly sides, tested only at each point of `at`."""
        if not 3 <= digits <= 100:
            raise InputError(f"claim {label}: an agreement needs from 3 to 100 digits, not {digits}")
        return self._add(
            Agreement, label, printed, options, derived=derived, at=as_points(label, at), digits=digits
        )

    def number(
        self,
        label: str,
        derived: Derivation,
        printed: str,
        at: Mapping[sp.Symbol, Any] | None = None,
        within: float | None = None,
        rounded: Mapping[sp.Symbol, str] | None = None,
        **options: Unpack[Options],
    ) -> sp.Expr:
        """A quoted figure, as text so that its precision is known. `within` is a relative tolerance.

        `rounded` gives inputs that are known only as figures: each may be any value that gives its figure.
        """
        inputs = {symbol: as_figure(label, text) for symbol, text in (rounded or {}).items()}
        (point,) = as_points(label, [{**(at or {}), **{symbol: own.value for symbol, own in inputs.items()}}])
        if "correction" in options:
            options["correction"] = as_figure(label, options["correction"])
        figure = as_figure(label, printed)
        self._add(Number, label, figure, options, derived=derived, at=point, within=within, rounded=inputs)
        return figure.value

    def table(
        self,
        label: str,
        derived: Derivation,
        variables: sp.Symbol | Sequence[sp.Symbol],
        entries: Mapping[Any, str],
        at: Mapping[sp.Symbol, Any] | None = None,
        corrections: Mapping[Any, str] | None = None,
        **options: Unpack[Options],
    ) -> None:
        """One number for each entry, keyed by the value of the variable (a tuple for several)."""
        names = [variables] if isinstance(variables, sp.Symbol) else list(variables)
        for key, printed in entries.items():
            values = key if isinstance(key, tuple) else (key,)
            if len(values) != len(names):
                raise InputError(f"claim {label}: the key {key!r} does not match the variables {names}")
            place = ", ".join(f"{name} = {value}" for name, value in zip(names, values, strict=True))
            own: Options = {**options, "about": f"{options.get('about', 'entry')}, at {place}"}
            if corrections and key in corrections:
                own["correction"] = corrections[key]
            self.number(
                label, derived, printed, {**(at or {}), **dict(zip(names, values, strict=True))}, **own
            )

    def limits_of(self, *labels: str) -> Limits:
        """The integrals and limits of earlier claims, to be carried into the `limits` of a later one."""
        sources = tuple(label for given in labels for label in _listed(given))
        signs = (sign for label in sources for claim in self.labelled(label) for sign in claim.signs)
        return Limits(tuple(signs), sources)

    def fault(
        self,
        name: str,
        kind: Kind,
        summary: str,
        claims: str | Mapping[str, Iterable[Any]],
        effect: str = "",
        picture: str = "",
        small: bool | None = None,
    ) -> None:
        """One fault behind refuted claims. Declare the faults after the claims, in order of consequence.

        `claims` are labels, the clearest first; for tables, a mapping from each label to the keys of its entries.
        `effect` is on the paper's own example, and `picture` the label of a claim with a plot.
        A `small` fault changes no conclusion. By default those are the misprints and the roundings.
        """
        if kind not in KINDS:
            raise InputError(f"fault {name}: the kind must be one of {', '.join(KINDS)}")
        if any(fault.name == name for fault in self.faults):
            raise InputError(f"the fault {name} is declared twice")
        listed = claims if isinstance(claims, Mapping) else dict.fromkeys(_listed(claims), ())
        entries = {
            str(label): tuple(as_formula(label, key) for key in keys) for label, keys in listed.items()
        }
        for label in filter(None, [*entries, picture]):
            self.labelled(label)
        is_small = kind in ("misprint", "rounding") if small is None else small
        self.faults.append(Fault(name, kind, summary, entries, effect, picture, is_small))

    def in_odd_units(self, point: Mapping[sp.Symbol, Any]) -> dict[sp.Symbol, sp.Expr]:
        """The same physical case, in other units: a slip in the power of a symbol does not show where it is 1."""
        if undeclared := sorted(map(str, point.keys() - self.quantities.keys())):
            raise InputError(f"{self.name} has no symbol {', '.join(undeclared)}")
        (exact,) = as_points("in other units", [point])
        return {name: value * odd_unit(self.quantities[name].dimension) for name, value in exact.items()}

    @property
    def labels(self) -> list[str]:
        return list(dict.fromkeys(claim.label for claim in self.claims))

    def labelled(self, label: str | int) -> list[Claim]:
        found = Listing(claim for claim in self.claims if claim.label == str(label).strip("()"))
        if not found:
            raise InputError(f"{self.name} has no claim '{label}'; its labels are {', '.join(self.labels)}")
        return found

    def grounds(self, claim: Claim) -> set[str]:
        """The labels of everything that a claim rests on, at any remove."""
        labels = set(claim.uses)
        for earlier in reversed(self.claims):
            if earlier.label in labels:
                labels.update(earlier.uses)
        return labels

    def _regime(self, label: str, order: Any, small: Any, large: Any) -> dict[str, Any]:
        variable = small if large is None else large
        if (small is None) == (large is None) or variable not in self.quantities:
            raise InputError(f"claim {label}: name one declared symbol as either `small` or `large`")
        return {"variable": variable, "large": large is not None, "order": as_formula(label, order)}

    def formula(self, text: str) -> sp.Expr:
        """Text or LaTeX as a formula in the declared symbols and functions."""
        functions = {own.name: own for own in self.quantities if not isinstance(own, sp.Symbol)}
        expr = parse_formula(text, self._symbols(), new_symbol=None, functions=functions)
        return expr.replace(
            lambda part: isinstance(part, AppliedUndef), lambda call: functions[call.name](*call.args)
        )

    def _symbols(self) -> dict[str, sp.Symbol]:
        return {symbol.name: symbol for symbol in self.quantities if isinstance(symbol, sp.Symbol)}

    def _add(
        self, kind: type[Claim], label: str, printed: Any, options: Mapping[str, Any], **own: Any
    ) -> sp.Expr:
        label = str(label)
        if unknown := options.keys() - Options.__annotations__.keys():
            raise InputError(f"claim {label}: unknown option {min(unknown)!r}")
        is_ours = str(options.get("about")).startswith(("Ours:", "Ours,"))
        options = {"text": self.text, "source": "ours" if is_ours else "printed", **options}
        for key, choices in (("text", get_args(Text)), ("source", get_args(Source))):
            if options[key] not in choices:
                raise InputError(f"claim {label}: {key} must be one of {', '.join(choices)}")
        if "derived" in own:
            own["derived"] = as_derivation(label, own["derived"])
        formulas = {key: as_formula(label, options[key]) for key in ("name", "correction") if key in options}
        under, limits = as_signs(label, options.get("under", ())), options.get("limits")
        if limits is not None and not (under and isinstance(limits, str | Limits)):
            raise InputError(
                f"claim {label}: `limits` goes with `under`, and is labels or comes from limits_of"
            )
        claim = kind(
            label=label,
            about=options.get("about", ""),
            printed=as_formula(label, printed),
            uses=self._earlier(label, options.get("uses", ())),
            domain=self._domain(options.get("where", ()), under),
            given={key: as_formula(label, value) for key, value in options.get("given", {}).items()},
            under=under,
            limits=self.limits_of(limits) if isinstance(limits, str) else limits,
            quantities=self.quantities,
            **{key: options[key] for key in ("text", "source", "note", "plot", "effort") if key in options},
            **formulas,
            **own,
        )
        sides = [claim.printed, own.get("derived"), *formulas.values(), *claim.given.values()]
        require_declared(claim, *[side for side in sides if isinstance(side, sp.Basic)])
        if under and limits is None and claim.name is not None:
            claim = replace(claim, namesakes=self._namesakes(claim))
        self.claims.append(claim)
        return claim.printed

    def _namesakes(self, claim: Claim) -> tuple[Claim, ...]:
        """Those that it uses; failing that, those that it rests on further back."""
        named = [other for other in reversed(self.claims) if other.name == claim.name]
        used, grounds = (
            tuple(c for c in named if c.label in own) for own in (claim.uses, self.grounds(claim))
        )
        return used or grounds

    def _earlier(self, label: str, uses: str | Iterable[str]) -> tuple[str, ...]:
        labels = _listed(uses)
        for used in labels:
            if all(claim.label != used for claim in self.claims):
                raise InputError(f"claim {label} uses '{used}', which is not the label of an earlier claim")
        return labels

    def _domain(
        self, where: Condition | Iterable[Condition], under: tuple[tuple[sp.Expr, ...], ...]
    ) -> Domain:
        domain = Domain()
        for quantity in self.quantities.values():
            domain &= quantity.domain
        ranges = [sign for sign in under if len(sign) == 3]
        inside = [sp.Lt(a, b, evaluate=False) for x, low, high in ranges for a, b in ((low, x), (x, high))]
        finite = tuple(condition for condition in inside if not condition.has(sp.oo, -sp.oo))
        unsigned = {name: sp.Symbol(name, real=True) for name in self._symbols()}
        own = parse_domain(where, unsigned, new_symbol=None)
        declared = {unsigned[name]: symbol for name, symbol in self._symbols().items()}
        kinds = {declared[symbol]: kind for symbol, kind in own.kinds.items()}
        return domain & Domain(finite + tuple(_restated(c, declared) for c in own.conditions), kinds)


def _listed(labels: str | Iterable[str]) -> tuple[str, ...]:
    return tuple(labels.replace(",", " ").split() if isinstance(labels, str) else map(str, labels))


def require_declared(claim: Claim, *sides: sp.Expr) -> None:
    for side in sides:
        used = side.free_symbols | {call.func for call in side.atoms(AppliedUndef)}
        unknown = sorted(str(s) for s in used if s not in claim.quantities and not isinstance(s, Figure))
        if unknown:
            raise InputError(f"claim {claim.label}: {unknown[0]} was not declared with this paper")


def _restated(condition: sp.Basic, symbols: Mapping[sp.Symbol, sp.Symbol]) -> sp.Basic:
    """The condition in the declared symbols, whose assumptions would otherwise reduce it to True."""
    if condition.is_Relational:
        return condition.func(*[side.xreplace(symbols) for side in condition.args], evaluate=False)
    return condition.xreplace(symbols)
