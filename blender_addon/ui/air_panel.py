"""The small panel for wind and cloud, apart from the ocean's."""

import bpy
from bpy.types import Context, UILayout

from ...core.air.atmosphere import AirSettings
from ...core.schema import declared
from ..air import point_cloud
from ..blocks import ownership
from ..ocean import editing, remembered
from ..properties.kinds import make_property
from ..timing import stepping
from .base import Adder, Panel, figures, message, properties


class WINDSEA_OT_add_air(Adder, bpy.types.Operator):
    """Add an animated point cloud that carries turbulent wind or cloud density as an attribute"""

    bl_idname = "windsea.add_air"
    bl_label = "Add Wind or Cloud"
    __annotations__ = {"field": make_property("field", declared(AirSettings)["field"], update=None)}

    def run(self, context: Context) -> None:
        editing.new_object(context, self.field.title(), ownership.AIR).windsea_air.field = self.field
        stepping.evaluate()


class WINDSEA_PT_air(Panel, bpy.types.Panel):
    bl_label = "Wind and Cloud"
    bl_options = {"DEFAULT_CLOSED"}

    def show(self, layout: UILayout, context: Context) -> None:
        row = layout.row(align=True)
        row.operator("windsea.add_air", text="Add Wind", icon="FORCE_WIND").field = "wind"
        row.operator("windsea.add_air", text="Add Cloud", icon="VOLUME_DATA").field = "cloud"
        obj = context.object
        if ownership.kind_of(obj) != ownership.AIR:
            return
        own = obj.windsea_air
        hidden = {"field", "cover"} if own.field == "wind" else {"field"}
        properties(layout, own, *(name for name in declared(AirSettings) if name not in hidden))
        if remembered.of(obj).problem:
            message(layout, context, remembered.of(obj).problem)
        else:
            share = point_cloud.air_of(own).resolved_share
            figures(layout.box(), {"Attribute": point_cloud.ATTRIBUTES[own.field], "Resolved": f"{share:.0%}"})


CLASSES = (WINDSEA_OT_add_air, WINDSEA_PT_air)
