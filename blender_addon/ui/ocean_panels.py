"""The ocean's panel: what matters most first, the rest in closed sub-panels."""

from typing import Any

import bpy

from ...core.errors import InputError
from ...core.summary import summarise
from .. import background, baking, ocean, parts, playback, state
from ..properties import label, unused_settings
from .base import Panel, figures, message, properties


class WINDSEA_PT_ocean(Panel, bpy.types.Panel):
    bl_label = "Ocean"

    def show(self, layout: Any, context: Any) -> None:
        obj = context.object
        if not parts.is_ocean(obj):
            _show_start(layout, context)
        elif parts.is_linked(obj):
            state_of_it = "It plays its bake" if obj.windsea.baked else "It stays flat until it is baked there"
            message(layout, context, f"{obj.name} is linked from another file. {state_of_it}; make it local to edit it")
        else:
            _show_ocean(layout, context, obj)


def _show_start(layout: Any, context: Any) -> None:
    column = layout.column()
    column.scale_y = 1.3
    column.operator("windsea.add_ocean", icon="MOD_OCEAN")
    column.operator("windsea.add_shot", icon="VIEW_CAMERA")
    column.operator("windsea.apply", icon="MODIFIER")
    try:
        ocean.check_can_apply(context.object)
    except InputError as error:
        message(layout, context, error, "INFO")


def _show_ocean(layout: Any, context: Any, obj: Any) -> None:
    memory = state.of(obj)
    _show_source(layout, obj.windsea)
    _used(layout, obj.windsea, "direction", "choppiness")
    properties(layout, obj.windsea, "resolution" if obj.windsea.lattice == "grid" else "points")
    if memory.problem:
        message(layout, context, memory.problem)
    elif stale := _staleness(obj, context.scene):
        message(layout, context, f"The bake is out of date: {stale}").operator("windsea.bake", text="Bake Again")
    if memory.settings:
        summary = summarise(memory.settings)
        rows = {
            "Height (Hs)": f"{summary.hs:.2f} m",
            "Peak Period": f"{summary.peak_period:.1f} s",
            "Resolved": f"{summary.resolved_share:.0%} on {summary.size:.4g} m",
        }
        if memory.settings.wind is None:
            rows["Wind"] = f"{summary.wind:.1f} m/s"
        if memory.settings.lattice != "grid":
            rows["Points Used"] = f"{summary.points:,}"
        figures(layout.box(), rows)
        for index, advice in enumerate(summary.advice):
            box = message(layout, context, advice.problem)
            if advice.fix:
                changes = ", ".join(f"{label(name)} {label(str(value))}" for name, value in advice.fix.items())
                box.operator("windsea.fix", text=f"Set {changes}").index = index
    row = layout.row(align=True)
    row.operator("windsea.add_ocean", text="Add Another", icon="ADD")
    row.operator("windsea.remove", icon="X")


def _used(layout: Any, own: Any, *names: str) -> None:
    unused = unused_settings(own)
    properties(layout, own, *(name for name in names if name not in unused))


def _show_source(layout: Any, own: Any) -> None:
    row = layout.row(align=True)
    row.menu("WINDSEA_MT_presets")
    row.operator("windsea.add_preset", text="", icon="ADD")
    row.operator("windsea.add_preset", text="", icon="REMOVE").remove_active = True
    _used(layout, own, "source", "wind", "beaufort", "hs", "peak_period", "spectrum_file")
    if own.source == "buoy":
        row = layout.row(align=True)
        row.prop(own, "record")
        row.operator("windsea.choose_record", text="", icon="DOWNARROW_HLT")


def _staleness(obj: Any, scene: Any) -> str:
    folder = playback.folder_of(obj)
    try:
        return playback.staleness(obj, scene, playback.job_in(folder)) if folder else ""
    except InputError as error:
        return str(error)


class _SubPanel(Panel):
    bl_parent_id = "WINDSEA_PT_ocean"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return parts.is_ocean(context.object) and not parts.is_linked(context.object)


class WINDSEA_PT_waves(_SubPanel, bpy.types.Panel):
    bl_label = "Waves"

    def show(self, layout: Any, context: Any) -> None:
        _used(layout, context.object.windsea, "spectrum", "fetch", "depth", "spreading", "spreading_exponent", "seed")


class WINDSEA_PT_swell(_SubPanel, bpy.types.Panel):
    bl_label = "Swell"

    def show(self, layout: Any, context: Any) -> None:
        column = layout.column()
        for name, text in (
            ("swell_height", "Height"),
            ("swell_period", "Period"),
            ("swell_direction", "Direction (°)"),
        ):
            column.prop(context.object.windsea, name, text=text)


class WINDSEA_PT_mesh(_SubPanel, bpy.types.Panel):
    bl_label = "Tile and Mesh"

    def show(self, layout: Any, context: Any) -> None:
        obj = context.object
        on_grid, applied = obj.windsea.lattice == "grid", parts.kind_of(obj) == parts.APPLIED
        layout.prop(obj.windsea, "lattice", text="Mesh")
        if applied:
            message(layout, context, "A lattice stands in for your mesh until you choose Grid or Remove", "INFO")
        _used(layout, obj.windsea, "size", "cascades", *["viewport_resolution"] * on_grid)
        if applied and on_grid:
            layout.prop_search(obj.windsea, "mask", obj, "vertex_groups")
        elif on_grid and obj.windsea.horizon:
            properties(layout, obj.windsea, "horizon", "horizon_vertices", "horizon_cell")
            if not context.scene.camera:
                message(layout, context, "The scene has no camera, so the mesh is densest at the origin", "INFO")
        else:
            properties(layout, obj.windsea, *["horizon"] * on_grid, "repeat_x", "repeat_y")


class WINDSEA_PT_time(_SubPanel, bpy.types.Panel):
    bl_label = "Time"

    def show(self, layout: Any, context: Any) -> None:
        properties(layout, context.object.windsea, "time_scale", "time_offset", "loop")


class WINDSEA_PT_shading(_SubPanel, bpy.types.Panel):
    bl_label = "Shading"

    def show(self, layout: Any, context: Any) -> None:
        obj = context.object
        properties(layout, obj.windsea, "foam_amount", "viewport_shading")
        if group := parts.root_of(obj).get("maps"):
            layout.prop(group, "name", text="Node Group", icon="NODETREE")
        layout.operator("windsea.add_material", icon="MATERIAL")


class WINDSEA_PT_bake(_SubPanel, bpy.types.Panel):
    bl_label = "Bake"

    def show(self, layout: Any, context: Any) -> None:
        obj = context.object
        properties(layout, obj.windsea, "bake_folder", "bake_half")
        if run := background.run_of(obj):
            done, total = run.progress
            row = layout.row(align=True)
            row.progress(factor=done / total, text=f"{done} of {total} frames")
            row.operator("windsea.cancel_bake", text="", icon="CANCEL")
            return
        if state.of(obj).failure:
            message(layout, context, state.of(obj).failure)
        try:
            baking.check_can_bake(obj)
        except InputError as error:
            message(layout, context, error, "INFO")
        if obj.windsea.baked:
            message(layout, context, f"Playing {obj.windsea.baked}", "FILE_CACHE")
        row = layout.row(align=True)
        row.operator("windsea.bake", text=f"Bake {context.scene.frame_start}-{context.scene.frame_end}")
        row.operator("windsea.free_bake")
        row = layout.row(align=True)
        row.operator("windsea.load_bake", icon="IMPORT")
        row.operator("windsea.export_job", icon="EXPORT")


class WINDSEA_PT_reference(_SubPanel, bpy.types.Panel):
    bl_label = "Reference"

    def show(self, layout: Any, context: Any) -> None:
        properties(layout, context.object.windsea, "convention", "rescale_slopes")
        layout.operator("windsea.compare", icon="ARROW_LEFTRIGHT")


CLASSES = (
    WINDSEA_PT_ocean,
    WINDSEA_PT_waves,
    WINDSEA_PT_swell,
    WINDSEA_PT_mesh,
    WINDSEA_PT_time,
    WINDSEA_PT_shading,
    WINDSEA_PT_bake,
    WINDSEA_PT_reference,
)
