"""Computing a live ocean's maps for one frame, and putting them into its images."""

import threading
from collections import deque

import numpy as np
from bpy.types import NodeTree

from ...core.arrays import FloatArray
from ...core.parallel import in_parallel, usable_cores
from ...core.patches.coast import BED
from ...core.patches.patch import VELOCITY, WAVES
from ...service.jobs.maps import as_picture, picture_in
from ..blocks.blueprint import image_key
from ..nodes import names
from . import images
from .remembered import Shown, State
from .shader_values import sea_values

_SMALL_MAP = 512**2

Task = tuple[str, int]
"""A map's name, and its cascade."""


def write(root: NodeTree, memory: State, maps: list[str], shown: Shown) -> None:
    """Small maps are computed side by side; a large one already uses every core, and is written before the next."""
    sea, foam_map = memory.sea_of(shown), shown.layout.foam_map
    covers = sea_values(shown.settings, shown.tiles) if foam_map in maps else {}
    finished: deque[tuple[Task, FloatArray]] = deque()
    caller = threading.get_ident()

    def picture(name: str, cascade: int) -> FloatArray:
        if name == foam_map and not covers[names.foam_cover(cascade)]:
            return np.zeros((1, 1, 1), np.float32)
        if name == "displacement":
            return as_picture(memory.displacement(shown, cascade), sea.tiles[cascade].sampling)
        found = picture_in(sea, name, cascade, shown.time)
        return found * shown.speed if name.endswith(VELOCITY) and shown.speed != 1 else found

    def write_finished() -> None:
        while finished:
            task, pixels = finished.popleft()
            images.write(root[image_key(*task)], pixels)

    def work(task: Task) -> None:
        finished.append((task, picture(*task)))
        if threading.get_ident() == caller:  # no other thread may touch Blender's data
            write_finished()

    tasks = [(name, cascade) for name, cascade in reversed(shown.layout.images) if name in maps]
    # The slowest begin first. A patch's foam makes its waves, which would only wait for it.
    tasks.sort(key=lambda task: (task[0].endswith((WAVES, BED)), task[0] in shown.layout.maps, task[0] != foam_map))
    in_parallel(work, tasks, usable_cores() if sea.tiles[0].sampling.count <= _SMALL_MAP else 1, least=1)
    write_finished()
