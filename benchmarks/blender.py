"""Scenes for benchmarks. Each rival has a scene of its own, so that they can take turns."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, Literal, cast

import bpy
from bpy.types import Object, OceanModifier, Scene

import windsea


@contextmanager
def session() -> Iterator[None]:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    windsea.register()
    try:
        yield
    finally:
        windsea.unregister()


def new_scene() -> Scene:
    bpy.context.window.scene = bpy.data.scenes.new("Rival")
    return bpy.context.scene


def flat_grid(side: int, size: float) -> Object:
    bpy.ops.mesh.primitive_grid_add(x_subdivisions=side - 1, y_subdivisions=side - 1, size=size)
    return bpy.context.object


def builtin_modifier(side: int, mode: Literal["GENERATE", "DISPLACE"] = "GENERATE", **options: Any) -> OceanModifier:
    """Blender's Ocean modifier with its time keyed: setting the time from Python takes a slower path."""
    obj = flat_grid(side if mode == "DISPLACE" else 2, 50)
    modifier = cast(OceanModifier, obj.modifiers.new("Ocean", "OCEAN"))
    modifier.geometry_mode = mode
    modifier.resolution = modifier.viewport_resolution = math.isqrt(side)
    for name, value in options.items():
        setattr(modifier, name, value)
    for frame in (1, 1000):
        modifier.time = frame / 24
        modifier.keyframe_insert("time", frame=frame)
    return modifier


def builtin(side: int, mode: Literal["GENERATE", "DISPLACE"] = "GENERATE", **options: Any) -> Callable[[int], object]:
    scene = new_scene()
    builtin_modifier(side, mode, **options)
    return scene.frame_set


def ocean(**properties: Any) -> Callable[[int], object]:
    scene = new_scene()
    bpy.ops.windsea.add_ocean()  # type: ignore[attr-defined]
    for name, value in properties.items():
        setattr(bpy.context.object.windsea, name, value)
    return scene.frame_set
