"""A world for a ready shot: a physical sky, and a layer of cloud for the water to reflect."""

import math

import bpy
from bpy.types import World

from ..compat import node_tree_of, physical_sky
from .functions import Noise, distance, maximum, mix, normalised, ramp
from .graph import Graph, Wire, set_values

STRENGTH = 0.08
"""Brings the sky model to about the level of Blender's lamps."""

_HORIZON_LIFT = 0.03  # the sine of the elevation whose colour the horizon takes

# The cloud layer, whose height is its unit of length
_CURVATURE = 0.09  # added to the sine of the elevation, so that the layer reaches the horizon
_CLOUDS = Noise(per_metre=(0.9, 0.9), octaves=7, roughness=0.6)
_CLOUD_MASSES = Noise(per_metre=(0.9, 0.9), octaves=3, roughness=0.6)
_SHADOW_REACH = 0.15 / 0.9  # towards the sun
_THRESHOLD, _THRESHOLD_PER_COVER = 0.63, -0.45  # the noise value above which there is cloud
_EDGE = (0, 0.14)  # noise values above the threshold
_OVERCAST = (0.6, 1)  # cover
_RISES_FROM_THE_HORIZON = (0, 0.1)  # sine of the elevation

# The light on a cloud, over that on a white one
_FACING_THE_SUN = (-0.12, 0.12)  # noise values, here less towards the sun
_SHADED, _SUNLIT = 0.6, 1.1
_THICKNESS, _THIN_AND_THICK = (0, 0.5), (1.1, 0.3)  # noise values above the threshold, and their light
_FLAT_AT_THE_HORIZON = (0, 0.08)  # sine of the elevation
_CLOUD_ALBEDO = 0.18  # radiance for each unit of sunlight
_WHITE_BALANCE = (0.88, 1.05, 1.44)  # a cloud also gets the blue that the sunlight lost on its way
_SKYLIGHT_FADES, _SKYLIGHT = (0.3, 0.9), (0.45, 0.08)  # cover, and the share of the clear sky that a cloud shows

# The sun as the camera sees it, in radians from its centre and in units of its light
_DISC_EDGE, _DISC_BRIGHTNESS = (0.0042, 0.0056), 60
_HALO_BRIGHTNESS, _HALO_CORE = 1.5e-4, 3e-5  # over the squared angle plus the core


def new_world(elevation: float, azimuth: float, cloud: float, sunlight: tuple[float, ...]) -> World:
    """The sun stands at these radians, its azimuth anticlockwise from +X; a lamp must give its light."""
    world = bpy.data.worlds.new("Windsea Sky")
    world.cycles.sampling_method, world.cycles.sample_map_resolution = "MANUAL", 128  # it has no sun to find
    graph = Graph(node_tree_of(world))
    with graph.frame("Clear sky"):
        direction = graph.outputs("ShaderNodeTexCoord")["Generated"]
        x, y, z = direction.xyz
        # Below the horizon the world keeps the horizon's colour, which haze on the water lets through.
        up = maximum(z, 0)
        lifted = normalised(graph.vector(x, y, up * (1 - _HORIZON_LIFT) + _HORIZON_LIFT))
        sky = physical_sky(graph, lifted.socket)
        sky.sun_elevation, sky.sun_rotation = elevation, math.pi / 2 - azimuth
        clear = graph.wires(sky)["Color"] * STRENGTH
    cover = graph.value("Cloud")
    set_values(graph.tree, {"Cloud": cloud})
    with graph.frame("Clouds"):
        on_layer = graph.vector(x, y, 0) / (up + _CURVATURE)
        density = _CLOUDS.at(on_layer)
        excess = density - (cover * _THRESHOLD_PER_COVER + _THRESHOLD)
        opacity = maximum(ramp(excess, _EDGE) * ramp(up, _RISES_FROM_THE_HORIZON), ramp(cover, _OVERCAST))
    with graph.frame("Light on the clouds"):
        sunwards = (_SHADOW_REACH * math.cos(azimuth), _SHADOW_REACH * math.sin(azimuth), 0)
        lit = ramp(density - _CLOUD_MASSES.at(on_layer + sunwards), _FACING_THE_SUN, (_SHADED, _SUNLIT))
        lit = mix(_SHADED, lit * ramp(excess, _THICKNESS, _THIN_AND_THICK), ramp(up, _FLAT_AT_THE_HORIZON))
        white = tuple(_CLOUD_ALBEDO * light * balance for light, balance in zip(sunlight, _WHITE_BALANCE, strict=True))
        colour = mix(clear, white * lit + clear * ramp(cover, _SKYLIGHT_FADES, _SKYLIGHT), opacity)
    with graph.frame("The sun's disc"):
        sun = (math.cos(elevation) * math.cos(azimuth), math.cos(elevation) * math.sin(azimuth), math.sin(elevation))
        background = graph.add(
            "ShaderNodeBackground", {0: sunlight * (_glare(direction, sun) * (1 - opacity)) + colour}
        )
    graph.finish({0: background}, "ShaderNodeOutputWorld")
    return world


def _glare(direction: Wire, sun: tuple[float, ...]) -> Wire:
    """The lamp lights the scene, so the sun's disc is for the camera alone."""
    angle = distance(direction, sun)
    glare = ramp(angle, _DISC_EDGE, (_DISC_BRIGHTNESS, 0)) + _HALO_BRIGHTNESS / (angle * angle + _HALO_CORE)
    return glare * direction.graph.outputs("ShaderNodeLightPath")["Is Camera Ray"]
