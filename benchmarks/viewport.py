"""A frame change in Blender beside the built-in Ocean modifier. Neither side draws anything."""

import statistics
from collections.abc import Iterator
from pathlib import Path

import bpy

from windsea.blender_addon.properties.sea_settings import read_settings
from windsea.core.summary import summarise

from .blender import builtin, flat_grid, new_scene, ocean, session
from .measure import Row, milliseconds


def resident_megabytes() -> float:
    """Linux only."""
    return int(Path("/proc/self/statm").read_text().split()[1]) * 4096 / 1e6


def rows() -> Iterator[Row]:
    with session():
        theirs, ours = milliseconds(builtin(1024), ocean(resolution=1024))
    yield Row("Built-in Generate over a new ocean's frame", theirs, ours, at_least=15)

    with session():
        peer, scene = builtin(1024, "DISPLACE"), new_scene()
        obj = flat_grid(1024, 600)
        bpy.ops.windsea.apply()  # type: ignore[attr-defined]
        obj.windsea.resolution = 1024
        theirs, ours = milliseconds(peer, scene.frame_set)
    yield Row("Built-in Displace over an applied ocean's frame", theirs, ours, at_least=3)

    with session():
        peer = builtin(256, use_foam=True, use_normals=True, foam_layer_name="foam")
        play = ocean(cascades=3, horizon=True, viewport_shading=True, wind=12)
        ours, theirs = milliseconds(play, peer, rounds=8, calls=15, average=statistics.mean)
        yield Row("Three cascades with foam to the horizon over the built-in's one, at 256", ours, theirs, at_most=1)
        (jump,) = milliseconds(lambda step: play(1000 * step), rounds=2)
        yield Row("A jump to another frame over a frame of that play", jump, ours, at_most=20)
        bpy.context.object.windsea.viewport_shading = False
        ours, theirs = milliseconds(play, peer)
        yield Row("The same in solid view, without foam or normals", ours, theirs)

    with session():
        peer, play = builtin(256), ocean(resolution=256)
        obj = bpy.context.object

        def drag(step: int) -> None:
            obj.windsea.wind = 5 + step / 10
            bpy.context.view_layer.update()
            summarise(read_settings(obj.windsea))  # what the sidebar adds

        ours, theirs = milliseconds(drag, peer)
        yield Row("A step of the wind slider over a built-in frame, at 256", ours, theirs, at_most=3)

        sizes = []
        for frames in (range(100), range(100, 1100)):
            for frame in frames:
                play(frame)
            sizes.append(resident_megabytes())
        yield Row("Blender's memory after 1,000 more frames over before", sizes[1], sizes[0], at_most=1.01, unit="MB")
