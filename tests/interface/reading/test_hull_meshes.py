"""Meshes of hulls whose volume and area are known in closed form."""

import gzip

import numpy as np
import pytest
import trimesh

from wakeproof import Hull, InputError, michell, particulars, read_hull
from wakeproof.reading.hull_files import meshes

pytestmark = pytest.mark.filterwarnings("ignore::wakeproof.TheoryWarning")


def patch(x, y, z):
    points = np.stack(np.broadcast_arrays(x, y, z), axis=-1)
    a, b, c, d = points[:-1, :-1], points[1:, :-1], points[1:, 1:], points[:-1, 1:]
    return np.concatenate([np.stack(corners, axis=2).reshape(-1, 3, 3) for corners in ((a, b, c), (a, c, d))])


def both(side):
    return np.concatenate([side, (side * (1, -1, 1))[:, ::-1]])


def wigley(stations=41, waterlines=16):
    """One side, open, with a freeboard. The waterline is z = 0."""
    x, z = np.linspace(-50, 50, stations)[:, None], np.linspace(-6, 3, waterlines)
    return patch(x, 5 * (1 - (x / 50) ** 2) * (1 - (z.clip(None, 0) / 6) ** 2), z)


def boat(rake=0.0):
    """Closed, with a transom, a flat bottom, sides that flare, and a wedge for a bow. The keel is z = 0."""
    half = [(x, y, z) for z, b in ((0, 3), (4, 5)) for x, y in ((-rake * z, b), (40, b), (60, 0))]
    return trimesh.convex.convex_hull([*half, *((x, -y, z) for x, y, z in half)]).triangles


def saved(triangles, kind="stl"):
    mesh = trimesh.Trimesh(**trimesh.triangles.to_kwargs(triangles), process=kind == "obj")
    data = mesh.export(file_type=kind)
    return data.encode() if isinstance(data, str) else data


@pytest.fixture
def read(tmp_path):
    def read(content, name="hull.stl", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else saved(content))
        return read_hull(tmp_path / name, **options)

    return read


SIDE = wigley(21, 10)
MIXED = both(SIDE)
MIXED[::3] = MIXED[::3, ::-1]
WAYS = {
    "one side": (SIDE, "hull.stl", {}),
    "port side": (SIDE * (1, -1, 1), "hull.stl", {}),
    "closed by a wall": (np.concatenate([SIDE, SIDE * (1, 0, 1)]), "hull.stl", {}),
    "inward": (both(SIDE)[:, ::-1], "hull.stl", {}),
    "mixed winding": (MIXED, "hull.stl", {}),
    "off centre": (both(SIDE) + np.array([0, 5, 0]), "hull.stl", {}),
    "text": (saved(both(SIDE), "stl_ascii").upper().replace(b"\n", b"\r\n"), "HULL.STL", {}),
    "two solids": (saved(SIDE, "stl_ascii") + b"\n" + saved(SIDE * (1, -1, 1), "stl_ascii"), "hull.stl", {}),
    "UTF-16": (saved(SIDE, "stl_ascii").decode().encode("utf-16"), "hull.stl", {}),
    "gzipped": (gzip.compress(saved(both(SIDE), "obj")), "hull.obj.gz", {}),
    "y up": (both(SIDE)[:, :, [0, 2, 1]], "hull.stl", {"axes": "xzy"}),
    "one side, y up": (SIDE[:, :, [0, 2, 1]], "hull.stl", {"axes": "xzy"}),
    "along y": (both(SIDE)[:, :, [1, 0, 2]], "hull.stl", {"axes": "yxz"}),
    "z down": (both(SIDE) * (1, 1, -1), "hull.stl", {"z_axis": "down"}),
    "millimetres": (both(SIDE) * 1000, "hull.stl", {"units": "mm"}),
}


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    path = tmp_path_factory.mktemp("mesh") / "plain.stl"
    path.write_bytes(saved(both(SIDE)))
    return particulars(read_hull(path, waterline=0)).figures


@pytest.mark.parametrize("way", WAYS)
def test_every_way_of_meshing_gives_the_same_hull(read, plain, way):
    content, name, options = WAYS[way]
    hull = read(content, name, waterline=0, **options)
    assert hull.source.volume == pytest.approx(plain["volume"], rel=1e-6)
    assert hull.source.wetted_area == pytest.approx(plain["wetted_area"], rel=1e-6)
    assert hull.volume == pytest.approx(plain["volume"], rel=1e-3)
    for flag in options:
        with pytest.raises(InputError, match=f"--{flag.replace('_', '-')}"):
            read(content, name, waterline=0)


def test_a_fine_mesh_gives_the_resistance_of_its_formula(read):
    hull, formula = read(wigley(161, 61), waterline=0), Hull("wigley", 100, 10, 6)
    assert hull.source.volume == pytest.approx(formula.volume, rel=1e-3)
    assert hull.source.wetted_area == pytest.approx(formula.wetted_area, rel=1e-3)
    resistances = [michell(one, [0.3, 0.5], tol=1e-5).resistance for one in (hull, formula)]
    np.testing.assert_allclose(*resistances, rtol=1e-3)


@pytest.mark.parametrize("rake", [0, 0.3])
def test_a_transom_stays_open_and_a_flat_bottom_flat(read, rake):
    hull = read(boat(rake), waterline=2)
    table = hull.offsets
    np.testing.assert_allclose(table.half_breadth[0], 4 - table.depth / 2, rtol=1e-4)
    assert float(hull.length) == pytest.approx(60 + 2 * rake)
    if not rake:
        wet = trimesh.convex.convex_hull(wet_corners(boat(), 2))
        assert hull.source.volume == pytest.approx(wet.volume, rel=1e-6)
        lid = wet.area_faces[wet.face_normals[:, 2] > 0.999].sum()
        assert hull.source.wetted_area == pytest.approx(wet.area - lid, rel=1e-6)
    with pytest.raises(InputError, match="--x-axis"):
        read(boat(rake) * (-1, 1, 1), waterline=2)


def wet_corners(triangles, waterline):
    a, b = triangles.reshape(-1, 3), np.roll(triangles, 1, axis=1).reshape(-1, 3)
    a, b = (end[a[:, 2] < b[:, 2]] for end in (a, b))
    return np.concatenate([a, a + (b - a) * ((waterline - a[:, 2]) / (b - a)[:, 2])[:, None]])


def test_a_dome_below_the_keel_and_beyond_the_stem_is_kept(read):
    dome = trimesh.creation.icosphere(3).triangles * (4, 1.5, 1) + (48, 0, -7)
    hull = read(np.concatenate([both(wigley()), dome]), waterline=0)
    assert [float(hull.length), float(hull.draught)] == pytest.approx([102, 8])
    assert hull.half_breadths([48], [7])[0, 0] == pytest.approx(1.5, rel=0.02)
    assert hull.half_breadths([0], [7])[0, 0] == 0
    assert hull.volume == pytest.approx(hull.source.volume, rel=1e-3)


def test_an_obj_with_quadrilaterals_textures_and_relative_indices(read):
    side = "v 0 2 0\nv\t10 2 0\n  v 10 2 3\nv 0 2 3\nvt 0 0\nf -4/1 -3/1 -2/1 -1/1\n"
    rest = "g bow\nv 20 0 0\nv 20 0 3\nf 2//1 5//1 6//1 3//1 # a note\nv 0 0 0\nf 7 1 2 5\n"
    hull = read(f"mtllib missing.mtl\n{side}{rest}".encode(), "hull.obj", waterline=1)
    assert hull.source.volume == pytest.approx(60)
    assert hull.source.wetted_area == pytest.approx(60 + 20 + 2 * np.hypot(10, 2))


TEXT = saved(SIDE, "stl_ascii")
HOLED = SIDE[np.hypot(*(SIDE.mean(axis=1)[:, ::2] / (5, 1) + (0, 2.5)).T) > 1]
TWIN = np.concatenate([both(SIDE) * (1, 0.3, 1) + (0, y, 0) for y in (-5, 5)])


@pytest.mark.parametrize(
    ("content", "name", "waterline", "message"),
    [
        (SIDE, "hull.stl", None, "--waterline: z runs from -6"),
        (SIDE, "hull.stl", 4, "does not cut"),
        (HOLED, "hull.stl", 0, "a hole"),
        (TWIN, "hull.stl", 0, "a single hull"),
        (SIDE + np.array([0, 7, 0]), "hull.stl", 0, "--centreline"),
        (SIDE * (1, np.nan, 1), "hull.stl", 0, "finite"),
        (saved(SIDE)[:-30], "hull.stl", 0, "bytes"),
        (TEXT[:-500], "hull.stl", 0, "cut short"),
        (TEXT.replace(b"vertex -50.0", b"vertex -5O.0", 1), "hull.stl", 0, "line 4"),
        (gzip.compress(TEXT)[:-99], "hull.stl.gz", 0, "damaged"),
        (b"", "hull.stl", 0, "no triangles"),
        (b"v 0 0 0\nv 9 1 0\nv 9 1 1\nf 1 2 4\n", "hull.obj", 0, "not there"),
        (b"v 0 0 0\nv 9 1,5 0\nv 9 1 1\nf 1 2 3\n", "hull.obj", 0, "line 2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_named(read, content, name, waterline, message):
    with pytest.raises(InputError, match=message):
        read(content, name, waterline=waterline)


@pytest.mark.parametrize(("kind", "name"), [("stl", "a.stl"), ("stl_ascii", "a.stl"), ("obj", "a.obj")])
def test_too_many_triangles_are_refused(read, monkeypatch, kind, name):
    monkeypatch.setattr(meshes, "MAX_TRIANGLES", 100)
    with pytest.raises(InputError, match=f"{len(SIDE)} triangles; the limit is 100"):
        read(saved(SIDE, kind), name, waterline=0)


def test_a_text_mesh_is_read_in_pieces_without_loss(read, plain, monkeypatch):
    monkeypatch.setattr(meshes, "_PIECE", 5000)
    assert read(TEXT, waterline=0).source.volume == pytest.approx(plain["volume"], rel=1e-6)
