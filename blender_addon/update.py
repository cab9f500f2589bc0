"""Bringing an ocean up to date: its bake if that has the frame, and else its live maps."""

from typing import Any

import bpy

from ..core.errors import InputError
from ..core.parallel import in_parallel, usable_cores
from ..core.sea import Sea
from ..service.maps import picture
from . import animation, images, parts, playback, state
from .structure import LIVE_MAPS, arrange

_SMALL_MAP = 512**2


def views_show_materials() -> bool:
    windows = [] if bpy.app.background else bpy.context.window_manager.windows
    views = (area.spaces.active for window in windows for area in window.screen.areas if area.type == "VIEW_3D")
    return any(view.shading.type in ("MATERIAL", "RENDERED") for view in views)


def update_ocean(obj: Any, properties: Any, scene: Any, rendering: bool = False, saving: bool = False) -> None:
    """Show the sea that the evaluated `properties` give at the scene's frame. `obj` is the original.

    Where a bake lacks the frame, the live sea stands in and InputError says why. A file that is being
    saved keeps the bake's nodes all the same, for machines without the add-on.
    """
    parts.check_editable(obj)
    playback.follow_moved_paths(obj)
    folder, frame, fault = playback.folder_of(obj), scene.frame_current_final, None
    job = None
    if folder:
        try:
            job = playback.job_in(folder)
            if not saving:
                playback.check_frame(folder, job, frame)
        except InputError as error:
            job, fault = None, error
    if job:
        nearest = min(max(round(frame), job.frame_numbers[0]), job.frame_numbers[-1])
        settings, time = job.at(nearest)
        state.of(obj).time, state.of(obj).written = time + (frame - nearest) / job.fps, None
        arrange(obj, settings, job, coarse=False, values={"Shaded": 1})
    else:
        _show_live(obj, properties, scene, rendering)
    if fault:
        raise fault
    if obj.windsea.mask and parts.kind_of(obj) == parts.APPLIED and obj.windsea.mask not in obj.vertex_groups:
        raise InputError(f"the mask's vertex group '{obj.windsea.mask}' is gone, so the whole mesh moves")


def _show_live(obj: Any, properties: Any, scene: Any, rendering: bool) -> None:
    settings, memory = animation.settings_now(obj, properties), state.of(obj)
    shaded = rendering or obj.windsea.viewport_shading or views_show_materials()
    arrange(obj, settings, None, not rendering, {"Shaded": shaded, "Time Scale": properties.time_scale})
    root = parts.root_of(obj)
    time = memory.time = animation.sea_time(obj, properties, scene.frame_current_final, animation.frame_rate(scene))
    names = [name for name in LIVE_MAPS if name == "displacement" or (rendering if name == "velocity" else shaded)]
    wanted = (settings, memory.tiles, time, names, root.session_uid)
    if memory.written != wanted:
        _write_maps(root, memory.shown_sea(), names, time)
        memory.written = wanted
        obj.update_tag(refresh={"DATA"})


def _write_maps(root: Any, sea: Sea, names: list[str], time: float) -> None:
    """Small maps are computed side by side; a large one already uses every core, and is written before the next."""
    tasks = [(name, cascade) for name in reversed(names) for cascade in range(len(sea.surfaces))]
    pictures = {}

    def compute(task: tuple[str, int]) -> None:
        pictures[task] = picture(task[0], sea.surfaces[task[1]], time)

    for batch in [tasks] if sea.tiles[0].sampling.count <= _SMALL_MAP else [[task] for task in tasks]:
        in_parallel(compute, batch, usable_cores(), least=1)
        for task in batch:
            images.write(root[images.key(*task)], pictures.pop(task))
