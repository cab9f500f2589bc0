"""Fitting an ocean's mesh, images and node trees to its sea."""

import dataclasses
import functools
from typing import Any

from ..core.horizon import Horizon
from ..core.sampling import Grid
from ..core.sea_state import spectrum_of
from ..core.settings import Settings
from ..core.tiling import Tile, tiles_of
from ..service.job import Job
from . import images, meshes, parts, state
from .layout import APPLIED, HORIZON, TILE, Layout, Playback
from .nodes import geometry, maps
from .nodes.builder import set_values
from .shader_values import key_sea_values, sea_values

LIVE_MAPS = ("displacement", "normal", "foam", "velocity")


def arrange(obj: Any, settings: Settings, job: Job | None, coarse: bool, values: dict[str, float]) -> None:
    """Fit the mesh and the nodes to a sea, and note in the ocean's state what they now show."""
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


def _layout(obj: Any, settings: Settings, job: Job | None, side: int) -> Layout:
    own, on_lattice = obj.windsea, settings.lattice != "grid"
    shape = TILE if on_lattice else APPLIED if parts.kind_of(obj) == parts.APPLIED else HORIZON if own.horizon else TILE
    render_grid = settings.resolution if shape == TILE and side < settings.resolution else 0
    bake = Playback(own.baked, job.frame_numbers[0], job.frame_numbers[-1], job.fps, job.fingerprint) if job else None
    return Layout(
        shape=shape,
        maps=tuple(job.map_names) if job else LIVE_MAPS,
        cascades=settings.cascades,
        playback=bake,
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
