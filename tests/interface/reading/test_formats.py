"""One hull, with parabolic waterlines and sections, written in other programs' formats."""

import gzip
import sys
from importlib.util import find_spec

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wakeproof import Hull, InputError, michell, read_hull
from wakeproof.reading.hull_files import cad, cad_kernel

pytestmark = pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")
needs_cad = pytest.mark.skipif(find_spec("gmsh") is None, reason="needs the extra cad")

L, B, T = 20, 2, 1
VOLUME = 4 / 9 * L * B * T
WIGLEY = Hull("wigley", L, B, T)
# The surface is a biquadratic, with these vertices; the index along x runs fastest.
NET = [
    (x, y * share, z) for share, z in ((0, -T), (1, -T / 2), (1, 0)) for x, y in ((-10, 0), (0, B), (10, 0))
]


def breadth(x, z):
    return B / 2 * (1 - (2 * x / L) ** 2) * (1 - (z / T) ** 2)


def panels(first=-10, n=8):
    x, z = np.linspace(first, 10, (10 - first) * n // 20 + 1), np.linspace(-T, 0, n + 1)
    corners = (0, 0), (0, 1), (1, 1), (1, 0)
    return np.array(
        [
            [(x[i + a], breadth(x[i + a], z[j + b]), z[j + b]) for a, b in corners]
            for i in range(len(x) - 1)
            for j in range(n)
        ]
    )


PANELS = panels()
FACETED = VOLUME * (1 - 1 / 8**2) * (1 - 1 / (4 * 8**2))  # the trapezoidal rule, on both parabolas


def lines(values, width):
    values = [f"{value:.12g}" for value in np.ravel(values)]
    return "".join(" ".join(values[i : i + width]) + "\n" for i in range(0, len(values), width))


def gdf(quads=PANELS, flags="0 1", head="1.0 9.80665", width=3):
    return f"Hull 7, L = 20\n{head}  ULEN GRAV\n{flags}  ISX ISY\n{len(quads)}\n" + lines(quads, width)


def nemoh(quads=PANELS, flag=1):
    nodes = np.column_stack([np.arange(4 * len(quads)) + 1, quads.reshape(-1, 3)])
    return f"2 {flag}\n{lines(nodes, 4)}0 0. 0. 0.\n{lines(nodes[:, 0], 4)}0 0 0 0\n"


def pdstrip(whole=False, change=lambda x, points: (points, "0")):
    text, z = f"21 {'.false.' if whole else 'T'} 1.0\n", np.linspace(-T, 0, 17)
    for x in range(-10, 11):
        points = np.column_stack([breadth(x, z), z + T])
        points, gaps = change(x, np.vstack([points[:0:-1] * (-1, 1), points]) if whole else points)
        text += f"{x} {len(points)} {gaps}\n{lines(points[:, 0], 8)}{lines(points[:, 1], 8)}"
    return text


TABLE = breadth(np.linspace(10, -10, 9)[:, None], np.linspace(-T, 0, 5))


def deck(*hulls, depth=10000, later="3\n"):
    """Without comments. A hull is its offsets, its displacement, length and draught, and its separations."""
    text = f"0\n0\n0\n0\n0\n{len(hulls)}\n9.81\n1000\n1.1\n10\n{depth}\n1.2\n14\n0\n0\n4\n6\n2\n"
    text += f"0\n512\n1\n{later}1\n1\n1\n9\n5\n3\n1,0,0\n" + "1\n" * 14 + "-1\n" + "1\n" * 4
    for offsets, *numbers in hulls:
        text += f"{offsets.strip()}\n{lines(numbers, 1)}3\n1,0,0\n" + "0\n2\n0,0\n40,0\n" * 3 + "0\n0\n"
    return text


MAIN = ("1, 1.0, 1.0, 0.0", VOLUME, L, T)
MONO = deck((*MAIN, 0, 0))


@pytest.fixture
def read(tmp_path):
    def read(content, name="hull.txt", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_hull(tmp_path / name, **options)

    return read


def assert_size(hull, volume, scale=1, within=1e-9):
    sizes = [float(size) / scale for size in (hull.length, hull.beam, hull.draught)]
    assert sizes == pytest.approx([L, B, T], rel=3e-3)
    assert hull.source.volume / scale**3 == pytest.approx(volume, rel=within)


BOTH = np.concatenate([PANELS, PANELS * (1, -1, 1)])
FIN = np.array([[(0, 1, -0.2), (0, 3, -0.2), (2, 3, -0.3), (2, 1, -0.3)]])
SAME_PANELS = {
    "one side": gdf(),
    "a quarter": gdf(panels(0), "1 1"),
    "both sides": gdf(BOTH, "0 0"),
    "both sides, flagged as one": gdf(BOTH),
    "ULEN is no scale": gdf(head="20 9.81", width=12),
    "flat patches": gdf().replace("\n64\n", "\n64 0\n"),
    "no title": gdf().partition("\n")[2],
    "dipoles": gdf() + "1\n" + lines(FIN, 3),
    "Fortran": gdf().replace("-10 0 0\n", "-1.0D+01, 2*0.\n"),
    "decimal commas": gdf().replace(".", ","),
    "packed": gzip.compress(gdf().replace("\n", "\r\n").encode("utf-16")),
    "Nemoh": nemoh(),
    "Nemoh, with counts": nemoh().replace("2 1", "2 1 256 64", 1),
    "Nemoh, both sides": nemoh(BOTH, 0),
    "Nemoh's meshing tool": f"256\n64\n{lines(PANELS, 3)}{lines(range(1, 257), 4)}",
    "with a freeboard": nemoh(np.concatenate([PANELS, PANELS * (1, 1, -0.5)])),
}


QUICK = ("a quarter", "dipoles", "Fortran", "Nemoh", "Nemoh's meshing tool")


@pytest.mark.parametrize(
    "name", [name if name in QUICK else pytest.param(name, marks=pytest.mark.slow) for name in SAME_PANELS]
)
def test_panels_are_known_by_their_content(read, name):
    assert_size(read(SAME_PANELS[name]), FACETED)


@settings(max_examples=3)
@given(width=st.integers(1, 40), scale=st.floats(0.1, 10))
def test_panels_may_be_wrapped_anywhere(tmp_path_factory, width, scale):
    (path := tmp_path_factory.mktemp("gdf") / "hull.gdf").write_text(gdf(PANELS * scale, width=width))
    assert_size(read_hull(path), FACETED, scale)


def test_a_lid_is_not_wetted(read):
    lid = np.array([[(-9, 0, -0.005), (0, 0, -0.005), (9, 0, -0.005), (0, 0.9, -0.005)]])
    areas = [read(gdf(quads)).source.wetted_area for quads in (PANELS, np.concatenate([PANELS, lid]))]
    assert areas[0] == pytest.approx(areas[1], rel=1e-12)


def test_gravity_tells_the_unit(read):
    assert_size(read(gdf(head="1 32.174")), FACETED, 0.3048)
    assert_size(read(gdf(PANELS * 1000), units="mm"), FACETED)


def test_b_splines(read):
    hull = read("\n1 9.81\n0 1\n1 1\n1 1\n3 3\n-1 -1 -1 1 1 1\n0 0 0 2 2 2\n" + lines(NET, 3))
    assert_size(hull, VOLUME, within=3e-4)


@pytest.mark.parametrize("whole", [False, True])
def test_pdstrip(read, whole):
    assert_size(read(pdstrip(whole)), VOLUME, within=2e-3)


def test_pdstrip_with_a_bulb_under_a_gap(read):
    bulb = [(0, 0), (0.1, 0.2), (0, 0.4), (0, 0.8), (0.05, 1)]
    hull = read(pdstrip(change=lambda x, points: (np.array(bulb), "1 3") if x == 10 else (points, "0")))
    assert np.interp([0.1, 0.4, 0.8], hull.offsets.depth, hull.offsets.half_breadth[-1]) == pytest.approx(
        [0.025, 0, 0.1], abs=1e-3
    )


@pytest.mark.parametrize(
    "text",
    [
        MONO + "Notes may follow\n",
        deck((lines(7 * TABLE, 5).replace(" ", ","), *MAIN[1:], 0, 0), later=""),
        deck(("-1", *MAIN[1:], 0, 0)),
        # A version with more lines is followed by its comments.
        MONO.replace(
            "1.2\n14\n0\n0\n4\n6\n2\n",
            "0\n1.2\n14\n0\n0\n# Minimum Speed\n4\n# Maximum Speed\n6\n# Number of Speeds\n2\n",
        ),
    ],
    ids=["series 1", "a table", "useroff", "comments"],
)
def test_a_deck_gives_the_hull_and_the_speeds(read, tmp_path, text):
    (tmp_path / "USEROFF1.CSV").write_text(lines(TABLE, 5).replace(" ", ","))
    assert_size(hull := read(text), VOLUME)
    found = michell(hull, tol=1e-6)
    assert found.resistance == pytest.approx(michell(WIGLEY, speed=[4, 6]).resistance, rel=1e-5)


def test_series_1_holds_the_ellipsoid(read):
    hull = read(deck(("1, .5, .5, .5", np.pi / 6 * L * B * T, L, T, 0, 0)).replace("\n9\n5\n", "\n81\n81\n"))
    assert float(hull.beam) == pytest.approx(B, rel=2e-3)


def test_a_blunt_hull_of_series_1_has_no_transom(read):
    hull = read(deck(("1, 0, 0, 0", L * B * T, L, T, 0, 0)).replace("\n9\n5\n", "\n81\n5\n"))
    assert hull.length == L
    assert not hull.offsets.half_breadth[0].any()


@pytest.mark.parametrize(("name", "text"), [("useroff1.csv", "{}"), ("in.mlt", deck(("{}", 10, L, T, 0, 0)))])
def test_michlet_begins_at_the_bow(read, name, text):
    wedge = np.outer(np.linspace(0, 1, 9), np.linspace(0, 1, 5))
    hull = read(text.format(lines(wedge, 5).strip()), name, length=L, beam=B, draught=T)
    assert hull.offsets.half_breadth == pytest.approx(wedge[::-1, ::-1])


def test_a_deck_gives_michell_its_hulls_and_its_depth(read):
    """The float is 3 astern and 5 to starboard. Arguments win over the deck."""
    hull = read(deck((*MAIN, 0, 0), (MAIN[0], VOLUME / 8, L / 2, T / 2, 3, 5), depth=4))
    pair, common = [WIGLEY, Hull("wigley", L / 2, B / 2, T / 2)], {"speed": 5, "tol": 1e-6}
    for given_, same in [
        ({}, {"hull": pair, "places": [(0, 0), (-3, -5)], "water_depth": 4}),
        ({"places": [(0, 0), (3, 4)], "water_depth": 6}, {"hull": pair}),
        ({"places": [(0, 0)], "water_depth": "inf"}, {"hull": WIGLEY}),
    ]:
        expected = michell(**given_ | same, **common).resistance
        assert michell(hull, **given_, **common).resistance == pytest.approx(expected, rel=1e-5)


def test_a_catamaran_as_freeship_writes_it_at_a_model_scale(read):
    run = read(deck((*MAIN, 0, 6), (*MAIN, 0), depth=8), scale="1/4").source.run
    assert (run.places, run.water_depth, run.speeds) == (((0, 0.75), (0, -0.75)), 2, (2, 3))


FEET = "station,0,1,2\nsheer,2-0-0,1-10-4,2-0-0\nchine,0-0-0,1-9-2+,0-0-0\n"
REFUSED = {
    "cut short": (gdf()[:-60].rpartition("\n")[0], "a.gdf"),
    "12 more numbers follow the 63": (gdf().replace("\n64\n", "\n63\n"), "a.gdf"),
    "line 5: 'O' is not a number": (gdf().replace("-10 0", "-10 O", 1), "a.gdf"),
    "the limit is 500000": (gdf().replace("\n64\n", "\n500001\n"), "a.gdf"),
    "IGDEF = -11.*_low.gdf": ("FPSO\n1 9.81\n0 1\n6 -11\n3\n30 150 20\n", "a.gdf"),
    "end level at z = 0.4.*--waterline": (gdf(PANELS + np.array([0, 0, 0.4])), "a.gdf"),
    "a single hull is needed": (nemoh(BOTH + np.array([0, 4, 0])), "a.dat"),
    "the node 999": (nemoh().replace("\n1 2 3 4\n", "\n1 2 3 999\n"), "a.dat"),
    "the limit is 5000": (pdstrip().replace("21 T", "5001 T"), "a.out"),
    "follow the 20 sections": (pdstrip().replace("21 T", "20 T"), "a.out"),
    "twin hulls": (pdstrip(change=lambda x, points: (points, "1 1")), "a.out"),
    "two sides.*differ": (pdstrip(True, lambda x, p: (np.maximum(p, p * (0.8, 1)), "0")), "a.out"),
    "built-in series 42": (MONO.replace(MAIN[0], "42, 1, 1, 0.5"), "in.mlt"),
    "useroff1.csv, which is not beside": (MONO.replace(MAIN[0], "-1"), "in.mlt"),
    "9 rows of 5": (MONO.replace(MAIN[0], lines(TABLE[:, 1:], 4)), "in.mlt"),
    "line 11: 'deep' is not a number": (MONO.replace("10000", "deep"), "in.mlt"),
    "Michlet's file of results": ("# Blank\n", "out.mlt"),
    "limit of 1001": (MONO.replace("\n9\n5\n", "\n99999\n5\n"), "in.mlt"),
    "GHS.*--units ft": ("Barge\nP:F\n*\nHULL.C\n3\n-20,2\n0,0\n1,1\n0,2\n0,0\n1,1\n", "a.txt"),
    "feet-inches-eighths.*--units in": (FEET, "a.csv"),
    "boatbuilder": ("sheer" + """\t2' 3 1/2\"""" * 8, "a.csv"),
    "Rhino.*STL": (b"3D Geometry File Format       70\1\0\0", "a.bak"),
    "DELFTship.*Michlet": (b"\x09\0\0\0FREE!ship\x0f\0\1", "a.bin"),
    "Maxsurf": (b"\1\2", "a.MSD"),
    "PLY.*STL": ("ply\nformat ascii 1.0\n1 2 3\n", "a.txt"),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_is_not_read_is_named(read, message):
    with pytest.raises(InputError, match=message):
        read(*REFUSED[message])


def test_feet_and_inches_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for line in FEET.splitlines():
        book.active.append(line.split(","))
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="feet-inches-eighths"):
        read_hull(tmp_path / "a.xlsx")


def test_a_mesh_under_another_name(read):
    faces = "".join(f"f {i} {i + 1} {i + 2} {i + 3}\n" for i in range(1, 257, 4))
    vertices = "".join(f"v {line}\n" for line in lines(PANELS, 3).splitlines())
    assert_size(read(vertices + faces), FACETED, within=0.01)


def iges(flag=6, unit="M"):
    """One B-spline surface, with its keel at z = 0."""
    name = "a,b;c"
    heading = [
        f"1H,,1H;,5H{name},5H{name},1Ha,1Ha,32,308,15,308,15,,1.,",
        f"{flag},{len(unit)}H{unit},1,0.01,,1E-7,20.;",
    ]
    numbers = [0, 0, 0, 1, 1, 1] * 2 + [1] * 9 + [*np.add(NET, (0, 0, T)).ravel(), 0, 1, 0, 1]
    data = ["128,2,2,2,2,0,0,1,0,0,", *(f"{float(value)}," for value in numbers)]
    data[-1] = data[-1].replace(",", ";")
    entry = [(128, 1, 0, 0, 0, 0, 0, 0, "00000000"), (128, 0, 0, len(data), 0)]
    parts = {
        "S": [""],
        "G": heading,
        "D": ["".join(f"{field:>8}" for field in row) for row in entry],
        "P": [f"{line:64}{1:8}" for line in data],
    }
    parts["T"] = ["".join(f"{mark}{len(part):7}" for mark, part in parts.items())]
    return "".join(
        f"{line:72}{mark}{i:7}\n" for mark, part in parts.items() for i, line in enumerate(part, 1)
    )


@needs_cad
def test_iges_in_its_own_unit(read, capfd):
    assert_size(read(iges(4, "FT"), waterline=T), VOLUME, 0.3048, within=1e-3)
    assert capfd.readouterr() == ("", "")


@needs_cad
@pytest.mark.slow
@pytest.mark.parametrize(("prefix", "scale"), [(".MILLI.", 0.001), ("$", 1)])
def test_step_in_its_own_unit(read, tmp_path, prefix, scale):
    import gmsh

    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.model.occ.addBezierSurface([gmsh.model.occ.addPoint(x, y, z + T) for x, y, z in NET], 3)
    gmsh.model.occ.synchronize()
    gmsh.write(str(tmp_path / "a.step"))
    gmsh.finalize()
    text = (tmp_path / "a.step").read_text().replace(".MILLI.", prefix)
    assert_size(read(text, waterline=T), VOLUME, scale, within=1e-3)


def test_without_the_kernel(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "gmsh", None)
    with pytest.raises(InputError, match=r"pip install 'wakeproof\[cad\]'"):
        read(iges())


@pytest.mark.parametrize(
    ("program", "limits", "message"),
    [
        ("import os; print('noise', flush=True); os.kill(os.getpid(), 9)", {}, "crashed"),
        ("import time; time.sleep(60)", {"MAX_SECONDS": 0.1}, "limit of 0.1 s"),
        ("import time; time.sleep(60)", {"MAX_MEMORY": 1}, "GB"),
        (f"raise SystemExit({cad_kernel.NO_KERNEL})", {}, "does not load"),
    ],
)
def test_a_kernel_that_fails(read, tmp_path, monkeypatch, capfd, program, limits, message):
    (tmp_path / "kernel.py").write_text(program)
    monkeypatch.setattr(cad_kernel, "__file__", str(tmp_path / "kernel.py"))
    for name, value in ({"find_spec": str} | limits).items():
        monkeypatch.setattr(cad, name, value)
    with pytest.raises(InputError, match=message):
        read(iges())
    assert capfd.readouterr() == ("", "")
