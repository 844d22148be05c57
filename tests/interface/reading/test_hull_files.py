"""Tables, lists and sections of one hull, which has a transom and is alike neither end to end nor top to bottom."""

import gzip
import io
from contextlib import suppress

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import dblquad

from wakeproof import InputError, particulars, read_hull

pytestmark = pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")


def breadth(x, z):
    return 5 * (1 - ((x - 40) / 60) ** 2) * (1 - (1 - z / 6) ** 2)


X, Z = np.array([0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100.0]), np.array([0, 1.5, 3, 4.5, 6])
Y = breadth(X[:, None], Z).round(4)
POINTS = [(x, Y[i, j], z) for i, x in enumerate(X) for j, z in enumerate(Z)]
SIZE = {"length": 100, "beam": 10, "draught": 6}
SPAN = {"length": 100, "draught": 6}
NAMES = [f"WL-{j}" for j in range(5)]


def text(rows, delimiter=","):
    return "".join(
        delimiter.join(cell if isinstance(cell, str) else f"{cell:.10g}" for cell in row) + "\n"
        for row in rows
    )


def matrix(corner="x", x=X, z=Z, y=Y):
    return [[corner, *z], *([label, *row] for label, row in zip(x, y, strict=True))]


def sections(heading, pair=lambda y, z: (y, z)):
    return [row for i, x in enumerate(X) for row in [*heading(i, x), *map(pair, Y[i], Z)]]


def blanked(mark):
    return matrix(y=[[value or mark for value in row] for row in Y])


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content, name="hull.csv", **options):
        content = text(content) if isinstance(content, list) else content
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_hull(tmp_path / name, **options)

    return read


def assert_is_the_hull(hull):
    table = hull.offsets
    np.testing.assert_allclose(table.x - table.x[0], X, atol=1e-9)
    np.testing.assert_allclose(table.depth, Z, atol=1e-9)
    np.testing.assert_allclose(table.half_breadth, Y[:, ::-1], atol=1e-9)


CLEAN = text(matrix())
LAYOUTS = {
    "plain": (CLEAN, {}),
    "empty corner": (matrix(""), {}),
    "zero corner": (matrix(0), {}),
    "nan corner": (matrix("nan"), {}),
    "no corner": (text([Z, *matrix()[1:]], " "), {}),
    "commented header": ("# " + text(matrix(), " "), {}),
    "two-part corner": (matrix("x\\z"), {}),
    "named heights": (matrix("x (m)", z=[f"z={z:g}" for z in Z]), {}),
    "waterlines named by height": (matrix(z=[f"WL {z:g}" for z in Z]), {}),
    "transposed": (matrix("z\\x", Z, X, Y.T), {}),
    "transposed, lone title": (matrix("Height", Z, X, Y.T), {}),
    "transposed, named": (matrix("", NAMES, [f"St {i}" for i in range(11)], Y.T), SPAN),
    "transposed, untitled": (matrix("", Z, X, Y.T), {"rows": "waterlines"}),
    "numbered": (text(matrix("", range(11), NAMES), "\t"), SPAN),
    "numbered, spaced": (text(matrix("Station", range(11), [f"WL {j}" for j in range(5)]), " "), SPAN),
    "perpendiculars": (matrix("Station", ["AP", *range(1, 10), "FP"], ["Keel", *NAMES[1:]]), SPAN),
    "number and position": (
        [[n, *row] for n, row in zip(["Station", *range(11)], matrix(), strict=True)],
        {},
    ),
    "names over heights": ([["Station", *NAMES], *matrix("z (m)", range(11))], {"length": 100}),
    "rows falling": (matrix("x", X[::-1], Z[::-1], Y[::-1, ::-1]), {}),
    "x aft": (matrix("x", 100 - X), {"x_axis": "aft"}),
    "z from the waterline": (matrix(z=Z - 6), {}),
    "z down": (matrix(z=6 - Z), {"z_axis": "down"}),
    "depths": (matrix("x \\ depth", z=6 - Z), {}),
    "port side": (matrix(y=-Y), {}),
    "normalised": (matrix("", X / 100, Z / 6, Y / 5), SIZE),
    "normalised about midships": (matrix("", X / 50 - 1, Z / 6 - 1, Y / 5), SIZE),
    "normalised breadths": (matrix(y=Y / 5), {"beam": 10}),
    "blank": (blanked(""), {}),
    "dashed": (text(blanked("-"), " "), {}),
    "blank in columns": ("".join("".join(f"{c!s:>9}" for c in row) + "\n" for row in blanked("")), {}),
    "bare": (text(Y, " "), {"stations": X, "heights": "0:6:1.5"}),
    "bare, even": (text(Y), {"stations": "even", "heights": "even", **SPAN}),
    "bare, transposed": (text(Y.T), {"stations": X, "heights": Z}),
    "bare, even and transposed": (
        text(Y.T),
        {"stations": "even", "heights": "even", "rows": "waterlines", **SPAN},
    ),
    "a title like a unit": ("CM 5, FT trials\n" + CLEAN, {}),
    "list, full breadths": (
        [["x", "breadth", "z"], *((x, 2 * y, z) for x, y, z in POINTS)],
        {"breadths": "full"},
    ),
    "only x": (matrix()[1:], {"heights": Z}),
    "only waterlines": ([NAMES, *Y], {"stations": X, "draught": 6}),
    "millimetres": (matrix("x (mm)", X * 1000, Z * 1000, Y * 1000), {}),
    "feet": (
        matrix("x", X / 0.3048, Z / 0.3048, [[f"{y / 0.3048:.14g}" for y in row] for row in Y]),
        {"units": "ft"},
    ),
    "mixed units": ([["Half-breadths in mm"], *matrix("x (m) \\ z (m)", y=Y * 1000)], {}),
    "model": (matrix("x", X / 25, Z / 25, Y / 25), {"scale": 25}),
    "similar": (matrix("x", X / 25, Z / 25, Y / 25), SIZE),
    "stretched": (matrix(y=Y / 2), {"beam": 10, "stretch": True}),
    "titles and notes": (f"Hull 7, rev 2\nLength,100\n\n# a note\n{CLEAN}\nMeasured in 1998\n", {}),
    "remarks": ([[*row, "checked" if i else "Note"] for i, row in enumerate(matrix())], {}),
    "margins": ([["", *row, ""] for row in matrix()], {}),
    "European": (("Coque n° 7\r\n" + CLEAN.translate(str.maketrans(",.", ";,"))).encode("cp1252"), {}),
    "spaced decimal commas": (CLEAN.translate(str.maketrans(",.", " ,")), {}),
    "UTF-16": (text(matrix(), "\t").replace("\n", "\r").encode("utf-16"), {}),
    "gzipped": (gzip.compress(CLEAN.encode()), {}),
    "workbook": (workbook(Notes=[["Hull 7"]], Offsets=[["Offsets"], [], *blanked(None)]), {}),
    "one sheet of two": (workbook(A=matrix(y=Y / 2), B=matrix()), {"sheet": "B"}),
    "list": ([["X", "Y", "Z"], *POINTS], {}),
    "list, bare": (text(POINTS, " "), {}),
    "list, shuffled": ([["x", "y", "z"], *np.random.default_rng(1).permutation(POINTS)], {}),
    "list, both sides": ([["x", "y", "z"], *POINTS, *((x, -y, z) for x, y, z in POINTS)], {}),
    "list, x z y": ([(x, z, y) for x, y, z in POINTS], {"axes": "xzy"}),
    "list, in words": (
        [["Half-breadth [mm]", "Station", "Waterline (m)"], *((1000 * y, x / 10, z) for x, y, z in POINTS)],
        {"length": 100},
    ),
    "list, row of units": ([["x", "y", "z"], ["m", "cm", "m"], *((x, 100 * y, z) for x, y, z in POINTS)], {}),
    "list, normalised": (
        [["hull", "station_id", "x_over_L", "z_over_T", "y_over_B2"]]
        + [("A", x / 10, x / 100, 1 - z / 6, y / 5) for x, y, z in POINTS],
        {"z_axis": "down", **SIZE},
    ),
    "list, over the length": ([["x/L", "y/L", "z/L"], *(np.array(POINTS) / 100)], {"length": 100}),
    "sections": (sections(lambda i, x: [[x, 5, f"secNo{i}"]]), {}),
    "sections, unnamed": (sections(lambda i, x: [[x, 5]]), {}),
    "sections, x alone": (text([["My hull"], [11], *sections(lambda i, x: [[x], [5]])], " "), {}),
    "sections, in words": (text(sections(lambda i, x: [[f"Station {i}  x = {x}"]]), " "), {}),
    "sections, commented": (sections(lambda i, x: [[f"# x={x}"], ["z", "y"]], lambda y, z: (z, y)), {}),
    "sections, numbered": (sections(lambda i, x: [[f"Station {i}"]]), {"length": 100}),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_hull(read, layout):
    content, options = LAYOUTS[layout]
    table = read(content, **options).offsets
    np.testing.assert_allclose(table.x - table.x[0], X, atol=1e-7)
    np.testing.assert_allclose(table.depth, Z, atol=1e-7)
    np.testing.assert_allclose(table.half_breadth, Y[:, ::-1], atol=1e-7)


@pytest.mark.parametrize(
    ("layout", "flag"),
    [
        (layout, name)
        for layout, (_, options) in LAYOUTS.items()
        for name in options
        # Without its flags each of these is a sound hull of another size, or has other flags to ask for first.
        if layout not in ("feet", "model", "similar", "stretched") and "transposed" not in layout[5:]
    ],
)
def test_what_is_left_unsaid_is_asked_for(read, layout, flag):
    content, options = LAYOUTS[layout]
    with pytest.raises(InputError, match=f"--{flag.replace('_', '-')}"):
        read(content, **{name: value for name, value in options.items() if name != flag})


def test_a_michlet_file_runs_from_the_bow(read):
    hull = read(text(Y[::-1], ", "), "hull.mlt", **SPAN)
    assert_is_the_hull(hull)
    assert any("Michlet" in words for words in hull.source.assumptions)


def test_scaling_leaves_short_decimals_exact(read):
    hull = read(LAYOUTS["numbered"][0], length=12, draught="0.7")
    assert [hull.inputs()[name] for name in SIZE] == ["12", "10", "0.7"]


def test_a_series_table_is_cut_at_the_draught(read):
    taller = text(np.column_stack([Y, Y[:, -1] * 1.01]) / 5, " ")
    options = {"stations": X / 100, "heights": [0, 0.25, 0.5, 0.75, 1, 1.5], **SIZE}
    assert_is_the_hull(read(taller, waterline=1, **options))
    with pytest.raises(InputError, match="--waterline"):
        read(taller, **options)


def test_a_waterline_between_rows_does_not_overshoot_a_chine(read):
    chined = np.outer(Y[:, -1], [0, 1, 1, 1, 1])
    hull = read(matrix(y=chined), waterline=2)
    assert hull.draught == 2
    np.testing.assert_allclose(hull.offsets.half_breadth[:, 0], Y[:, -1], rtol=1e-12)


def test_sections_with_points_of_their_own(read):
    rows = []
    for i, x in enumerate([*np.linspace(0, 50, 21), 50.0003, *np.linspace(52.5, 100, 20)]):
        heights = np.linspace(0, 7 + i / 50, 60 + i)
        rows += [
            [x, len(heights) + 1, f"s{i}"],
            [0, 0.01],
            *zip(breadth(x, heights).clip(0), heights, strict=True),
        ]
    found = particulars(read(rows, waterline=4))

    def stretch(z, x):
        along, up = (x - 40) / 60, 1 - z / 6
        return np.sqrt(1 + (along / 6 * (1 - up**2)) ** 2 + (5 / 3 * up * (1 - along**2)) ** 2)

    volume = 2 * dblquad(lambda z, x: breadth(x, z), 0, 100, 0, 4)[0]
    assert [found["volume"], found["offsets_volume"]] == pytest.approx([volume] * 2, rel=1e-3)
    assert found["wetted_area"] == pytest.approx(2 * dblquad(stretch, 0, 100, 0, 4)[0], rel=3e-3)
    assert np.diff(found.hull.offsets.x).min() > 1
    for options, message in (({}, "--waterline"), ({"waterline": 7.5}, "ends below the waterline")):
        with pytest.raises(InputError, match=message):
            read(rows, **options)


def with_cell(rows, line, column, cell):
    rows = [list(row) for row in rows]
    rows[line - 1][column - 1] = cell
    return rows


SECTIONS = LAYOUTS["sections"][0]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        (with_cell(matrix(), 4, 3, "1.2x"), {}, "line 4, column 3: '1.2x' is not a number"),
        (with_cell(matrix(), 2, 6, "nan"), {}, "line 2, column 6"),
        (with_cell(matrix(), 12, 2, "#REF!"), {}, "line 12, column 2"),
        (with_cell(matrix(), 4, 3, "1e999"), {}, "line 4, column 3: 1e999 is out of range"),
        (with_cell(matrix(), 4, 3, -1), {}, "line 4, column 3: a half-breadth cannot be negative"),
        (with_cell(matrix(), 4, 4, ""), {}, "line 4, column 4: the cell is empty"),
        (with_cell(matrix(), 4, 1, 10), {}, "line 4, column 1: 10 is repeated"),
        (with_cell(matrix(), 1, 2, "#DIV/0!"), {}, "line 1, column 2"),
        (with_cell(matrix(), 1, 3, "approx 1.5"), {}, "line 1, column 3"),
        ([*matrix(), ["Total", *Y.sum(axis=0)]], {}, "line 13, column 1: 'Total'"),
        (CLEAN + "110,0,0\n", {}, "line 13: 3 cells"),
        (with_cell([["x", "y", "z"], *POINTS], 9, 2, "n/a"), {}, "line 9, column 2"),
        ([["x", "y", "z"], *POINTS, *((x, y / 2, z) for x, y, z in POINTS)], {}, "more than one hull"),
        (with_cell(SECTIONS, 1, 1, "nan"), {}, "line 1: this is not a point"),
        (with_cell(SECTIONS, 3, 2, "x"), {}, "line 3"),
        (SECTIONS[:8] + SECTIONS[9:], {}, "line 7: the section should have 5 points, and has 4"),
        (workbook(A=with_cell(matrix(), 4, 3, "=B4*2")), {}, r"line 4, column 3: '=B4\*2'"),
        (workbook(A=matrix())[:900], {}, "damaged"),
        ("", {}, "no rows of numbers"),
        (matrix(y=0 * Y), {}, "no breadth"),
        (matrix(y=1000 * Y), {}, "--units m,mm,mm"),
        (matrix("x", 1000 * X, 1000 * Z, 1000 * Y), {}, "--units"),
        (matrix("x (ft)"), {"units": "m"}, "in ft, but --units says m"),
        (matrix("x", z=NAMES[1:], y=Y[:, 1:]), {"draught": 6}, "may or may not be the keel"),
        (CLEAN, {"draught": 4.5}, "--stretch .*--waterline"),
        (CLEAN, {"waterline": 7}, "does not cut the hull"),
        (CLEAN, {"stations": "0,1,2"}, "3 values, where the file needs 11"),
        (CLEAN, {"z_axis": "sideways"}, "up, down"),
        (CLEAN, {"draught": "inf"}, "infinite"),
        (LAYOUTS["numbered"][0], {"waterline": 3, **SPAN}, "--heights"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 60 else "",
)
def test_a_fault_is_named(read, content, options, message):
    with pytest.raises(InputError, match=message):
        read(content, **options)


@settings(max_examples=25)
@given(
    st.sampled_from([",.", ";,", ";.", "\t.", "\t,", " .", "|."]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r", "\n\n"]),
    st.sampled_from(["", "Carène n° 7\n", "# 1 2 3\n", "Exported 2020-01-02 at 10:30\n\n"]),
    st.sampled_from(["plain", "list", "sections", "dashed"]),
)
def test_any_way_of_saving_gives_the_same_hull(tmp_path_factory, marks, encoding, end, title, layout):
    content = LAYOUTS[layout][0]
    content = content.replace(" ", ",") if isinstance(content, str) else text(content)
    path = tmp_path_factory.mktemp("hull") / "saved"
    path.write_bytes(
        (title + content.translate(str.maketrans(",.", marks))).replace("\n", end).encode(encoding)
    )
    assert_is_the_hull(read_hull(path))


@given(
    st.sampled_from(sorted(name for name, (content, _) in LAYOUTS.items() if not isinstance(content, bytes))),
    st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 60), st.text('019,.;-x#\n\t "', max_size=4)), max_size=3
    ),
)
def test_a_damaged_file_never_crashes(tmp_path_factory, layout, edits):
    content, options = LAYOUTS[layout]
    content = text(content) if isinstance(content, list) else content
    for share, lost, new in edits:
        place = int(share * len(content))
        content = content[:place] + new + content[place + lost :]
    path = tmp_path_factory.mktemp("hull") / "damaged"
    path.write_text(content)
    with suppress(InputError):
        assert np.isfinite(read_hull(path, **options).offsets.half_breadth).all()


@pytest.mark.parametrize("label", ["NaN", "n/a", "#DIV/0!", ""])
def test_a_first_station_that_has_lost_its_label_is_no_header(read, root, label):
    text = (root / "examples/launch.csv").read_text().replace("\n0,", f"\n{label},")
    with pytest.raises(InputError, match=r"line 3, column 1: .* is not a position"):
        read(text, length=12, heights="0:0.9:0.15")


def test_a_second_header_without_a_label_is_an_assumption(read, root):
    heights = "WL 6\n,0,0.15,0.3,0.45,0.6,0.75,0.9"
    hull = read((root / "examples/launch.csv").read_text().replace("WL 6", heights), length=12)
    assert float(hull.draught) == 0.9
    assert "line 3 has no label" in " ".join(hull.source.assumptions)


def test_a_bad_cell_among_counted_sections_is_named(read):
    with pytest.raises(InputError, match="line 5 is not two numbers"):
        read("0,2\n0,0\n0,1\n5,2\nnan,0\n1,1\n10,2\n0,0\n0,1\n")


def test_a_hull_file_needs_a_path():
    with pytest.raises(InputError, match="by its path"):
        read_hull(None)
