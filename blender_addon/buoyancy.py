"""Laying an object on the surface that an ocean shows."""

from typing import Any

import numpy as np
from mathutils import Matrix, Vector

from ..core.arrays import FloatArray
from ..core.errors import InputError
from ..core.probe import Field, interpolated, on_quads, rest_places, summed
from . import parts, state
from .layout import APPLIED

DELTAS = ("delta_location", "delta_rotation_euler", "delta_rotation_quaternion")
_ACROSS = (np.arange(9) + 0.5) / 9 - 0.5
_HULL = np.array([(x, y) for x in _ACROSS for y in _ACROSS])
_SMALLEST_HULL = 0.02  # metres; an empty has no size, and a plane needs some


def channels(obj: Any) -> tuple[str, str]:
    return DELTAS[0], DELTAS[2 if obj.rotation_mode == "QUATERNION" else 1]


def shown_surface(ocean: Any, depsgraph: Any) -> tuple[Field, Matrix]:
    """The displacement that the ocean's mesh shows, and the matrix from the sea's coordinates to the world's."""
    memory, evaluated, scene = state.of(ocean), ocean.evaluated_get(depsgraph), depsgraph.scene_eval
    if not (evaluated.is_evaluated and parts.is_ocean(ocean) and memory.settings and memory.layout):
        raise InputError(f"{ocean.name} is disabled here, or shows no sea to float on")
    layout, choppy = memory.layout, (1, 1, 1) if "displacement" in memory.layout.maps else (0, 0, 1)
    fields = [
        interpolated(tile, surface.displacement(memory.time) * np.array(choppy, np.float32))
        for tile, surface in zip(memory.tiles, memory.shown_sea().surfaces, strict=True)
    ]
    if layout.horizon:
        camera = scene.camera.matrix_world.translation[:2] if scene.camera else (0, 0)
        return layout.horizon.shown(fields, memory.tiles, np.array(camera)), Matrix()
    if layout.shape == APPLIED:
        return summed(fields), Matrix()
    if layout.lattice:
        return fields[0], evaluated.matrix_world
    side = layout.render_grid if layout.render_grid and depsgraph.mode == "RENDER" else memory.mesh_side
    return on_quads(summed(fields), memory.tiles[0].size[0] / side), evaluated.matrix_world


def settle(obj: Any, evaluated: Any, displacement: Field, to_world: Matrix) -> None:
    """Fit a plane to the water under the hull, and lay the object on it."""
    # Parents and paths act before the object's own transform; the deltas act inside that.
    outer = evaluated.matrix_world @ evaluated.matrix_basis.inverted_safe()
    by_quaternion = obj.rotation_mode == "QUATERNION"
    own_rotation = evaluated.rotation_quaternion.normalized() if by_quaternion else evaluated.rotation_euler
    at_rest = outer @ Matrix.LocRotScale(evaluated.location, own_rotation, evaluated.scale)
    footprint = _footprint(np.array(evaluated.bound_box), np.array(at_rest), evaluated.windsea_float.footprint)

    to_sea, rising = np.array(to_world.inverted_safe()), np.array(to_world)[2, :3]
    level = np.full((len(footprint), 1), to_world.translation.z)
    points = (np.hstack([footprint, level]) @ to_sea[:3, :3].T + to_sea[:3, 3])[:, :2]
    heights = displacement(rest_places(displacement, points, tolerance=2e-4)) @ rising
    terms = np.hstack([np.ones_like(level), footprint - at_rest.translation[:2]])
    heave, slope_x, slope_y = np.linalg.lstsq(terms, heights, rcond=None)[0]

    lean = evaluated.windsea_float.tilt
    frame = outer.to_quaternion()
    tilt = frame.inverted() @ Vector((0, 0, 1)).rotation_difference((-lean * slope_x, -lean * slope_y, 1)) @ frame
    values = (
        outer.to_3x3().inverted_safe() @ Vector((0, 0, heave)),
        tilt if by_quaternion else tilt.to_euler(obj.rotation_mode),
    )
    for name, value in zip(channels(obj), values, strict=True):
        if np.abs(np.subtract(value[:], getattr(obj, name)[:])).max() > 1e-6:  # a write would start another update
            setattr(obj, name, value)


def _footprint(box: FloatArray, matrix: FloatArray, scale: float) -> FloatArray:
    """World (x, y) of points that fill the bounding box as seen from above, whichever of its axes is up."""
    centre = matrix[:2, :3] @ box.mean(axis=0) + matrix[:2, 3]
    level_axes = np.argsort(np.abs(matrix[2, :3]) / (np.linalg.norm(matrix[:3, :3], axis=0) + 1e-30))[:2]
    edges = (matrix[:2, :3] * np.ptp(box, axis=0) * scale).T[level_axes]
    if abs(np.linalg.det(edges)) < _SMALLEST_HULL**2:
        edges = _SMALLEST_HULL * np.eye(2)
    return centre + _HULL @ edges
