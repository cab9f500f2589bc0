"""The flat mesh of a tile, as arrays."""

from dataclasses import dataclass

import numpy as np

from .arrays import FloatArray, IntArray
from .sampling import Grid


@dataclass(frozen=True, eq=False)
class TileMesh:
    """A mesh that repeats with period 1. Vertices on opposite edges are copies of one sample."""

    vertices: FloatArray
    """(x, y) in tiles."""
    faces: IntArray
    """Vertex numbers, anticlockwise."""
    samples: IntArray
    """For each vertex, its place in a flattened field."""


def grid_mesh(grid: Grid) -> TileMesh:
    """Quads from (0, 0) to (1, 1)."""
    j, i = np.divmod(np.arange((grid.rows + 1) * (grid.columns + 1), dtype=np.int32), grid.columns + 1)
    corner = np.flatnonzero((i < grid.columns) & (j < grid.rows)).astype(np.int32)
    faces = corner[:, None] + np.array([0, 1, grid.columns + 2, grid.columns + 1], np.int32)
    vertices = np.stack([i / grid.columns, j / grid.rows], axis=-1)
    return TileMesh(vertices, faces, j % grid.rows * grid.columns + i % grid.columns)
