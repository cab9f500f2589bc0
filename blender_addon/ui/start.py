"""The buttons that start an ocean, and the advice that follows them."""

from bpy.types import Context, Object, UILayout

from ...core.errors import InputError
from ..ocean import editing
from .base import message


def show_start(layout: UILayout, context: Context) -> None:
    column = layout.column()
    column.scale_y = 1.3
    column.operator("windsea.add_ocean", icon="MOD_OCEAN")
    column.operator("windsea.add_shot", icon="VIEW_CAMERA")
    column.operator("windsea.apply", icon="MODIFIER")
    try:
        editing.check_can_apply(context.object)
    except InputError as error:
        message(layout, context, error, "INFO")


def show_add_another(layout: UILayout) -> None:
    layout.operator("windsea.add_ocean", text="Add Another", icon="ADD")


def show_mesh_advice(layout: UILayout, context: Context, obj: Object) -> None:
    if obj.windsea.horizon and not context.scene.camera:
        message(layout, context, "The scene has no camera, so the mesh is densest at the origin", "INFO")
