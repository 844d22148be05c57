"""Faces with any number of corners, as triangles. A fan from one corner would spill out of a concave face."""

import numpy as np

from wakeproof.numeric.quadrature import Array

MAX_CONCAVE_CORNERS = 2000


def triangulated(faces: Array) -> Array:
    """From faces of one size, by face, corner and coordinate."""
    if faces.shape[1] == 3:
        return faces
    edges = np.roll(faces, -1, axis=1) - faces
    normals = np.cross(faces - faces[:, :1], edges).sum(axis=1)
    turns = np.einsum("fkc,fc->fk", np.cross(np.roll(edges, 1, axis=1), edges), normals)
    is_concave = (turns < -1e-9 * np.abs(turns).max(axis=1, keepdims=True)).any(axis=1)
    fan = [[0, k, k + 1] for k in range(1, faces.shape[1] - 1)]
    ears = [_by_ears(*face) for face in zip(faces[is_concave], normals[is_concave], strict=True)]
    return np.concatenate([faces[~is_concave][:, fan].reshape(-1, 3, 3), *ears])


def _by_ears(face: Array, normal: Array) -> Array:
    """Cut off one corner after another, each convex and with no other corner inside it."""
    if len(face) > MAX_CONCAVE_CORNERS:
        raise ValueError(f"a concave face has {len(face)} corners; the limit is {MAX_CONCAVE_CORNERS}")
    triangles, misses = [], 0
    while len(face) > 3:
        ear, others = face[:3], face[3:]
        sides = np.cross(np.roll(ear, -1, axis=0) - ear, others[:, None] - ear) @ normal
        is_corner = (others[:, None] == ear).all(axis=2).any(axis=1)
        is_ear = np.cross(ear[1] - ear[0], ear[2] - ear[1]) @ normal >= 0
        if is_ear and not ((sides >= 0).all(axis=1) & ~is_corner).any():
            triangles.append(ear)
            face, misses = np.delete(face, 1, axis=0), 0
        elif (misses := misses + 1) > len(face):
            raise ValueError("a face crosses itself")
        else:
            face = np.roll(face, -1, axis=0)
    return np.array([*triangles, face])
