"""Turns the shells of a mesh outwards. One that is inside out, as a mirrored copy is, would lessen the volume."""

import numpy as np
from numpy.typing import NDArray


def facing_out(corners: NDArray[np.float64], faces: NDArray[np.int32]) -> NDArray[np.float64]:
    """The triangles. Each shell has corners of its own, and they come in the order of the shells."""
    triangles = corners[faces]
    if not len(faces):
        return triangles
    volumes = np.linalg.det(triangles - corners[0])
    before, after = np.maximum.accumulate(faces.ravel())[2::3], np.minimum.accumulate(faces.ravel()[::-1])[::-3]
    starts = np.flatnonzero(np.append(True, after[1:] > before[:-1]))
    if (is_negative := np.add.reduceat(volumes, starts) < 0).any():
        shells = np.split(triangles, starts[1:])
        lows, highs = (np.array([end(shell, axis=(0, 1)) for shell in shells]) for end in (np.min, np.max))
        for i in np.flatnonzero(is_negative):
            is_cavity = ((lows < lows[i]) & (highs > highs[i])).all(axis=1).any()
            if not is_cavity and _is_closed(shells[i]):
                shells[i][:] = shells[i][:, ::-1]
    return triangles


def _is_closed(triangles: NDArray[np.float64]) -> bool:
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    return bool(abs(normals.sum(axis=0)).sum() < 1e-4 * abs(normals).sum())
