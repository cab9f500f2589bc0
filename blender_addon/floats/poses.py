"""Laying an object on the surface that an ocean shows."""

from dataclasses import dataclass

import numpy as np
from bpy.types import Depsgraph, Object, Scene
from mathutils import Matrix, Vector

from ...core.arrays import FloatArray
from ...core.sea import Sea
from ...core.surface.queries import Field, interpolated, on_quads, rest_places, summed
from ..blocks import ownership
from ..blocks.blueprint import APPLIED
from ..ocean.remembered import Shown
from . import carrier

_ACROSS = (np.arange(9) + 0.5) / 9 - 0.5
_HULL = np.array([(x, y) for x in _ACROSS for y in _ACROSS])
_SMALLEST_HULL = 0.02  # metres; an empty has no size, and a plane needs some


@dataclass(frozen=True, eq=False)
class Placing:
    """All that a float's pose takes from the scene at one moment. Matrices are the world's."""

    at_rest: FloatArray
    """The float's own, without the waves."""
    ocean: FloatArray
    instancer: FloatArray
    """What moves the ocean, if it is in an instanced collection."""
    camera: FloatArray
    """The (x, y) around which a horizon mesh is dense."""
    footprint: float
    tilt: float

    @classmethod
    def of(cls, obj: Object, scene: Scene, depsgraph: Depsgraph) -> "Placing":
        evaluated, ocean = obj.evaluated_get(depsgraph), obj.windsea_float.ocean
        instancer, moved = instancer_of(ocean, scene), Matrix()
        if instancer:
            offset = Matrix.Translation(-instancer.instance_collection.instance_offset)
            moved = _world_matrix(instancer, depsgraph) @ offset
        camera = _world_matrix(scene.camera, depsgraph) if scene.camera else Matrix()
        return cls(
            at_rest=np.array(carrier.without(carrier.pose_in(obj, depsgraph), evaluated.matrix_world)),
            ocean=np.array(_world_matrix(ocean, depsgraph)),
            instancer=np.array(moved),
            camera=np.array(camera.translation[:2]),
            footprint=evaluated.windsea_float.footprint,
            tilt=evaluated.windsea_float.tilt,
        )

    def towards(self, other: "Placing", share: float) -> "Placing":
        """The placing part of the way to another, which is close to it."""
        return Placing(**{name: value + share * (getattr(other, name) - value) for name, value in vars(self).items()})

    def agrees_with(self, other: "Placing") -> bool:
        """To rounding. The camera is left out: it may ride the float, and it only shifts the mesh's detail."""
        names = vars(self).keys() - {"camera"}
        return all(np.allclose(getattr(self, name), getattr(other, name), rtol=1e-5, atol=1e-4) for name in names)


def objects_behind(floats: list[Object], scene: Scene) -> list[Object]:
    """The objects that must be evaluated to place these floats."""
    oceans = {obj.windsea_float.ocean for obj in floats}
    instancers = {instancer_of(ocean, scene) for ocean in oceans}
    return [obj for obj in {*floats, *oceans, *instancers, scene.camera} if obj]


def instancer_of(ocean: Object, scene: Scene) -> Object | None:
    """The empty through which the scene shows an ocean that is not one of its own objects, as linking gives."""
    if ownership.is_in(ocean, scene):
        return None
    instancers = (obj for obj in scene.objects if obj.instance_type == "COLLECTION" and obj.instance_collection)
    return next((obj for obj in instancers if ocean in obj.instance_collection.all_objects.values()), None)


def _world_matrix(obj: Object, depsgraph: Depsgraph) -> Matrix:
    """Blender does not evaluate a disabled object, so its matrix is worked out from its parents."""
    evaluated = obj.evaluated_get(depsgraph)
    if evaluated.is_evaluated:
        return evaluated.matrix_world
    outer = _world_matrix(obj.parent, depsgraph) @ obj.matrix_parent_inverse if obj.parent else Matrix()
    return outer @ obj.matrix_basis


class Surface:
    """The water that an ocean's mesh shows at one moment, for any number of floats."""

    def __init__(self, shown: Shown, sea: Sea, final: bool) -> None:
        self._shown, self._final = shown, final
        choppy = np.array((1, 1, 1) if "displacement" in shown.layout.maps else (0, 0, 1), np.float32)
        self._cascades = [
            interpolated(tile, surface.displacement(shown.time) * choppy)
            for tile, surface in zip(shown.tiles, sea.surfaces, strict=True)
        ]

    def pose(self, placing: Placing, box: FloatArray) -> Matrix:
        """The heave and tilt that lay a bounding box on a plane fitted to the water under it."""
        displacement, to_world = self._displacement(placing)
        footprint = _footprint(box, placing.at_rest, placing.footprint)
        to_sea, rising = np.array(Matrix(to_world.tolist()).inverted_safe()), to_world[2, :3]
        level = np.full((len(footprint), 1), to_world[2, 3])
        points = (np.hstack([footprint, level]) @ to_sea[:3, :3].T + to_sea[:3, 3])[:, :2]
        heights = displacement(rest_places(displacement, points, tolerance=2e-4)) @ rising
        terms = np.hstack([np.ones_like(level), footprint - placing.at_rest[:2, 3]])
        heave, slope_x, slope_y = np.linalg.lstsq(terms, heights, rcond=None)[0]
        normal = (-placing.tilt * slope_x, -placing.tilt * slope_y, 1)
        return Matrix.LocRotScale((0, 0, heave), Vector((0, 0, 1)).rotation_difference(normal), None)

    def _displacement(self, placing: Placing) -> tuple[Field, FloatArray]:
        """What the mesh shows, and the matrix from the sea's coordinates to the world's."""
        layout, tiles = self._shown.layout, self._shown.tiles
        if layout.horizon:
            return layout.horizon.shown(self._cascades, tiles, placing.camera), placing.instancer
        if layout.shape == APPLIED:
            return summed(self._cascades), placing.instancer
        to_world = placing.instancer @ placing.ocean
        if layout.lattice:
            return self._cascades[0], to_world
        side = self._shown.settings.resolution if self._final else layout.viewport_side
        return on_quads(summed(self._cascades), tiles[0].size[0] / side), to_world


def _footprint(box: FloatArray, matrix: FloatArray, scale: float) -> FloatArray:
    """World (x, y) of points that fill the bounding box as seen from above, whichever of its axes is up."""
    centre = matrix[:2, :3] @ box.mean(axis=0) + matrix[:2, 3]
    level_axes = np.argsort(np.abs(matrix[2, :3]) / (np.linalg.norm(matrix[:3, :3], axis=0) + 1e-30))[:2]
    edges = (matrix[:2, :3] * np.ptp(box, axis=0) * scale).T[level_axes]
    if abs(np.linalg.det(edges)) < _SMALLEST_HULL**2:
        edges = _SMALLEST_HULL * np.eye(2)
    return centre + _HULL @ edges
