"""Bringing an ocean up to date: settings and time in, mesh, nodes and images out."""

import dataclasses
import functools
from typing import Any

import bpy

from ..core.errors import InputError
from ..core.horizon import Horizon
from ..core.parallel import in_parallel, usable_cores
from ..core.sampling import Grid
from ..core.sea import Sea
from ..core.sea_state import spectrum_of
from ..core.settings import Settings
from ..core.tiling import Tile, tiles_of
from ..service.job import Job
from ..service.maps import picture
from ..service.resources import check_memory
from . import animation, images, meshes, parts, playback, state
from .layout import APPLIED, HORIZON, TILE, Layout, Playback
from .nodes import geometry, maps
from .nodes.builder import set_values
from .shader_values import key_sea_values, sea_values

_LIVE_MAPS = ("displacement", "normal", "foam", "velocity")
_SMALL_MAP = 512**2
_BYTES_PER_SAMPLE = 200  # the sea's own arrays and its images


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
        _arrange(obj, settings, job, coarse=False, values={"Shaded": 1})
    else:
        _show_live(obj, properties, scene, rendering)
    if fault:
        raise fault
    if obj.windsea.mask and parts.kind_of(obj) == parts.APPLIED and obj.windsea.mask not in obj.vertex_groups:
        raise InputError(f"the mask's vertex group '{obj.windsea.mask}' is gone, so the whole mesh moves")


def _show_live(obj: Any, properties: Any, scene: Any, rendering: bool) -> None:
    settings, memory = animation.settings_now(obj, properties), state.of(obj)
    shaded = rendering or obj.windsea.viewport_shading or views_show_materials()
    tiles = _arrange(obj, settings, None, not rendering, {"Shaded": shaded, "Time Scale": properties.time_scale})
    if not memory.sea or (memory.sea.settings, memory.sea.tiles) != (settings, tiles):
        memory.sea = None  # free the old one first
        check_memory(sum(tile.sampling.count for tile in tiles) * _BYTES_PER_SAMPLE, "this resolution")
        memory.sea = Sea(settings, tile=tiles)

    root = parts.root_of(obj)
    time = memory.time = animation.sea_time(obj, properties, scene.frame_current_final, animation.frame_rate(scene))
    names = [name for name in _LIVE_MAPS if name == "displacement" or (rendering if name == "velocity" else shaded)]
    wanted = (settings, tiles, time, names, root.session_uid)
    if memory.written != wanted:
        _write_maps(root, memory.sea, names, time)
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


def _arrange(obj: Any, settings: Settings, job: Job | None, coarse: bool, values: dict[str, float]) -> tuple[Tile, ...]:
    """Fit the mesh and the nodes to a sea. Returns the tiles that its maps have."""
    root, own, memory = parts.root_of(obj), obj.windsea, state.of(obj)
    side = settings.resolution
    if settings.lattice == "grid" and own.viewport_resolution:
        side = max(2, min(own.viewport_resolution, side))
    tiles, layout = _tiles(settings, side if coarse else settings.resolution), _layout(obj, settings, job, side)
    if layout.shape == APPLIED:
        parts.return_mesh(obj)
    elif root["kind"] == parts.APPLIED:
        parts.lend_mesh(obj)
    if layout.horizon:
        meshes.ensure_horizon(obj.data, layout.horizon)
    elif layout.shape == TILE:
        meshes.ensure_tile(obj.data, _tiles(settings, side)[0].sampling)

    shader = maps.group_of(root)
    if root.get("layout") != repr(layout) or not images.are_intact(root, layout):
        images.renew(root, layout, job)
        geometry.build(root, layout)
        maps.build(root, layout)
        key_sea_values(shader, job)
        root["layout"], memory.written = repr(layout), None
        parts.clear_orphans()
    values = values | {f"Size {cascade}": tile.size[0] for cascade, tile in enumerate(tiles)}
    values["Resolution"] = tiles[0].sampling.shape[0]
    for cascade, (start, end) in enumerate(layout.horizon.fades(tiles) if layout.horizon else ()):
        values |= {f"Fade Start {cascade}": start, f"Fade End {cascade}": end}
    if values["Shaded"] and not shader.animation_data:
        values |= sea_values(settings, tiles)
    for tree in (root, shader):
        set_values(tree, values)
    root["size"] = tiles[0].size[0]
    memory.settings, memory.tiles, memory.layout, memory.mesh_side = settings, tiles, layout, side
    return tiles


def _layout(obj: Any, settings: Settings, job: Job | None, side: int) -> Layout:
    own, on_lattice = obj.windsea, settings.lattice != "grid"
    shape = TILE if on_lattice else APPLIED if parts.kind_of(obj) == parts.APPLIED else HORIZON if own.horizon else TILE
    render_grid = settings.resolution if shape == TILE and side < settings.resolution else 0
    return Layout(
        shape=shape,
        maps=tuple(job.map_names) if job else _LIVE_MAPS,
        cascades=settings.cascades,
        playback=Playback(own.baked, job.frame_numbers[0], job.frame_numbers[-1], job.fps, job.fingerprint)
        if job
        else None,
        horizon=Horizon.within(own.horizon_vertices, own.horizon_cell) if shape == HORIZON else None,
        lattice=on_lattice,
        on_samples=shape == TILE and (not job or settings.resolution % side == 0),
        render_grid=render_grid,
        material=obj.active_material.name if render_grid and obj.active_material else "",
        repeat=(own.repeat_x, own.repeat_y),
        mask=own.mask if own.mask in obj.vertex_groups else "",
    )


@functools.lru_cache(maxsize=16)
def _tiles(settings: Settings, side: int) -> tuple[Tile, ...]:
    """The settings' tiles, sampled `side` times a side: the same waves, less the shortest."""
    tiles = tiles_of(settings, spectrum_of(settings))
    if side == settings.resolution:
        return tiles
    return tuple(dataclasses.replace(tile, sampling=Grid(side, side)) for tile in tiles)
