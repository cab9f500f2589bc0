"""The ocean's main panel: what matters most, the sea's figures, and any warning."""

import bpy
from bpy.types import Context, Object, Scene, UILayout

from ...core.errors import InputError
from ...core.summary import summarise
from ..baking import background
from ..blocks import ownership
from ..ocean import bake_folders, bake_playback, remembered
from ..properties.kinds import OceanProperties, label
from ..properties.sea_settings import unused_settings
from ..timing import animation
from .bake_panel import size_in_words
from .base import Panel, figures, message, properties
from .start import show_add_another, show_mesh_advice, show_start


class WINDSEA_PT_ocean(Panel, bpy.types.Panel):
    bl_label = "Ocean"

    def show(self, layout: UILayout, context: Context) -> None:
        obj = context.object
        if not ownership.is_ocean(obj):
            show_start(layout, context)
        elif ownership.is_linked(obj):
            playing = "It plays its bake" if obj.windsea.baked else "It stays flat until it is baked there"
            message(layout, context, f"{obj.name} is linked from another file. {playing}; make it local to edit it")
        else:
            _show_ocean(layout, context, obj)


def _show_ocean(layout: UILayout, context: Context, obj: Object) -> None:
    memory = remembered.of(obj)
    _show_source(layout, obj.windsea)
    used_properties(layout, obj.windsea, "direction", "choppiness")
    properties(layout, obj.windsea, "resolution" if obj.windsea.lattice == "grid" else "points")
    if memory.problem:
        message(layout, context, memory.problem)
    elif stale := _staleness(obj, context.scene):
        box = message(layout, context, f"The bake is out of date: {stale}")
        if not background.run_of(obj):
            box.operator("windsea.bake", text=f"Bake Again ({size_in_words(obj, context.scene)})")
    if memory.late and animation.driven(obj):
        names = ", ".join(label(name) for name in sorted(animation.driven(obj)))
        text = f"The driver of {names} cannot be known in time, so simulations see the sea a frame late"
        message(layout, context, f"{text}: key it, or bake the ocean first")
    if memory.settings:
        summary = summarise(memory.settings)
        rows = {
            "Height (Hs)": f"{summary.hs:.2f} m",
            "This Seed": f"{summary.hs_seed:.2f} m",
            "Peak Period": f"{summary.peak_period:.1f} s",
            "Resolved": f"{summary.resolved_share:.0%} on {summary.size:.4g} m",
        }
        if memory.settings.record:
            rows["UTC"] = memory.settings.record.replace("T", " ")
        if memory.settings.wind is None:
            rows["Wind"] = f"{summary.wind:.1f} m/s"
        if memory.settings.lattice != "grid":
            rows["Points Used"] = f"{summary.points:,}"
        figures(layout.box(), rows)
        for index, advice in enumerate(summary.advice):
            box = message(layout, context, advice.problem)
            if advice.fix:
                changes = ", ".join(_change(name, value) for name, value in advice.fix.items())
                box.operator("windsea.fix", text=f"Set {changes}").index = index
    show_mesh_advice(layout, context, obj)
    row = layout.row(align=True)
    show_add_another(row)
    row.operator("windsea.remove", icon="X")


def _change(name: str, value: object) -> str:
    if isinstance(value, bool):
        return f"{label(name)} {'On' if value else 'Off'}"
    return f"{label(name)} {label(str(value))}"


def used_properties(layout: UILayout, own: OceanProperties, *names: str) -> None:
    unused = unused_settings(own)
    properties(layout, own, *(name for name in names if name not in unused))


def _show_source(layout: UILayout, own: OceanProperties) -> None:
    row = layout.row(align=True)
    row.menu("WINDSEA_MT_presets")
    row.operator("windsea.add_preset", text="", icon="ADD")
    row.operator("windsea.add_preset", text="", icon="REMOVE").remove_active = True
    used_properties(layout, own, "source", "wind", "beaufort", "hs", "peak_period", "spectrum_file")
    if own.source == "buoy":
        row = layout.row(align=True)
        row.prop(own, "record")
        row.operator("windsea.choose_record", text="", icon="DOWNARROW_HLT")


def _staleness(obj: Object, scene: Scene) -> str:
    folder = bake_folders.folder_of(obj)
    try:
        return bake_playback.staleness(obj, scene, bake_playback.job_in(folder)) if folder else ""
    except InputError as error:
        return str(error)
