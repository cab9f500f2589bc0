"""A ready shot: an ocean to the horizon, a sky, a sun and a camera."""

import math
from typing import Any

import bpy
from bpy.types import Camera, Context, Light, Object

from ..nodes.sky import new_world
from ..ocean import editing
from ..timing import stepping

_SUN_STRENGTH = 5.0
_OPTICAL_DEPTH = (0.11, 0.17, 0.29)  # of clean sea air straight up, in red, green and blue


def add_shot(
    context: Context,
    *,
    camera_height: float = 8,
    pitch: float = -6,
    lens: float = 35,
    sun_elevation: float = 30,
    sun_azimuth: float = 20,
    cloud: float = 0.3,
    **properties: Any,
) -> Object:
    """Returns the ocean, which takes `properties`. The camera looks along +Y; angles are in degrees."""
    scene, elevation, azimuth = context.scene, math.radians(sun_elevation), math.radians(sun_azimuth)
    camera = _add(context, "Sea Camera", bpy.data.cameras.new("Sea Camera"))
    camera.location, camera.rotation_euler = (0, 0, camera_height), (math.radians(90 + pitch), 0, 0)
    camera.data.lens, camera.data.clip_start, camera.data.clip_end = lens, 0.5, 200_000
    scene.camera = camera

    air_mass = 1 / (math.sin(elevation) + 0.15 * (sun_elevation + 3.885) ** -1.253)  # Kasten 1966
    colour = [math.exp(-depth * air_mass) for depth in _OPTICAL_DEPTH]
    sun = _add(context, "Sea Sun", bpy.data.lights.new("Sea Sun", "SUN"))
    sun.location, sun.rotation_euler = (0, 0, 2 * camera_height), (0, math.pi / 2 - elevation, azimuth)
    sun.data.color, sun.data.angle = colour, math.radians(0.53)
    sun.data.energy = _SUN_STRENGTH * min(1, (1 - cloud) / 0.4)

    if scene.world:
        scene.world.use_fake_user = True  # or Blender would drop the artist's world on saving
    scene.world = new_world(elevation, azimuth, cloud, tuple(_SUN_STRENGTH * part for part in colour))
    defaults = {
        "beaufort": 5,
        "direction": -60,
        "cascades": 4,
        "horizon": True,
        "horizon_cell": max(0.04, camera_height / 60),
    }
    obj = editing.add_ocean(context, **defaults | properties)
    obj.location = (0, 0, 0)
    water: Any = obj.active_material.node_tree.nodes["Water"]
    water.inputs["Visibility"].default_value = 25_000 * (1.03 - cloud)
    stepping.evaluate()
    return obj


def _add(context: Context, name: str, data: Camera | Light) -> Object:
    obj = bpy.data.objects.new(name, data)
    context.collection.objects.link(obj)
    return obj
