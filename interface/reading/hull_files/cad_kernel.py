"""A program that has Gmsh's Open CASCADE kernel cut a CAD file into triangles, in millimetres.

It runs in a process of its own, since the kernel prints as it likes and may crash. Its arguments are the file, the
file to write, and the seconds after which it ends itself.
"""

import faulthandler
import sys

import numpy as np

NO_KERNEL, UNREADABLE = 3, 4  # exit statuses
_DEFLECTION = 2e-5  # of the model's size: the volume of a ship then comes within 0.1%


def main(source: str, target: str, seconds: str) -> int:
    faulthandler.dump_traceback_later(float(seconds), exit=True)  # in case the parent is killed
    try:
        import gmsh

        gmsh.initialize(readConfigFiles=False)
    except Exception:  # the library, or one that it needs, does not load
        return NO_KERNEL
    try:
        gmsh.model.occ.importShapes(source, highestDimOnly=False)
        gmsh.model.occ.synchronize()
        triangles, failed = np.zeros((0, 3, 3)), 0
        if faces := gmsh.model.getEntities(2):
            corners = np.reshape([gmsh.model.getBoundingBox(*face) for face in faces], (-1, 3))
            gmsh.option.setNumber("Mesh.StlLinearDeflectionRelative", 0)
            gmsh.option.setNumber("Mesh.StlLinearDeflection", _DEFLECTION * np.ptp(corners, axis=0).max())
            gmsh.model.mesh.importStl()
            tags, places, _ = gmsh.model.mesh.getNodes()
            nodes = np.zeros((int(tags.max(initial=0)) + 1, 3))
            nodes[tags] = places.reshape(-1, 3)
            parts = [gmsh.model.mesh.getElementsByType(2, tag)[1] for _, tag in faces]
            triangles = nodes[np.concatenate(parts).astype(int)].reshape(-1, 3, 3)
            failed = sum(not len(part) for part in parts)
    except Exception:  # Gmsh raises nothing more particular
        return UNREADABLE
    np.savez(target, triangles=triangles, faces=len(faces), failed=failed)
    return 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
