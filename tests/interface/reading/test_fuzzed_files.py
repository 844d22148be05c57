"""Every reader of files gives finite numbers, or an InputError that names the file, whatever is in it."""

import gzip
import io
import re
import struct
import warnings
import zipfile

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from wakeproof import Hull, InputError, TheoryWarning, compare, particulars, read_hull
from wakeproof.api.body import read_body
from wakeproof.reading.records import by_samples, recorded_motion
from wakeproof.reading.tracks import read_track

INSTANTS = np.array([0.25, 1.0])
WIGLEY = Hull("wigley", 1, 0.1, 0.0625)


def hull(path, **options):
    found = read_hull(path, **options)
    return [*found.offsets.half_breadth.ravel(), found.volume, particulars(found)["wetted_area"]]


def record(path):
    motion, _ = recorded_motion(path, INSTANTS)
    return [motion.speed(INSTANTS), motion.acceleration(INSTANTS)]


def track(path):
    found, _ = read_track(path, 1.0, INSTANTS)
    return found.curvature(found.grid(found.end))


def singularities(path):
    return [[*map(float, point.place), float(point.source)] for point in read_body(None, None, path).points]


def body_motion(path):
    coordinates, _ = by_samples(path, 1.0)
    return [coordinates(INSTANTS, order) for order in range(3)]


def results(path):
    return [error or 0 for error in compare("michell", path, hull=WIGLEY)["relative_error"]]


def breadth(x, z):
    return round(1.5 * (1 - (x / 10 - 1) ** 2) * (0.2 + z * (2 - z)), 4)


X, Z = (0, 5, 10, 15, 20), (0, 0.4, 0.8)
CORNERS = [(-10, 0, 0), (0, 1, 0), (10, 0, 0), (0, -1, 0), (0, 0, -1)]
FACES = [(i, (i + 1) % 4, 4) for i in range(4)]


def section(x):
    return [[x, 3, f"sec{x}"], *([breadth(x, z), z] for z in (x / 100, 0.4, 0.8))]


def facet(face):
    corners = [["vertex", *CORNERS[i]] for i in face]
    return [["facet", "normal", 0, 0, 0], ["outer", "loop"], *corners, ["endloop"], ["endfacet"]]


def column(*values):
    return [[value] for value in values]


PANELS = [(0, 1, 4, 4), (1, 2, 4, 4)]
NODES = [[i, *corner] for i, corner in enumerate(CORNERS, 1)]
NET = [[x, y * (z + 1), z] for z in (-1, 0) for x, y in ((-10, 0), (0, 2), (10, 0))]
DECK = [
    *column(0, 0, 0, 0, 0, 1, 9.81, 1025, 1.19, 10, 50, 1.2, 14, 0, 0, 1, 5, 3, 5, 3, 3),
    [1, 0, 0],
    ["#", "Offsets"],
    *([breadth(x, z) for z in Z] for x in X),
    *column(10, 20, 1, 0, 0, 3),
    [1, 0, 0],
]

# The reader, the file's suffix, and rows that it accepts.
SAMPLES = {
    "matrix": (hull, "csv", [["x\\z", *Z], *([x, *(breadth(x, z) for z in Z)] for x in X)]),
    "named matrix": (
        lambda path, **options: hull(path, **{"length": 20, "draught": 1} | options),
        "csv",
        [["Station", "WL0", "WL1", "WL2"], *([x // 5, *(breadth(x, z) or "-" for z in Z)] for x in X)],
    ),
    "list": (hull, "csv", [["x (m)", "y (m)", "z (m)"], *([x, breadth(x, z), z] for x in X for z in Z)]),
    "bare list": (hull, "csv", [[x, breadth(x, z), z] for x in X for z in Z]),
    "sections": (hull, "csv", [row for x in X for row in section(x)]),
    "obj": (hull, "obj", [*(["v", *corner] for corner in CORNERS), *(["f", *np.add(f, 1)] for f in FACES)]),
    "stl": (hull, "stl", [["solid"], *(row for face in FACES for row in facet(face)), ["endsolid"]]),
    "wamit": (hull, "gdf", [["hull"], [1, 9.81], [0, 1], [2], *(CORNERS[i] for p in PANELS for i in p)]),
    "patches": (
        hull,
        "gdf",
        [["hull"], [1, 9.81], [0, 1], [1, 1], [2, 1], [2, 2], [0, 0, 1, 2, 2], [0, 0, 1, 1], *NET],
    ),
    "nemoh": (hull, "dat", [[2, 1], *NODES, [0] * 4, *np.add(PANELS, 1).tolist(), [0] * 4]),
    "pdstrip": (
        hull,
        "out",
        [[5, "T", 1], *(row for x in X for row in ([x, 3, 0], [breadth(x, z) for z in Z], Z))],
    ),
    "michlet": (hull, "mlt", DECK),
    "record": (record, "csv", [["t (s)", "U"], *([t / 2, min(t / 4, 1)] for t in range(7))]),
    "track": (track, "csv", [["time", "x", "y"], *([t / 2, t / 2, t * t / 100] for t in range(7))]),
    "singularities": (
        singularities,
        "csv",
        [["x", "y", "z", "source", "mode"], [3, 0, 0, 0.3, 1], [-3, 0, 0, -0.3, 1]],
    ),
    "body motion": (body_motion, "csv", [["t", "x", "pitch (deg)"], *([t / 2, t, t * t] for t in range(7))]),
    "results": (results, "csv", [["Fn", "Rw (N)"], [0.3, 0.1406], [0.4, 0.319], [0.5, 0.824]]),
}
HULLS = ["matrix", "named matrix", "list", "bare list", "sections", "obj", "stl"]
HULLS += ["wamit", "patches", "nemoh", "pdstrip", "michlet"]

ODD_CELLS = """
    0 -0 1 -1 2 3 0.5 100 1e-9 1e9 1e29 -1e29 1e-29 1e-300 5e-324 1e308 1e999 1e-9999 0e9999
    nan inf -inf NA #DIV/0! - . , ; " ' ( ) 1,5 1.234,5 1,234 1D3 ٣ ² ½ 1/0 1_0 0x1F =A1 # %
    x y z t x/L z/T y/(B/2) depth breadth station WL AP FP keel (mm) x=1 f v endfacet
"""
CELLS = st.sampled_from(
    [*ODD_CELLS.split(), "", " ", "\t", "\n", "\0", "9" * 5000, "0." + "0" * 400 + "1", "Station 3", "1 2"]
)
PLACES = st.integers(0, 39)
KINDS = "cell cell cell insert shorten drop repeat swap cut row column narrow scale turn"
CHANGES = st.lists(st.tuples(st.sampled_from(KINDS.split()), PLACES, PLACES, CELLS), min_size=1, max_size=3)
NUMBERS = st.sampled_from([1e-30, 1e-6, 0.4, 1, 20, 1e30])
CHOICES = "units=same units=m,mm,ft breadths=full axes=xyz axes=xzy x_axis=aft z_axis=up z_axis=down rows=waterlines"
OPTIONS = st.lists(
    st.tuples(st.sampled_from(["length", "beam", "draught", "scale", "waterline", "centreline"]), NUMBERS)
    | st.tuples(st.sampled_from(["stations", "heights"]), st.sampled_from(["even", "0:2:1", "4:0:-1", "1"]))
    | st.sampled_from([("stretch", True), *(choice.split("=") for choice in CHOICES.split())]),
    max_size=4,
).map(dict)


def changed(rows, changes):
    rows = [list(row) for row in rows]
    for kind, i, j, cell in changes:
        if not rows:
            break
        row, other = rows[i := i % len(rows)], j % len(rows)
        j %= len(row) or 1
        match kind:
            case "cell":
                row[j : j + 1] = [cell]
            case "insert":
                row.insert(j, cell)
            case "shorten":
                del row[j:]
            case "drop":
                del rows[i]
            case "repeat":
                rows.insert(other, list(row))
            case "swap":
                rows[i], rows[other] = rows[other], row
            case "cut":
                del rows[i:]
            case "row":
                rows.insert(i, [cell] * (j + 1))
            case "column":
                rows[1:] = [[*row[:j], cell, *row[j + 1 :]] for row in rows[1:]]
            case "narrow":
                rows = [row[:j] + row[j + 1 :] for row in rows]
            case "scale":
                power = (-320, -200, -100, -25, -8, 8, 25)[i % 7]
                rows = [
                    [f"{c}e{power}" if k == j and not isinstance(c, str) else c for k, c in enumerate(row)]
                    for row in rows
                ]
            case "turn":
                rows = [list(column) for column in zip(*rows, strict=False)]
    return rows


def as_text(rows, suffix, delimiter=","):
    return "\n".join((delimiter if suffix == "csv" else " ").join(map(str, row)) for row in rows).encode()


def as_workbook(rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append([cell.replace("\0", "") if isinstance(cell, str) else cell for cell in row])
    book.save(data)
    return data.getvalue()


def spliced(data, splices):
    for place, length, insert in splices:
        place = place * len(data) // 1000
        data = data[:place] + insert + data[place + length :]
    return data


SPLICES = st.lists(
    st.tuples(st.integers(0, 1000), st.integers(0, 6), st.binary(max_size=4) | CELLS.map(str.encode)),
    min_size=1,
    max_size=3,
)


def share(part):
    """Of the profile's examples, so that `make fuzz` scales every test alike."""
    count = max(1, round(part * settings.default.max_examples))
    return settings(max_examples=count, suppress_health_check=[HealthCheck.too_slow])


@pytest.fixture(scope="module")
def attempt(tmp_path_factory, no_hang):
    folder = tmp_path_factory.mktemp("fuzz")

    def attempt(name, data, **options):
        """Whether the file was accepted."""
        reader, suffix, _ = SAMPLES[name]
        (path := folder / f"sample.{suffix}").write_bytes(data)
        with no_hang(), warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            warnings.simplefilter("ignore", TheoryWarning)
            try:
                assert np.isfinite(reader(path, **options)).all()
            except InputError as error:
                assert path.name in str(error) or re.search("the (record|track)'s end", str(error))
                assert len(str(error)) < 700
                return False
        return True

    return attempt


@pytest.mark.parametrize("name", SAMPLES)
def test_the_samples_are_accepted_before_they_are_damaged(attempt, name):
    _, suffix, rows = SAMPLES[name]
    assert attempt(name, as_text(rows, suffix))


@pytest.mark.parametrize("name", SAMPLES)
@share(0.25)
@given(changes=CHANGES, delimiter=st.sampled_from([",", ";", "\t", " ", "  "]))
def test_damaged_cells_and_rows(attempt, name, changes, delimiter):
    _, suffix, rows = SAMPLES[name]
    attempt(name, as_text(changed(rows, changes), suffix, delimiter))


@share(0.5)
@given(name=st.sampled_from(HULLS), changes=st.just([]) | CHANGES, options=OPTIONS)
def test_hulls_with_any_options(attempt, name, changes, options):
    _, suffix, rows = SAMPLES[name]
    attempt(name, as_text(changed(rows, changes), suffix), **options)


@share(1)
@given(
    name=st.sampled_from(list(SAMPLES)),
    splices=SPLICES,
    packing=st.sampled_from([bytes, bytes, gzip.compress, lambda data: data.decode().encode("utf-16")]),
)
def test_damaged_bytes(attempt, name, splices, packing):
    _, suffix, rows = SAMPLES[name]
    attempt(name, spliced(packing(as_text(rows, suffix)), splices))


@share(1)
@given(
    name=st.sampled_from(list(SAMPLES)),
    data=st.binary(max_size=100)
    | st.text(max_size=60).map(str.encode)
    | st.lists(st.lists(CELLS | st.integers(0, 3), max_size=5), max_size=9).map(
        lambda rows: as_text(rows, "csv")
    ),
)
def test_any_content(attempt, name, data):
    attempt(name, data)


@pytest.mark.parametrize(
    ("name", "before", "after", "accepted"),
    [
        ("obj", "v -10 0 0", "v -10", False),
        ("obj", "v -10 0 0", "v " + "1" * 200_000 + "x 0 0", False),
        ("obj", "f 1 2 5", "f 1 2 00", False),
        ("obj", "f 1 2 5", "f 1 2 -6", False),
        ("obj", "f 1 2 5", "f 1 2 -" + "9" * 5000, False),
        ("sections", "0,3,sec0", "0," + "9" * 5000, False),
        ("record", "1.0,", "9" * 100_000 + "x,", False),
        ("record", "t (s)", "a (" * 100_000 + "\nt (s)", True),
        ("record", "t (s)", "a" + " " * 100_000 + "b\nt (s)", True),
        (
            "matrix",
            "\n0,",
            "\nx,1,2,3" * 3000 + "".join(f"\n{x},0,0,0" for x in range(-3000, 0)) + "\n0,",
            False,
        ),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_rare_damage(attempt, name, before, after, accepted):
    _, suffix, rows = SAMPLES[name]
    text = as_text(rows, suffix).decode()
    assert before in text
    assert attempt(name, text.replace(before, after, 1).encode()) == accepted


@pytest.mark.parametrize("name", ["matrix", "list", "sections"])
def test_a_hull_of_no_usable_size(attempt, name):
    _, suffix, rows = SAMPLES[name]
    assert not attempt(name, as_text(changed(rows, [("scale", 0, 0, "")]), suffix))
    assert not attempt(name, as_text(rows, suffix), length=1e30, scale=1e30, stretch=True)


@share(0.2)
@given(
    changes=st.lists(st.tuples(st.integers(0, 35), st.floats(width=32)), max_size=3),
    count=st.sampled_from([4, 4, 4, 0, 5, 2**32 - 1]),
)
def test_damaged_binary_meshes(attempt, changes, count):
    values = np.array([CORNERS[i] for face in FACES for i in face], "<f4").ravel()
    for place, value in changes:
        values[place] = value
    facets = b"".join(bytes(12) + corners.tobytes() + bytes(2) for corners in values.reshape(-1, 9))
    attempt("stl", bytes(80) + struct.pack("<I", count) + facets)


@pytest.fixture(scope="module")
def cad_files(tmp_path_factory):
    try:
        import gmsh
    except (ImportError, OSError):
        pytest.skip("needs the extra cad")
    paths = [tmp_path_factory.mktemp("cad") / name for name in ("hull.iges", "hull.step")]
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.model.occ.addBezierSurface([gmsh.model.occ.addPoint(*point) for point in NET], 3)
    gmsh.model.occ.synchronize()
    for path in paths:
        gmsh.write(str(path))
    gmsh.finalize()
    return [path.read_bytes() for path in paths]


@settings(share(0.03), phases=[Phase.generate])
@given(
    kind=st.integers(0, 1),
    changes=st.lists(st.tuples(st.integers(0, 999), st.sampled_from(b"09-,;#E")), max_size=4),
)
def test_damaged_cad_files(attempt, cad_files, kind, changes):
    """Characters are replaced, so that IGES keeps its columns and the kernel is reached."""
    data = spliced(cad_files[kind], [(place, 1, bytes([byte])) for place, byte in changes])
    assert attempt("wamit", data) or changes


@share(0.2)
@given(name=st.sampled_from(["matrix", "sections", "record"]), changes=CHANGES, splices=st.just([]) | SPLICES)
def test_damaged_workbooks(attempt, name, changes, splices):
    with (
        zipfile.ZipFile(io.BytesIO(as_workbook(changed(SAMPLES[name][2], changes)))) as whole,
        zipfile.ZipFile(data := io.BytesIO(), "w") as damaged,
    ):
        for member in whole.namelist():
            damaged.writestr(member, spliced(whole.read(member), splices if "sheet1" in member else []))
    attempt(name, data.getvalue())
