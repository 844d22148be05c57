"""Files that could pass for another hull, or another unit."""

import io
import json

import numpy as np
import openpyxl
import pytest
import trimesh
from hypothesis import given, settings
from hypothesis import strategies as st

from wakeproof import Hull, InputError, TheoryWarning, michell, particulars, read_hull, start
from wakeproof.reading.hull_files.polygons import triangulated
from wakeproof.reading.units import factor, speeds_without_unit

pytestmark = pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")
X, Z = np.linspace(0, 20, 21), np.linspace(0, 1, 5)


def breadth(x, z):
    """Parallel from the transom to midships, so that a rake of the transom takes no sources away."""
    return (1 - (np.clip(x, 10, None) / 10 - 1) ** 2) * (1 - (1 - z) ** 2)


def table(x=X, z=Z, y=None, corner="x\\z"):
    y = breadth(x[:, None], z) if y is None else y
    return "\n".join(",".join(map(str, row)) for row in [[corner, *z], *np.column_stack([x, y])])


def side(x, z, y):
    points = np.stack(np.broadcast_arrays(x, y, z), axis=-1)
    a, b, c, d = points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]
    return np.concatenate([np.stack(corners, axis=2).reshape(-1, 3, 3) for corners in ((a, b, c), (a, c, d))])


def stl(triangles, kind="stl"):
    return trimesh.Trimesh(**trimesh.triangles.to_kwargs(triangles), process=False).export(file_type=kind)


@pytest.fixture
def read(tmp_path):
    def read(content, name="hull.csv", **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_hull(tmp_path / name, **options)

    return read


def resistance(hull):
    return michell(hull, speed=3)["resistance"][0]


def padded(*stations):
    return table(np.append(stations, X), y=np.pad(breadth(X[:, None], Z), ((len(stations), 0), (0, 0))))


def test_zeros_behind_a_transom_change_nothing(read):
    plain = resistance(read(table()))
    for text in (padded(-0.05), padded(-3, -2, -1e-6), padded(-0.2)):
        hull = read(text)
        assert resistance(hull) == pytest.approx(plain, rel=1e-9)
        assert "transom" in " ".join(hull.source.assumptions)
    with pytest.raises(InputError, match="--stern open"):
        read(padded(-1))
    assert resistance(read(padded(-1), stern="open")) == pytest.approx(plain, rel=1e-9)
    closed = resistance(read(table(), stern="closed"))
    assert closed == pytest.approx(resistance(read(padded(-0.002), stern="closed")), rel=1e-3)
    assert closed > 5 * plain


@pytest.mark.parametrize(("rake", "has_face"), [(-1.2, False), (0.4, False), (-0.5, True), (1.5, True)])
def test_a_raked_transom_is_open(read, rake, has_face):
    z = np.linspace(0, 1, 21)
    x = np.linspace(0, 20, 41)[:, None] + np.outer(np.arange(41) == 0, rake * z - max(rake, 0))
    y = breadth(x, z)
    face = [side(x[[0, 0]], z, y[[0, 0]] * [[0], [1]])] * has_face
    hull = read(stl(np.concatenate([side(x, z, y), *face])), "hull.stl", waterline=1)
    fine = np.linspace(0, 20, 41)
    assert resistance(hull) == pytest.approx(resistance(read(table(fine, z))), rel=0.03)


def test_a_round_stern_and_a_rising_bottom_are_no_transoms(read):
    x, z = np.append(1 - np.cos(np.linspace(0, np.pi / 2, 30)), np.linspace(2, 20, 19))[:, None], Z
    round_stern = side(x, z, breadth(x, z) * np.sqrt(1 - np.clip(1 - x, 0, 1) ** 2))
    half = [(4 * (1 - z), 1, z) for z in (0, 1)] + [(x, y, z) for z in (0, 1) for x, y in ((14, 1), (20, 0))]
    barge = trimesh.convex.convex_hull([*half, *((x, -y, z) for x, y, z in half)]).triangles
    for triangles in (round_stern, barge):
        assert "transom" not in " ".join(read(stl(triangles), "hull.stl", waterline=0.99).source.assumptions)


@pytest.mark.parametrize(("first", "corner"), [(1, ""), (0, "Station and waterline")])
def test_numbered_waterlines_are_not_heights(read, first, corner):
    text = table(z=first + np.arange(5), y=breadth(X[:, None], Z), corner=corner)
    with pytest.raises(InputError, match="--draught"):
        read(text, length=20)
    assert particulars(read(text, length=20, beam=2, draught=1))["volume"] == pytest.approx(200 / 9, rel=2e-3)


def test_a_table_that_begins_above_the_keel(read):
    text = table(z=Z[1:])
    with pytest.raises(InputError, match="--keel 0"):
        read(text)
    assert particulars(read(text, keel=0))["volume"] == pytest.approx(200 / 9, rel=2e-3)
    assert float(read(text, keel=0.25).draught) == 0.75
    with pytest.raises(InputError, match="does not fit"):
        read(text, keel=0.5)


def workbook(change):
    book = openpyxl.Workbook()
    for row in [["x\\z", 0, 1, 2], [0, 0, 0, 0], [5, 1, 1, 1], [10, 1, 1, 1], [15, 0, 0, 0]]:
        book.active.append(row)
    change(book)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def hide(book):
    book.create_sheet("Notes").append(["See the other sheet"])
    book.active = 1
    book.worksheets[0].sheet_state = "hidden"


def test_merged_cells_and_hidden_sheets(read):
    plain = read(workbook(lambda book: None), "hull.xlsx").offsets.half_breadth
    for change in (lambda book: book.active.merge_cells("B3:D4"), hide):
        assert np.array_equal(read(workbook(change), "hull.xlsx").offsets.half_breadth, plain)


def test_a_crack_is_bridged_and_normals_are_not_read(read, capfd):
    x = X[:, None]
    halves = [side(x, z, breadth(x, z)) for z in (np.linspace(0, 0.5, 9), np.linspace(0.51, 1, 9))]
    lines = stl(np.concatenate(halves), "stl_ascii").split("\n")
    lines[1] = "facet normal -1.#IND00e+000 -1.#IND00e+000 -1.#IND00e+000"
    hull = read("\n".join(lines), "hull.stl", waterline=1)
    assert hull.source.volume == pytest.approx(200 / 9, rel=3e-3)
    assert "crack" in " ".join(hull.source.assumptions) and not capfd.readouterr().err


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(st.floats(0.1, 1), min_size=4, max_size=12))
def test_the_triangles_of_a_star_cover_it_once(radii):
    corners = np.array(radii) * np.exp(2j * np.pi * np.arange(len(radii)) / len(radii))
    a, b, c = triangulated(np.column_stack([corners.real, corners.real, corners.imag])[None]).transpose(
        1, 0, 2
    )
    shoelace = (corners.conj() * np.roll(corners, -1)).imag.sum() / 2
    assert np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2 == pytest.approx(2**0.5 * shoelace)


def test_a_coarse_table_shows_few_digits_and_warns(read):
    hull = read(table(X[::5], Z[::2]))
    with pytest.warns(TheoryWarning, match="too coarse"):
        result = michell(hull, froude=0.12)
    shown = dict(zip(result.columns, result.cells()[0], strict=True))["resistance"]
    assert sum(map(str.isdigit, shown.partition("e")[0])) == 1
    assert len(repr(result.rows()[0]["resistance"])) > 10


def test_units():
    sizes = [
        float(factor(unit, "speed", 9.81, "")) for unit in ("kts", "km/h", "m s⁻¹", "ft/sec", "MPH", "-")
    ]
    assert sizes == pytest.approx([0.514444, 1 / 3.6, 1, 0.3048, 0.44704, 1], rel=1e-6)
    assert factor("ft/s", "speed", 32.2, "") == 1
    assert speeds_without_unit("9,18 kn,1:2:1m/s", 9.81) == "463/100,463/50,1:2:1"
    for unit, g in (("furlongs", 9.81), ("s", 9.81), ("kn", 1)):
        with pytest.raises(InputError, match=unit):
            factor(unit, "speed", g, "")


def test_a_speed_in_knots_on_the_command_line(run):
    done = run(
        "michell",
        "--hull",
        "wigley",
        "--length",
        "100",
        "--beam",
        "10",
        "--draught",
        "6",
        "--speed",
        "18kn",
        "--json",
    )
    assert json.loads(done.stdout)["rows"][0]["speed"] == pytest.approx(9.26)


def test_a_row_of_formulas_that_were_never_calculated(read):
    with pytest.raises(InputError, match=r"line 6.*no stored value"):
        read(workbook(lambda book: book.active.append(["=A5+5", "=B5", "=C5", "=D5"])), "hull.xlsx")


def test_a_unit_on_the_second_line_of_a_title(read):
    rows = [f"{x},{breadth(x, z)},{z}" for x in X for z in Z]
    hull = read("\r\n".join(['"x\n(ft)","y\n(ft)","z\n(ft)"', *rows]))
    assert float(hull.length) == pytest.approx(20 * 0.3048)


def test_a_record_in_other_units_with_a_note_of_two_lines(tmp_path):
    hull, found = Hull("wigley", length=1, beam=0.1, draught=0.0625), []
    for titles, time, speed in (("t (s),speed (m/s)", 1, 1), ("t (ms),speed (km/h)", 1000, 3.6)):
        rows = [f'{n * time},{min(n, 3) * speed / 3},"a note\nof two lines"' for n in range(6)]
        (tmp_path / "record.csv").write_text("\n".join([f"{titles},remark", *rows]))
        found.append(start(hull, None, [2], speed_record=tmp_path / "record.csv")["resistance"][0])
    assert found[1] == pytest.approx(found[0], rel=1e-9)
