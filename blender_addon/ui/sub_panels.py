"""The closed sub-panels under the ocean's main panel."""

import bpy
from bpy.types import Context, Object, UILayout

from ..blocks import ownership
from ..ocean import remembered
from . import look_panels
from .bake_panel import WINDSEA_PT_bake
from .base import OceanPanel, message, properties
from .ocean_panel import WINDSEA_PT_ocean, used_properties


class WINDSEA_PT_waves(OceanPanel, bpy.types.Panel):
    bl_label = "Waves"

    def show(self, layout: UILayout, context: Context) -> None:
        own = context.object.windsea
        used_properties(layout, own, "spectrum", "fetch", "depth", "spreading", "spreading_exponent")
        properties(layout, own, "seed", "exact_height")


class WINDSEA_PT_swell(OceanPanel, bpy.types.Panel):
    bl_label = "Swell"

    def show(self, layout: UILayout, context: Context) -> None:
        column = layout.column()
        for name, text in (
            ("swell_height", "Height"),
            ("swell_period", "Period"),
            ("swell_direction", "Direction (°)"),
        ):
            column.prop(context.object.windsea, name, text=text)


class WINDSEA_PT_mesh(OceanPanel, bpy.types.Panel):
    bl_label = "Tile and Mesh"

    def show(self, layout: UILayout, context: Context) -> None:
        obj = context.object
        on_grid, applied = obj.windsea.lattice == "grid", ownership.kind_of(obj) == ownership.APPLIED
        layout.prop(obj.windsea, "lattice", text="Mesh")
        if applied:
            message(layout, context, "A lattice stands in for your mesh until you choose Grid or Remove", "INFO")
        used_properties(layout, obj.windsea, "size", "cascades", *(["viewport_resolution"] if on_grid else []))
        if applied and on_grid:
            properties(layout, obj.windsea, "subdivision", "still_edges")
            layout.prop_search(obj.windsea, "mask", obj, "vertex_groups")
        elif on_grid and obj.windsea.horizon:
            properties(layout, obj.windsea, "horizon", "horizon_vertices", "horizon_cell")
        else:
            properties(layout, obj.windsea, *(["horizon"] if on_grid else []), "repeat_x", "repeat_y")
            _show_copies(layout, context, obj)


def _show_copies(layout: UILayout, context: Context, obj: Object) -> None:
    shown = remembered.of(obj).shown
    if not shown or shown.layout.repeat == (1, 1) or shown.layout.cascades > 1:
        return
    properties(layout, obj.windsea, "copies")
    if shown.layout.instanced:
        message(
            layout, context, "Exporters and simulations see only the first tile, unless the copies are Real", "INFO"
        )


class WINDSEA_PT_time(OceanPanel, bpy.types.Panel):
    bl_label = "Time"

    def show(self, layout: UILayout, context: Context) -> None:
        properties(layout, context.object.windsea, "time_scale", "time_offset", "loop")


class WINDSEA_PT_reference(OceanPanel, bpy.types.Panel):
    bl_label = "Reference"

    def show(self, layout: UILayout, context: Context) -> None:
        properties(layout, context.object.windsea, "convention", "rescale_slopes")
        layout.operator("windsea.compare", icon="ARROW_LEFTRIGHT")


CLASSES = (
    WINDSEA_PT_ocean,
    WINDSEA_PT_waves,
    WINDSEA_PT_swell,
    WINDSEA_PT_mesh,
    WINDSEA_PT_time,
    *look_panels.CLASSES,
    WINDSEA_PT_bake,
    WINDSEA_PT_reference,
)
