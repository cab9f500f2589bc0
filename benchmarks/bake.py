"""A whole bake beside the built-in modifier's. Ours includes starting the program; theirs does not."""

import subprocess
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import bpy

from .blender import builtin_modifier, session
from .measure import Row
from .memory import WINDSEA

FRAMES = 96
SEA = "--spectrum pierson-moskowitz --wind 10 --size 400"
"""Both bake this sea, since how well a file compresses depends on its waves."""


def megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.glob("*.exr")) / 1e6


def builtin_bake(folder: Path) -> float:
    """Seconds. The operator starts a job and returns, so this waits until the last file appears."""
    with session():
        modifier = builtin_modifier(1024, spectrum="PIERSON_MOSKOWITZ", wind_velocity=10, spatial_size=400)
        modifier.filepath, modifier.frame_start, modifier.frame_end = str(folder), 1, FRAMES
        start = time.perf_counter()
        bpy.ops.object.ocean_bake(modifier=modifier.name)
        last = folder / f"disp_{FRAMES:04d}.exr"
        while not last.exists():
            time.sleep(0.01)
        seconds = time.perf_counter() - start
        time.sleep(1)
    return seconds


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as theirs, tempfile.TemporaryDirectory() as ours:
        peer = builtin_bake(Path(theirs))
        flags = f"bake {SEA} --resolution 1024 --frames 1-{FRAMES} --maps displacement --half --out"
        start = time.perf_counter()
        subprocess.run([WINDSEA, *flags.split(), ours], check=True, capture_output=True)
        yield Row("Built-in bake of 96 frames over ours", peer, time.perf_counter() - start, at_least=3, unit="s")
        yield Row(
            "Size of our files over the built-in's", megabytes(Path(ours)), megabytes(Path(theirs)), 1.1, unit="MB"
        )
