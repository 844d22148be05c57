"""Write the reference tables: `python reference/generate.py [SOLVER ...]`.

Each value comes from the high-precision reference. A table is written only if the fast solver confirms every row.
"""

import argparse
import csv
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

import wakeproof

FOLDER = Path(__file__).parent
FEWEST_AGREED = 9  # or a fast solver with a large error estimate would confirm anything
MOST_AGREED = 15  # double precision

Row = Mapping[str, str]


class Unconfirmed(Exception):
    """A row that must not be published."""


@dataclass(frozen=True)
class Case:
    name: str  # people cite it, so its inputs never change
    inputs: Row
    digits: int


@dataclass(frozen=True)
class Table:
    solve: Callable[..., wakeproof.Result]  # takes a row's inputs, and `digits` or `tol`
    inputs: tuple[str, ...]
    values: tuple[str, ...]
    tolerance: float  # of the fast solver
    cases: Sequence[Case]

    @property
    def header(self) -> list[str]:
        return ["case", *self.inputs, *self.values, "digits", "digits_agreed"]


def series(name: str, fixed: Row, key: str, points: str, digits: int) -> list[Case]:
    """Cases that differ in `key` alone. Each one's point completes its name."""
    return [Case(name + point, {**fixed, key: point}, digits) for point in points.split()]


def pick(row: Row, *names: str) -> dict[str, Any]:
    return {name: row[name] for name in names}


def hull(row: Row) -> wakeproof.Hull:
    return wakeproof.Hull(row["hull"], row["length"], row["beam"], row["draught"])


def michell(row: Row, **accuracy: Any) -> wakeproof.Result:
    return wakeproof.michell(hull(row), **pick(row, "froude", "g", "rho"), **accuracy)


def start(row: Row, **accuracy: Any) -> wakeproof.Result:
    ramp = None if row["ramp"] == "0" else row["ramp"]
    return wakeproof.start(hull(row), row["speed"], row["t"], ramp=ramp, **pick(row, "g", "rho"), **accuracy)


def turn(row: Row, **accuracy: Any) -> wakeproof.Result:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "yaw is reported", wakeproof.TheoryWarning)
        return wakeproof.turn(hull(row), **pick(row, "speed", "radius", "g", "rho"), **accuracy)


def pressure(row: Row, **accuracy: Any) -> wakeproof.Result:
    given = pick(row, "load", "width", "speed", "acceleration", "g", "rho")
    return wakeproof.pressure(row["x"], row["t"], drag=True, **given, **accuracy)


def body(row: Row, **accuracy: Any) -> wakeproof.Result:
    radius = None if row["radius"] == "inf" else row["radius"]
    given = pick(row, "depth", "speed", "g", "rho")
    return wakeproof.body(spheroid=(row["a"], row["b"]), radius=radius, **given, **accuracy)


def body_history(row: Row, **accuracy: Any) -> wakeproof.Result:
    if row["y"] == row["z"] == "0":
        return body(row, times=row["t"], **accuracy)
    motion, given = {"x": f"{row['speed']}*t", **pick(row, "y", "z")}, pick(row, "depth", "g", "rho")
    return wakeproof.body(spheroid=(row["a"], row["b"]), motion=motion, times=row["t"], **given, **accuracy)


SHIP = ("hull", "length", "beam", "draught", "g", "rho")
METRES = {"g": "9.81", "rho": "1000"}
WIGLEY = {"hull": "(1-u^2)*(1-w^2)", "length": "1", "beam": "0.1", "draught": "0.0625"} | METRES
ASYMMETRIC = WIGLEY | {"hull": "(1-u^2)*(1-w^2)*(1+0.5*u)"}
STRUT = WIGLEY | {"hull": "1-u^2"}
WEHAUSEN = {"hull": "1-u^2", "length": "20", "beam": "2", "draught": "1", "g": "32.2", "rho": "1.99"}
BHATTACHARYYA = {"load": "625", "width": "1", "speed": "0", "acceleration": "0.25", "g": "32", "rho": "1"}
UNIT_LOAD = {"load": "1", "width": "1", "speed": "0", "acceleration": "0", "g": "1", "rho": "1"}
SPHERE = {"a": "1", "b": "1", "depth": "3", "radius": "inf"} | METRES
SPHEROID = {"a": "5", "b": "1", "depth": "2.5", "radius": "inf"} | METRES

MICHELL = [
    *series("michell-wigley-fr", WIGLEY, "froude", "0.10 0.15 0.20 0.25 0.30 0.35 0.40", 20),
    *series("michell-wigley-fr", WIGLEY, "froude", "0.45 0.50 0.60 0.80 1.00", 20),
    *series("michell-asymmetric-fr", ASYMMETRIC, "froude", "0.20 0.30 0.40 0.50 1.00", 20),
    *series("michell-strut-fr", STRUT, "froude", "0.20 0.30 0.40 0.50 1.00", 20),
    *series("michell-deep-strut-fr", STRUT | {"draught": "inf"}, "froude", "0.20 0.30 0.40 0.50 1.00", 20),
]
START = [
    *series("start-wehausen-impulsive-t", WEHAUSEN | {"speed": "6.32", "ramp": "0"}, "t", "2 12", 10),
    *series("start-wehausen-ramp-t", WEHAUSEN | {"speed": "6.32", "ramp": "7.4"}, "t", "0 5 12", 10),
    *series("start-wigley-impulsive-t", WIGLEY | {"speed": "1", "ramp": "0"}, "t", "0.25 0.5 2", 10),
    *series("start-wigley-ramp-t", WIGLEY | {"speed": "1", "ramp": "2"}, "t", "0 1.5 3", 10),
]
TURN = [
    *series("turn-wigley-c1.2-r", WIGLEY | {"speed": "1.2"}, "radius", "1 2 3 5 10", 10),
    *series("turn-wigley-c1.6-r", WIGLEY | {"speed": "1.6"}, "radius", "1 3 10", 10),
    *series("turn-strut-c1.2-r", STRUT | {"speed": "1.2"}, "radius", "1 3 10", 10),
]
PRESSURE = [
    *series(
        "pressure-bhattacharyya-t100-x", BHATTACHARYYA | {"t": "100"}, "x", "500 750 1000 1200 1250 1300", 20
    ),
    *series(
        "pressure-bhattacharyya-t70-x", BHATTACHARYYA | {"t": "70", "load": "306.25"}, "x", "112.5 612.5", 20
    ),
    *series(
        "pressure-accelerating-t10-x", UNIT_LOAD | {"t": "10", "acceleration": "0.2"}, "x", "0 5 10 15", 20
    ),
    *series("pressure-uniform-t10-x", UNIT_LOAD | {"t": "10", "speed": "1"}, "x", "0 5 10 15", 20),
]
BODY = [
    *series("body-sphere-straight-c", SPHERE, "speed", "2 3 4 5 6 8 10", 20),
    *series("body-spheroid-straight-c", SPHEROID, "speed", "3 4 5 6 8 10", 20),
    *series("body-sphere-r10-c", SPHERE | {"radius": "10"}, "speed", "4 5 8", 12),
]
LEVEL = {"speed": "5", "y": "0", "z": "0"}
SWERVE = LEVEL | {"y": "sin(0.5*t)*2", "z": "sin(t)*0.25"}
BODY_HISTORY = [
    *series("body_history-sphere-straight-t", SPHERE | LEVEL, "t", "0 0.5 1 2 5", 10),
    *series("body_history-sphere-r10-t", SPHERE | LEVEL | {"radius": "10"}, "t", "1 2 3", 10),
    *series("body_history-spheroid-straight-t", SPHEROID | LEVEL, "t", "1 2 5", 10),
    *series("body_history-spheroid-swerve-t", SPHEROID | SWERVE, "t", "0.5 1 2", 10),
]

TABLES = {
    "michell": Table(michell, (*SHIP, "froude"), ("resistance", "coefficient"), 1e-12, MICHELL),
    "start": Table(start, (*SHIP, "speed", "ramp", "t"), ("wave", "inertia", "resistance"), 1e-10, START),
    "turn": Table(turn, (*SHIP, "speed", "radius"), ("thickness", "yaw"), 1e-10, TURN),
    "pressure": Table(
        pressure,
        ("load", "width", "g", "rho", "speed", "acceleration", "t", "x"),
        ("elevation", "drag"),
        1e-12,
        PRESSURE,
    ),
    "body": Table(
        body, ("a", "b", "depth", "g", "rho", "radius", "speed"), ("resistance", "side", "lift"), 1e-12, BODY
    ),
    "body_history": Table(
        body_history,
        ("a", "b", "depth", "g", "rho", "radius", "speed", "y", "z", "t"),
        ("resistance", "side", "lift", "induced_resistance", "induced_side", "induced_lift"),
        1e-10,
        BODY_HISTORY,
    ),
}


def agreement(text: str, value: float, error: float) -> int:
    """The last significant digit of `text` in which `value` is within one unit of it."""
    printed = Decimal(text)
    gap, count = abs(Decimal(value) - printed), len(printed.as_tuple().digits)
    # A zero is exact. Any other value has been rounded.
    rounding = Decimal(5).scaleb(printed.adjusted() - count) if printed else 0
    if not (gap.is_finite() and float(gap - rounding) <= error):
        raise Unconfirmed(f"the reference has {text}, and the fast solver {value!r} +/- {error:.1e}")
    if not printed:
        return MOST_AGREED
    places = range(1, min(count, MOST_AGREED) + 1)
    agreed = sum(gap <= Decimal(1).scaleb(printed.adjusted() - place + 1) for place in places)
    if agreed < FEWEST_AGREED:
        raise Unconfirmed(f"the fast solver's {value!r} confirms only {agreed} digits of {text}")
    return agreed


def confirm(table: Table, row: Row) -> int:
    """To how many digits the fast solver agrees with every value of a row."""
    with warnings.catch_warnings():
        # Each value is judged by its own error estimate, whether or not that meets the tolerance.
        warnings.filterwarnings("ignore", ".* the tolerance", wakeproof.TheoryWarning)
        (fast,) = table.solve(row, tol=table.tolerance).rows()
    counts = []
    for name in table.values:
        try:
            counts.append(agreement(row[name], fast[name], fast.get(f"{name}_error", fast["error"])))
        except Unconfirmed as reason:
            raise Unconfirmed(f"{row['case']}, {name}: {reason}") from None
    return min(counts)


def compute(table: Table, case: Case) -> Row:
    (precise,) = table.solve(case.inputs, digits=case.digits).rows()
    if precise["digits"] < case.digits:
        raise Unconfirmed(f"{case.name}: the reference earns {precise['digits']} digits of {case.digits}")
    row = {"case": case.name, **case.inputs, **pick(precise, *table.values)}
    return row | {"digits": str(case.digits), "digits_agreed": str(confirm(table, row))}


def write(table: Table, path: Path) -> None:
    # The file is not opened until every row is confirmed.
    rows = [compute(table, case) for case in table.cases]
    with path.open("w", encoding="ascii", newline="") as file:
        writer = csv.DictWriter(file, table.header, lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "solvers", nargs="*", metavar="SOLVER", help=f"any of {', '.join(TABLES)}; all by default"
    )
    solvers = parser.parse_args(arguments).solvers or list(TABLES)
    if unknown := set(solvers) - set(TABLES):
        parser.error(f"there is no solver '{min(unknown)}'; choose from {', '.join(TABLES)}")
    status = 0
    for solver in solvers:
        path = FOLDER / f"{solver}.csv"
        try:
            write(TABLES[solver], path)
        except Unconfirmed as reason:
            print(f"{path} is not written: {reason}", file=sys.stderr)
            status = 1
        else:
            print(f"{path}: {len(TABLES[solver].cases)} rows", flush=True)
    return status


if __name__ == "__main__":
    sys.exit(main())
