"""The command `expand`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

import wakeproof
from wakeproof.cli.options import pairs
from wakeproof.cli.output import (
    FAILED,
    Format,
    Json,
    PlotFile,
    Where,
    bounded,
    print_json,
    print_wrapped,
    require_picture,
)

if TYPE_CHECKING:
    from wakeproof import Expansion, RemainderCheck


def expand(
    amplitude: Annotated[
        str, typer.Argument(help="It may hold f(x), and sin, cos, exp or besselj of t*g(x).")
    ],
    phase: Annotated[str, typer.Argument(help="Real, imaginary (I*x gives exp(-t*x)) or complex.")],
    lower: Annotated[str, typer.Option("--from", metavar="A", help="The lower end; may be -oo.")],
    upper: Annotated[str, typer.Option("--to", metavar="B", help="The upper end; may be oo.")],
    var: Annotated[str, typer.Option(metavar="x", help="The variable of integration.")] = "x",
    large: Annotated[str, typer.Option(metavar="t", help="The large parameter.")] = "t",
    terms: Annotated[
        int, typer.Option(metavar="N", help="Non-vanishing orders from each critical point.")
    ] = 1,
    where: Where = None,
    uniform: Annotated[
        bool,
        typer.Option(
            "--uniform", help="For a stationary point near an end (Fresnel) or near another (Airy)."
        ),
    ] = False,
    stationary: Annotated[
        str | None, typer.Option(metavar="X0", help="The stationary point of an arbitrary phase g(x).")
    ] = None,
    descent: Annotated[
        bool, typer.Option("--descent", help="Steepest descents for a real phase: exponentially small terms.")
    ] = False,
    check: Annotated[
        bool, typer.Option("--check", help="Measure the remainder against a quadrature.")
    ] = False,
    at: Annotated[
        list[str] | None, typer.Option(metavar="a=1", help="A parameter's value for --check. Repeatable.")
    ] = None,
    plot: PlotFile = None,
    format: Format = None,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="When to give up.")] = 300,
    json: Json = False,
) -> None:
    """Expand the integral of AMPLITUDE * exp(I*t*PHASE) as t grows."""
    from wakeproof.derivations.asymptotics.result import caveats, summary_lines
    from wakeproof.derivations.export import require_format

    require_format(format or "sympy")
    require_picture(plot)
    values = pairs(at, "--at")
    options: dict[str, Any] = {"terms": terms, "where": where or [], "uniform": uniform}
    options |= {"stationary": stationary, "descent": descent}
    function, checker = wakeproof.expand, wakeproof.check_expansion

    def compute() -> tuple[dict[str, Any], list[tuple[str, int]], "RemainderCheck | None"]:
        expansion = function(amplitude, phase, var, lower, upper, large=large, **options)
        lines = [(text, 0) for text in caveats(expansion)] if format else list(summary_lines(expansion))
        return _row(expansion, format), lines, checker(expansion, values) if check or plot else None

    row, lines, measured = bounded(compute, timeout)
    if plot and measured:
        wakeproof.plot(measured, plot)
    if json:
        inputs = {
            "amplitude": amplitude,
            "phase": phase,
            "var": var,
            "from": lower,
            "to": upper,
            "large": large,
        }
        print_json(inputs | options, [row | ({"check": measured.row()} if measured else {})])
    elif format:
        print(row["export"])
        for line in [*(text for text, _ in lines), *(_check_lines(measured, large) if measured else [])]:
            typer.echo(line, err=True)
    else:
        for text, indent in lines:
            print_wrapped(text, indent)
        print(
            *(["", *_check_lines(measured, large)] if measured else []),
            sep="\n",
            end="\n" if measured else "",
        )
    raise typer.Exit(FAILED if measured and not measured.passed else 0)


def _row(expansion: "Expansion", format: str | None) -> dict[str, Any]:
    points = [
        {
            "location": str(p.location),
            "kind": p.kind,
            "condition": str(p.condition),
            "terms": list(map(str, p.terms)),
        }
        for p in expansion.points
    ]
    row = {
        "expansion": str(expansion.expression),
        "remainder": str(expansion.remainder),
        "order": str(expansion.order),
        "points": points,
        "assumes": list(map(str, expansion.assumes)),
        "notes": list(expansion.notes),
        "roots": [
            {"name": str(r.symbol), "equation": f"{r.gap} = 0", "from": str(r.lower), "to": str(r.upper)}
            | ({"value": str(r.solved({}, 15))} if r.gap.free_symbols == {r.symbol} else {})
            for r in expansion.roots
        ],
    }
    if format == "latex":
        short = expansion.short_form()
        lines = [wakeproof.export(short.expression, format, "expansion"), *short.definitions_latex()]
        return row | {"export": ",\\\\\n".join(lines)}
    return row | ({"export": wakeproof.export(expansion.expression, format, "expansion")} if format else {})


def _check_lines(check: "RemainderCheck", large: str) -> list[str]:
    place = ", ".join(f"{name} = {value}" for name, value in check.at.items())
    lines = [
        f"Check against quadrature{f' at {place}' if place else ''}:",
        f"  {large:>10}  {'remainder':>10}  integral",
    ]
    for sample in check.samples:
        exponent = int(sample.log_error // 1)
        error = f"{'' if sample.resolved else '<'}{10 ** (sample.log_error - exponent):.1f}e{exponent:+03d}"
        lines.append(f"  {sample.t:>10.2f}  {error:>10}  {sample.integral}")
    predicted, measured = (
        "beyond any power" if o == float("inf") else f"{o:.2f}" for o in (check.predicted, check.measured)
    )
    measured = "too small to measure" if check.measured == float("inf") else measured
    return [
        *lines,
        f"Order of the remainder: measured {measured}, predicted {predicted}{'' if check.passed else ': FAILED'}",
    ]
