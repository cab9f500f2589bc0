"""Laying an object on the surface that an ocean shows."""

from functools import cached_property

import numpy as np
from bpy.types import Object
from mathutils import Matrix, Vector

from ...core.arrays import FloatArray
from ...core.bodies.motion import Motion, Overrides
from ...core.patches.patch import WAVES
from ...core.patches.shallows import gains, with_patches
from ...core.patches.wake import Wake
from ...core.surface.queries import Field, interpolated, on_quads, rest_places, summed
from ..blocks.blueprint import APPLIED, TILE
from ..ocean.remembered import Shown, State
from ..properties.kinds import as_typed
from . import fleet
from .placing import Placing

_ACROSS = (np.arange(9) + 0.5) / 9 - 0.5
_HULL = np.array([(x, y) for x in _ACROSS for y in _ACROSS])
_SMALLEST_HULL = 0.02  # metres; an empty has no size, and a plane needs some
_SAME_PLACE = 0.01  # metres


def overrides_of(obj: Object) -> Overrides:
    return Overrides(*(as_typed(getattr(obj.windsea_float, name)) for name in Overrides.__annotations__))


class Surface:
    """The water that an ocean's mesh shows at one moment, for any number of floats."""

    def __init__(self, shown: Shown, memory: State, final: bool) -> None:
        self._shown, self._memory, self._sea, self._final = shown, memory, memory.sea_of(shown), final
        memory.has_floats = True

    @cached_property
    def _cascades(self) -> list[Field]:
        shown = self._shown
        maps = [self._memory.displacement(shown, cascade) for cascade in range(len(shown.tiles))]
        if "displacement" not in shown.layout.maps:
            maps = [values * np.array((0, 0, 1), np.float32) for values in maps]
        return with_patches(list(map(interpolated, shown.tiles, maps)), self._sea.layers, shown.tiles, shown.time)

    def pose(self, obj: Object, placing: Placing) -> Matrix:
        """The heave and tilt that lay a float's bounding box on a plane fitted to the water under it.

        With inertia, the hull's own motion stands for the sea's waves. Other floats' wakes it rides as they are.
        """
        to_world = placing.instancer @ placing.ocean if self._shown.layout.shape == TILE else placing.instancer
        footprint = _footprint(np.array(obj.bound_box), placing.at_rest, placing.footprint)
        to_sea, rising = np.array(Matrix(to_world.tolist()).inverted_safe()), to_world[2, :3]
        level = np.full((len(footprint), 1), to_world[2, 3])
        points = (np.hstack([footprint, level]) @ to_sea[:3, :3].T + to_sea[:3, 3])[:, :2]
        origin = (to_sea @ placing.at_rest[:, 3])[:2]
        heights = self._wakes_of_others(obj, origin, points) * rising[2]
        if motion := self._motion(obj):
            modes, share = [own.modes for own in self._sea.surfaces], gains(self._sea.layers, self._shown.tiles)[0]
            attitude = motion.at(modes, summed(self._cascades), self._shown.time, share)
            heights += (attitude.heave + (points - origin) @ (attitude.slope_x, attitude.slope_y)) * rising[2]
        else:
            displacement = self._displacement(placing)
            heights += displacement(rest_places(displacement, points, tolerance=2e-4)) @ rising
        terms = np.hstack([np.ones_like(level), footprint - placing.at_rest[:2, 3]])
        heave, slope_x, slope_y = np.linalg.lstsq(terms, heights, rcond=None)[0]
        normal = (-placing.tilt * slope_x, -placing.tilt * slope_y, 1)
        return Matrix.LocRotScale((0, 0, heave), Vector((0, 0, 1)).rotation_difference(normal), None)

    def _motion(self, obj: Object) -> Motion | None:
        voyage = fleet.voyage_of(obj) if obj.windsea_float.inertia else None
        motion = voyage.motion(overrides_of(obj)) if voyage else None
        return motion if motion and not motion.follows_the_surface else None

    def _wakes_of_others(self, obj: Object, origin: FloatArray, points: FloatArray) -> FloatArray:
        """A bake's vessel may have been renamed since, so a float's own is also known by its place."""
        time, heights = self._shown.time, np.zeros(len(points))
        for wake in (patch for layer in self._sea.layers for patch in layer.patches if isinstance(patch, Wake)):
            is_here = np.abs(wake.vessel.path.leg_at(time).at(time)[:2] - origin).max() < _SAME_PLACE
            if wake.vessel.name != obj.name and not (is_here and obj.windsea_float.wake):
                heights += wake.field(WAVES, time)(points)[:, 2]
        return heights

    def _displacement(self, placing: Placing) -> Field:
        """What the mesh shows of the tiles."""
        layout, tiles = self._shown.layout, self._shown.tiles
        if layout.horizon:
            return layout.horizon.shown(self._cascades, tiles, placing.camera)
        if layout.shape == APPLIED:
            return summed(self._cascades)
        if layout.lattice:
            return self._cascades[0]
        side = self._shown.settings.resolution if self._final else layout.viewport_side
        return on_quads(summed(self._cascades), tiles[0].size[0] / side)


def _footprint(box: FloatArray, matrix: FloatArray, scale: float) -> FloatArray:
    """World (x, y) of points that fill the bounding box as seen from above, whichever of its axes is up."""
    centre = matrix[:2, :3] @ box.mean(axis=0) + matrix[:2, 3]
    level_axes = np.argsort(np.abs(matrix[2, :3]) / (np.linalg.norm(matrix[:3, :3], axis=0) + 1e-30))[:2]
    edges = (matrix[:2, :3] * np.ptp(box, axis=0) * scale).T[level_axes]
    if abs(np.linalg.det(edges)) < _SMALLEST_HULL**2:
        edges = _SMALLEST_HULL * np.eye(2)
    return centre + _HULL @ edges
