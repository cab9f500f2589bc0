"""Objects that float. The waves go into their delta transforms, so their own animation stays theirs."""

from typing import Any

import bpy
from mathutils import Matrix

from ..core.errors import InputError
from ..core.probe import Field
from . import parts, state
from .buoyancy import DELTAS, channels, settle, shown_surface
from .compat import action_curves


def is_float(obj: Any) -> bool:
    """Whether the object was set floating, even if its ocean is gone."""
    return bool(obj and obj.is_property_set("windsea_float") and obj.windsea_float.is_property_set("ocean"))


def floats() -> list[Any]:
    return [obj for obj in bpy.data.objects if is_float(obj) and not obj.library]


def release_deleted_oceans() -> None:
    """A float's pointer keeps a deleted ocean in the file, though no collection has it."""
    for obj in floats():
        ocean = obj.windsea_float.ocean
        if ocean and not ocean.users_collection and not ocean.library:
            obj.windsea_float.ocean = None
            if not ocean.users:
                bpy.data.objects.remove(ocean)


def check_can_float(obj: Any) -> None:
    parts.check_editable(obj)
    if not is_float(obj):
        moved = any(obj.delta_location) or any(obj.delta_rotation_euler) or obj.delta_rotation_quaternion.angle
        if moved or _delta_curves(obj):
            raise InputError(
                f"{obj.name} uses its delta transforms, which floating needs: clear them, or float a parent"
            )
        if obj.rotation_mode == "AXIS_ANGLE":
            raise InputError(f"{obj.name} must have Euler or quaternion rotation to float")


def start(obj: Any, ocean: Any) -> None:
    """Float the object. Its origin keeps its height above the mean level, so put the origin on the waterline."""
    check_can_float(obj)
    obj.windsea_float.ocean = ocean
    obj.update_tag()


def stop(obj: Any) -> None:
    """Take the waves out again, baked keys included."""
    _clear_keys(obj)
    obj.property_unset("windsea_float")
    obj.delta_location = obj.delta_rotation_euler = (0, 0, 0)
    obj.delta_rotation_quaternion = (1, 0, 0, 0)


def bake(objects: list[Any], scene: Any) -> None:
    """Key the motion at every frame, for files that must play without the add-on."""
    for obj in objects:
        _clear_keys(obj)
    shown, poses = scene.frame_current, []
    for frame in range(scene.frame_start, scene.frame_end + 1):
        scene.frame_set(frame)
        poses += [(obj, name, frame, getattr(obj, name).copy()) for obj in objects for name in channels(obj)]
    for obj, name, frame, value in poses:
        obj.windsea_float.baked = True
        setattr(obj, name, value)
        obj.keyframe_insert(name, frame=frame, group="Windsea Float")
    scene.frame_set(shown)


def _delta_curves(obj: Any) -> list[Any]:
    return [curve for curve in action_curves(obj.animation_data) if curve.data_path in DELTAS]


def _clear_keys(obj: Any) -> None:
    if obj.windsea_float.baked:
        for curve in _delta_curves(obj):
            action_curves(obj.animation_data).remove(curve)
        obj.windsea_float.baked = False


def update_floats(objects: list[Any], depsgraph: Any) -> None:
    """Set every float on its ocean, which must be up to date."""
    surfaces: dict[Any, tuple[Field, Matrix]] = {}
    for obj in objects:
        evaluated, ocean = obj.evaluated_get(depsgraph), obj.windsea_float.ocean
        if ocean and evaluated.is_evaluated and not obj.windsea_float.baked:
            with state.reporting(obj):
                surfaces[ocean] = surfaces.get(ocean) or shown_surface(ocean, depsgraph)
                settle(obj, evaluated, *surfaces[ocean])
