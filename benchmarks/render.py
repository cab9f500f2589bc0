"""Cycles on clear water beside the same shot with opaque water, at equal samples."""

import time
from collections.abc import Iterator

import bpy

from windsea.blender_addon.shot.ready_shot import add_shot

from .blender import session
from .measure import Row


def _seconds() -> float:
    start = time.perf_counter()
    bpy.ops.render.render()
    return time.perf_counter() - start


def rows() -> Iterator[Row]:
    for title, depth in (("deep", None), ("3 m over sand", 3)):
        with session():
            ocean, scene = add_shot(bpy.context, beaufort=3, pitch=-15), bpy.context.scene
            if depth:
                bpy.ops.mesh.primitive_plane_add(size=10_000, location=(0, 0, -depth))
            scene.render.engine, scene.cycles.samples = "CYCLES", 32
            scene.cycles.use_denoising = scene.cycles.use_adaptive_sampling = False
            scene.render.resolution_x, scene.render.resolution_y = 384, 216
            times = {}
            for water in ("opaque", "tropical"):
                ocean.windsea.water = water
                times[water] = _seconds()
        yield Row(f"Clear water, {title}, over opaque", times["tropical"], times["opaque"], at_most=2.5, unit="s")
