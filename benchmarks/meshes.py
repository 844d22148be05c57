"""Reading a mesh: processor time and peak memory against its triangles, each in a process of its own."""

import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from timing import cpu_seconds

CASES = [
    ("stl", 62_500),
    ("stl", 250_000),
    ("stl", 1_000_000),
    ("text.stl", 250_000),
    ("text.stl", 1_000_000),
]
CASES += [("obj", 250_000), ("obj", 1_000_000)]
VOLUME = 4 / 9 * 100 * 10 * 6.25


def write(path, count):
    """Both sides of a Wigley hull, nearly all of it under water."""
    side = round((count / 16) ** 0.5)
    x, z = np.linspace(-50, 50, 4 * side + 1)[:, None], np.linspace(-6.25, 0.25, side + 1)
    y = 5 * (1 - (x / 50) ** 2) * (1 - (z.clip(None, 0) / 6.25) ** 2)
    vertices = np.stack(np.broadcast_arrays(x, y, z), axis=-1).reshape(-1, 3)
    corner = np.arange(y.size).reshape(y.shape)[:-1, :-1].reshape(-1, 1)
    faces = (corner + np.array([0, side + 1, side + 2, 0, side + 2, 1])).reshape(-1, 3)
    vertices, faces = (
        np.vstack([vertices, vertices * (1, -1, 1)]),
        np.vstack([faces, faces[:, ::-1] + y.size]),
    )
    with path.open("wb") as file:
        if path.suffix == ".obj":
            np.savetxt(file, vertices, "v %.7g %.7g %.7g")
            np.savetxt(file, faces + 1, "f %d %d %d")
        elif path.name.endswith("text.stl"):
            lines = [b"   vertex %e %e %e\n" % tuple(vertex) for vertex in vertices.tolist()]
            facet = b" facet normal 0.000000e+00 0.000000e+00 0.000000e+00\n  outer loop\n%b%b%b  endloop\n endfacet\n"
            file.write(b"solid hull\n")
            file.writelines(facet % (lines[a], lines[b], lines[c]) for a, b, c in faces.tolist())
            file.write(b"endsolid hull\n")
        else:
            records = np.zeros(
                len(faces), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")]
            )
            records["corners"] = vertices[faces]
            file.write(bytes(80) + len(faces).to_bytes(4, "little") + records.tobytes())


def read(path):
    import trimesh  # noqa: F401  (imports are not timed)

    from wakeproof import read_hull

    seconds, source = cpu_seconds(lambda: read_hull(path, waterline=0).source)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    error = abs(source.volume / VOLUME - 1)
    print(f"{path.name}, {source.layout}: {seconds:.2f} s, {peak:.0f} MB at most; volume within {error:.0e}")


if __name__ == "__main__":
    if len(sys.argv) > 1:
        read(Path(sys.argv[1]))
    else:
        with tempfile.TemporaryDirectory() as folder:
            for kind, count in CASES:
                write(path := Path(folder, f"hull.{kind}"), count)
                subprocess.run([sys.executable, __file__, str(path)], check=True)
