"""How the water and the sky look."""

import bpy
from bpy.types import Context, UILayout

from ..blocks import ownership
from .base import OceanPanel, properties


class WINDSEA_PT_shading(OceanPanel, bpy.types.Panel):
    bl_label = "Shading"

    def show(self, layout: UILayout, context: Context) -> None:
        obj = context.object
        properties(layout, obj.windsea, "foam_amount", "viewport_shading")
        if group := ownership.root_of(obj).get("maps"):
            layout.prop(group, "name", text="Node Group", icon="NODETREE")
        layout.operator("windsea.add_material", icon="MATERIAL")


CLASSES = (WINDSEA_PT_shading,)
