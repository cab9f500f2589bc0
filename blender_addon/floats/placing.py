"""Where a float and its ocean are, as Blender has evaluated them, without the waves."""

from dataclasses import dataclass

import numpy as np
from bpy.types import Depsgraph, Object, Scene
from mathutils import Matrix

from ...core.arrays import FloatArray
from ..blocks import ownership
from ..ocean.sea_space import world_matrix
from . import carrier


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
        instancer, moved = instancer_of(ocean, scene), np.eye(4)
        if instancer:
            offset = Matrix.Translation(-instancer.instance_collection.instance_offset)
            moved = world_matrix(instancer, depsgraph) @ np.array(offset)
        camera = world_matrix(scene.camera, depsgraph) if scene.camera else np.eye(4)
        return cls(
            at_rest=np.array(_at_rest(obj, depsgraph)),
            ocean=world_matrix(ocean, depsgraph),
            instancer=moved,
            camera=camera[:2, 3],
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


def _at_rest(obj: Object, depsgraph: Depsgraph) -> Matrix:
    """The waves are in the carrier, or in the deltas if they are baked there."""
    evaluated, own = obj.evaluated_get(depsgraph), obj.windsea_float
    if not own.baked or own.carrier:
        return carrier.without(carrier.pose_in(obj, depsgraph), evaluated.matrix_world)
    rotation = evaluated.rotation_quaternion if evaluated.rotation_mode == "QUATERNION" else evaluated.rotation_euler
    basis = Matrix.LocRotScale(evaluated.location, rotation, evaluated.scale * evaluated.delta_scale)
    return evaluated.matrix_world @ evaluated.matrix_basis.inverted_safe() @ basis
