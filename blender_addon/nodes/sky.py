"""A world for a ready shot: a physical sky, and a layer of cloud for the water to reflect."""

import math
from typing import Any

import bpy

from ..compat import node_tree_of, physical_sky
from .builder import Builder

STRENGTH = 0.08
"""Brings the sky model to about the level of Blender's lamps."""

_WHITE_BALANCE = (0.88, 1.05, 1.44)  # a cloud also gets the blue that the sunlight lost on its way


def new_world(elevation: float, azimuth: float, cloud: float, sunlight: tuple[float, ...]) -> Any:
    """The sun stands at these radians, its azimuth anticlockwise from +X; a lamp must give its light."""
    world = bpy.data.worlds.new("Windsea Sky")
    world.cycles.sampling_method, world.cycles.sample_map_resolution = "MANUAL", 128  # it has no sun to find
    nodes = Builder(node_tree_of(world))
    direction = nodes.node("ShaderNodeTexCoord").outputs["Generated"]
    x, y, z = nodes.separate(direction)
    up = nodes.math("MAXIMUM", z, 0)

    # Below the horizon the world keeps the horizon's colour, which haze on the water lets through.
    sky = physical_sky(
        nodes, nodes.vector("NORMALIZE", nodes.combine(x, y, nodes.math("MULTIPLY_ADD", up, 0.97, 0.03)))
    )
    sky.sun_elevation, sky.sun_rotation = elevation, math.pi / 2 - azimuth
    clear = nodes.scale(sky.outputs[0], STRENGTH)
    on_layer = nodes.vector("DIVIDE", nodes.combine(x, y, 0), nodes.math("ADD", up, 0.09))
    sunwards = (0.15 * math.cos(azimuth), 0.15 * math.sin(azimuth), 0)
    here, towards = (
        nodes.noise(nodes.vector("MULTIPLY_ADD", on_layer, (0.9, 0.9, 0), shift), detail=detail, roughness=0.6)
        for shift, detail in (((0, 0, 0), 7), (sunwards, 3))
    )
    cover = nodes.value("Cloud")
    cover.default_value = cloud
    excess = nodes.math("SUBTRACT", here, nodes.math("MULTIPLY_ADD", cover, -0.45, 0.63))
    lit = nodes.ramp(nodes.math("SUBTRACT", here, towards), -0.12, 0.12, 0.6, 1.1)
    lit = nodes.math("MULTIPLY", lit, nodes.ramp(excess, 0, 0.5, 1.1, 0.3))
    lit = nodes.math("ADD", nodes.math("MULTIPLY", nodes.math("SUBTRACT", lit, 0.6), nodes.ramp(up, 0, 0.08)), 0.6)
    on_cloud = tuple(0.18 * light * balance for light, balance in zip(sunlight, _WHITE_BALANCE, strict=True))
    colour = nodes.vector("MULTIPLY_ADD", on_cloud, lit, nodes.scale(clear, nodes.ramp(cover, 0.3, 0.9, 0.45, 0.08)))
    opacity = nodes.math("MULTIPLY", nodes.ramp(excess, 0, 0.14), nodes.ramp(up, 0, 0.1))
    opacity = nodes.math("MAXIMUM", opacity, nodes.ramp(cover, 0.6, 1))
    mixed = nodes.vector("MULTIPLY_ADD", nodes.vector("SUBTRACT", colour, clear), opacity, clear)
    sun = (math.cos(elevation) * math.cos(azimuth), math.cos(elevation) * math.sin(azimuth), math.sin(elevation))
    angle = nodes.vector("DISTANCE", direction, sun)
    glare = nodes.math(
        "ADD",
        nodes.ramp(angle, 0.0042, 0.0056, 60, 0),
        nodes.math("DIVIDE", 1.5e-4, nodes.math("MULTIPLY_ADD", angle, angle, 3e-5)),
    )
    # The lamp lights the scene, so the sun's disc is for the camera alone.
    seen = nodes.math(
        "MULTIPLY", nodes.node("ShaderNodeLightPath").outputs["Is Camera Ray"], nodes.math("SUBTRACT", 1, opacity)
    )
    mixed = nodes.vector("MULTIPLY_ADD", sunlight, nodes.math("MULTIPLY", glare, seen), mixed)
    nodes.node("ShaderNodeOutputWorld", {0: nodes.out("ShaderNodeBackground", {0: mixed})})
    nodes.arrange()
    return world
