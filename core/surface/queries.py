"""The sea at any points: interpolating its maps, and finding which water the waves have carried there."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import FloatArray
from ..errors import InputError
from ..sampling.lattice import Lattice, triangle_basis
from ..sampling.tiles import Tile

Field = Callable[[FloatArray], FloatArray]
"""From places at rest (n, 2), in metres, to vectors (n, 3)."""

_MOST_STEPS = 60


@dataclass(frozen=True, eq=False)
class Water:
    """The surface above some points. `rest` is where that water lies when the sea is still."""

    height: FloatArray
    normal: FloatArray
    velocity: FloatArray
    rest: FloatArray


def interpolated(tile: Tile, values: FloatArray) -> Field:
    """A tile's vector field, periodic: bilinear on a grid, as Blender reads maps, and by triangles on a lattice."""
    size, sampling = np.array(tile.size), tile.sampling
    if isinstance(sampling, Lattice):
        count = sampling.length

        def at_points(places: FloatArray) -> FloatArray:
            scaled_points = np.rint(places / size * count).astype(np.int64) % count
            return values[(scaled_points @ sampling.bin_one) % count]

        return on_triangles(at_points, triangle_basis(sampling) * size / count)
    rows, columns = sampling.shape

    def bilinear(places: FloatArray) -> FloatArray:
        whole, part = np.divmod(places / size * (columns, rows), 1)
        i, j = whole.astype(np.int64).T
        u, v = part[:, :1], part[:, 1:]
        lower, upper = (
            values[r % rows, i % columns] * (1 - u) + values[r % rows, (i + 1) % columns] * u for r in (j, j + 1)
        )
        return lower * (1 - v) + upper * v

    return bilinear


def on_triangles(field: Field, basis: FloatArray) -> Field:
    """The field as a mesh shows it whose vertices are whole steps of the rows a and b, with edges along a − b."""

    def linear(places: FloatArray) -> FloatArray:
        whole, part = np.divmod(places @ np.linalg.inv(basis), 1)
        far = part.sum(axis=1, keepdims=True) > 1
        corners = np.concatenate([whole + far, whole + (1, 0), whole + (0, 1)])
        opposite, at_a, at_b = np.split(field(corners @ basis), 3)
        weights = np.where(far, 1 - part[:, ::-1], part)
        return opposite + (at_a - opposite) * weights[:, :1] + (at_b - opposite) * weights[:, 1:]

    return linear


def on_quads(field: Field, side: float) -> Field:
    """The field as a grid mesh shows it. Blender splits each quad from its lower left to its upper right."""
    return on_triangles(field, np.array([[side, 0], [0, -side]]))


def summed(fields: list[Field]) -> Field:
    return lambda places: np.sum([field(places) for field in fields], axis=0)


def rest_places(displacement: Field, points: FloatArray, tolerance: float = 1e-6) -> FloatArray:
    """The places p with p + displacement(p) above `points`. Under a folded crest it is one of several."""
    if points.ndim != 2 or points.shape[1] != 2 or not np.isfinite(points).all():
        raise InputError("points must be finite (x, y) pairs in metres")
    places = points.copy()
    unsettled = np.arange(len(points))
    for _ in range(_MOST_STEPS):
        miss = points[unsettled] - places[unsettled] - displacement(places[unsettled])[:, :2]
        places[unsettled] += 0.75 * miss  # a full step would overshoot where a trough stretches to twice its length
        unsettled = unsettled[np.abs(miss).max(axis=1, initial=0) > tolerance]
        if not unsettled.size:
            break
    return places


def combined_normal(normals: list[FloatArray]) -> FloatArray:
    """The normal of a sum of surfaces: their slopes add."""
    tilt = np.sum([normal / np.maximum(normal[..., 2:], 0.1) for normal in normals], axis=0)
    tilt[..., 2] = 1
    return tilt / np.linalg.norm(tilt, axis=-1, keepdims=True)
