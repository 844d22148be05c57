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
    fewest_agreed: int = FEWEST_AGREED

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


def surroundings(row: Row) -> dict[str, Any]:
    ahead, port, starboard = row["stagger"], row["offset"], str(-Decimal(row["offset"]))
    places = {
        "1": None if port == "0" else [("0", port)],
        "2": [("0", port), (ahead, starboard)],
        "3": [("0", "0"), (ahead, port), (ahead, starboard)],
    }
    return pick(row, "water_depth", "tank_width") | {"places": places[row["hulls"]]}


def michell_tank(row: Row, **accuracy: Any) -> wakeproof.Result:
    return michell(row, **surroundings(row), **accuracy)


def wake(row: Row, **accuracy: Any) -> wakeproof.Result:
    return wakeproof.wake(hull(row), **pick(row, "x", "y", "froude", "g"), **accuracy)


def wake_free(row: Row, **accuracy: Any) -> wakeproof.Result:
    return wake(row, **surroundings(row), **accuracy)


def start(row: Row, **accuracy: Any) -> wakeproof.Result:
    ramp = None if row["ramp"] == "0" else row["ramp"]
    return wakeproof.start(hull(row), row["speed"], row["t"], ramp=ramp, **pick(row, "g", "rho"), **accuracy)


def start_tank(row: Row, **accuracy: Any) -> wakeproof.Result:
    return start(row, **pick(row, "water_depth", "tank_width"), **accuracy)


def turn(row: Row, **accuracy: Any) -> wakeproof.Result:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "yaw is reported", wakeproof.TheoryWarning)
        return wakeproof.turn(hull(row), **pick(row, "speed", "radius", "g", "rho"), **accuracy)


def turn_history(row: Row, **accuracy: Any) -> wakeproof.Result:
    path: Any = {name: None if row[name] == "inf" else row[name] for name in ("radius", "parabola")}
    return turn({**row, **path}, times=row["t"], parabola=path["parabola"], **accuracy)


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
OPEN = {"water_depth": "inf", "tank_width": "inf", "hulls": "1", "offset": "0", "stagger": "0"}
FLOOR = WIGLEY | OPEN | {"water_depth": "0.2"}
WALLS = WIGLEY | OPEN | {"tank_width": "1"}
CANAL = FLOOR | {"tank_width": "1"}
CATAMARAN = WIGLEY | OPEN | {"hulls": "2", "offset": "0.2"}
STAGGERED = CANAL | ASYMMETRIC | {"hulls": "2", "offset": "0.2", "stagger": "-0.4"}
TRIMARAN = WIGLEY | OPEN | {"hulls": "3", "offset": "0.3", "stagger": "-0.5"}
MICHELL_TANK = [
    *series("michell_tank-floor-fr", FLOOR, "froude", "0.30 0.40 0.50 0.80", 15),
    *series("michell_tank-walls-fr", WALLS, "froude", "0.30 0.40 0.50", 15),
    *series("michell_tank-canal-fr", CANAL, "froude", "0.30 0.40 0.50 0.80", 15),
    *series("michell_tank-off-centre-fr", CANAL | {"offset": "0.2"}, "froude", "0.30 0.50", 15),
    *series("michell_tank-catamaran-fr", CATAMARAN, "froude", "0.30 0.40 0.50", 15),
    *series("michell_tank-staggered-fr", STAGGERED, "froude", "0.30 0.50", 15),
    *series("michell_tank-trimaran-fr", TRIMARAN, "froude", "0.30 0.50", 15),
]
SLOW, QUICK = {"froude": "0.3"}, {"froude": "0.5"}
WAKE = [
    *series("wake-wigley-fr0.3-y0-x", WIGLEY | SLOW | {"y": "0"}, "x", "-2 -0.4 0 0.4 1", 12),
    *series("wake-wigley-fr0.3-y0.3-x", WIGLEY | SLOW | {"y": "0.3"}, "x", "-5 -2 0 0.4", 12),
    *series("wake-asymmetric-fr0.5-y0.5-x", ASYMMETRIC | QUICK | {"y": "0.5"}, "x", "-3 -1 0", 12),
]
CUT = {"y": "0.35"}
WAKE_FREE = [
    *series("wake_free-open-x", WIGLEY | OPEN | SLOW | {"y": "0.3"}, "x", "-5 -2", 12),
    *series("wake_free-floor-x", FLOOR | SLOW | CUT, "x", "-4 -2", 12),
    *series("wake_free-supercritical-x", FLOOR | QUICK | CUT, "x", "-4 -2", 12),
    *series("wake_free-canal-x", CANAL | SLOW | CUT, "x", "-4 -2", 12),
    *series("wake_free-catamaran-x", CATAMARAN | QUICK | {"y": "0.5"}, "x", "-4 -2", 12),
]
START = [
    *series("start-wehausen-impulsive-t", WEHAUSEN | {"speed": "6.32", "ramp": "0"}, "t", "2 12", 10),
    *series("start-wehausen-ramp-t", WEHAUSEN | {"speed": "6.32", "ramp": "7.4"}, "t", "0 5 12", 10),
    *series("start-wigley-impulsive-t", WIGLEY | {"speed": "1", "ramp": "0"}, "t", "0.25 0.5 2", 10),
    *series("start-wigley-ramp-t", WIGLEY | {"speed": "1", "ramp": "2"}, "t", "0 1.5 3", 10),
]
RAMP = WIGLEY | {"water_depth": "0.2", "tank_width": "1", "speed": "1", "ramp": "2"}
START_TANK = [
    *series("start_tank-floor-t", RAMP | {"tank_width": "inf"}, "t", "0 3", 9),
    *series("start_tank-walls-t", RAMP | {"water_depth": "inf"}, "t", "0 3", 9),
    *series("start_tank-canal-t", RAMP, "t", "1.5 3", 9),
    *series("start_tank-supercritical-t", RAMP | {"speed": "1.8", "ramp": "0"}, "t", "1", 9),
]
TURN = [
    *series("turn-wigley-c1.2-r", WIGLEY | {"speed": "1.2"}, "radius", "1 2 3 5 10", 10),
    *series("turn-wigley-c1.6-r", WIGLEY | {"speed": "1.6"}, "radius", "1 3 10", 10),
    *series("turn-strut-c1.2-r", STRUT | {"speed": "1.2"}, "radius", "1 3 10", 10),
]
TURNING = ("thickness", "yaw", "inertia")
TURN_ASYMMETRIC = [
    *series("turn_asymmetric-c1.2-r", ASYMMETRIC | {"speed": "1.2"}, "radius", "1 3 10", 8),
    *series("turn_asymmetric-c1.6-r", ASYMMETRIC | {"speed": "1.6"}, "radius", "3", 8),
]
CIRCLE = {"speed": "1.2", "radius": "3", "parabola": "inf"}
PARABOLA = {"speed": "1.2", "radius": "inf", "parabola": "1"}
TURN_HISTORY = [
    *series("turn_history-wigley-r3-t", WIGLEY | CIRCLE, "t", "0.25 1 4", 8),
    *series("turn_history-wigley-a1-t", WIGLEY | PARABOLA, "t", "0.5 1", 8),
    *series("turn_history-asymmetric-a1-t", ASYMMETRIC | PARABOLA, "t", "0.5", 8),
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
    "michell_tank": Table(
        michell_tank, (*SHIP, *OPEN, "froude"), ("resistance", "coefficient"), 1e-12, MICHELL_TANK
    ),
    "wake": Table(wake, (*SHIP[:-1], "froude", "y", "x"), ("elevation",), 1e-11, WAKE),
    "wake_free": Table(wake_free, (*SHIP[:-1], *OPEN, "froude", "y", "x"), ("free",), 1e-11, WAKE_FREE),
    "start": Table(start, (*SHIP, "speed", "ramp", "t"), ("wave", "inertia", "resistance"), 1e-10, START),
    "start_tank": Table(
        start_tank,
        (*SHIP, "water_depth", "tank_width", "speed", "ramp", "t"),
        ("wave", "inertia", "resistance"),
        1e-10,
        START_TANK,
    ),
    "turn": Table(turn, (*SHIP, "speed", "radius"), ("thickness", "yaw"), 1e-10, TURN),
    # The fast solver has fewer digits for these two.
    "turn_asymmetric": Table(turn, (*SHIP, "speed", "radius"), TURNING, 1e-7, TURN_ASYMMETRIC, 6),
    "turn_history": Table(turn_history, (*SHIP, *CIRCLE, "t"), TURNING, 1e-5, TURN_HISTORY, 5),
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


def agreement(text: str, value: float, error: float, fewest: int = FEWEST_AGREED) -> int:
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
    if agreed < fewest:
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
            error = fast.get(f"{name}_error", fast["error"])
            counts.append(agreement(row[name], fast[name], error, table.fewest_agreed))
        except Unconfirmed as reason:
            raise Unconfirmed(f"{row['case']}, {name}: {reason}") from None
    return min(counts)


def compute(table: Table, case: Case) -> Row:
    (precise,) = table.solve(case.inputs, digits=case.digits).rows()
    if precise["digits"] < case.digits:
        raise Unconfirmed(f"{case.name}: the reference earns {precise['digits']} digits of {case.digits}")
    row = {"case": case.name, **pick(case.inputs, *table.inputs), **pick(precise, *table.values)}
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
