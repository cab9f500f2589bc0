"""Operators that add, apply, mend and remove an ocean."""

import bpy
from bpy.props import FloatProperty, IntProperty
from bpy.types import Context, SpaceView3D

from ...core.summary import summarise
from ..blocks import ownership
from ..nodes import maps_group, water
from ..ocean import editing, remembered
from ..properties.sea_settings import write_settings
from ..shot import ready_shot
from .base import Adder, Operator


class WINDSEA_OT_add_ocean(Adder, bpy.types.Operator):
    """Add a moving sea whose heights are real metres"""

    bl_idname = "windsea.add_ocean"
    bl_label = "Add Ocean"

    def run(self, context: Context) -> None:
        obj = editing.add_ocean(context)
        view = context.space_data
        if isinstance(view, SpaceView3D):
            # The tile is hundreds of metres wide, and the default view is inside its first wave.
            size = ownership.root_of(obj).get("size", 0)
            view.clip_end = max(view.clip_end, 20 * size)
            if view.region_3d.view_perspective != "CAMERA":
                view.region_3d.view_location = (obj.location.x + size / 2, obj.location.y + size / 2, obj.location.z)
                view.region_3d.view_distance = 0.3 * size


class WINDSEA_OT_add_shot(Adder, bpy.types.Operator):
    """Add an ocean to the horizon, with a sky, a sun and a camera that become the scene's"""

    bl_idname = "windsea.add_shot"
    bl_label = "Add Ready Shot"
    __annotations__ = {
        "beaufort": IntProperty(name="Beaufort", description="Wind force", default=5, min=0, max=12),
        "camera_height": FloatProperty(
            name="Camera Height", description="Above the mean level", default=8, min=0.2, max=5000, unit="LENGTH"
        ),
        "sun_elevation": FloatProperty(
            name="Sun Elevation (°)", description="Above the horizon", default=30, min=0, max=90, step=100
        ),
        "sun_azimuth": FloatProperty(name="Sun Azimuth (°)", description="90 is ahead", default=20, step=100),
        "cloud": FloatProperty(
            name="Cloud", description="From a clear sky to overcast", default=0.3, min=0, max=1, subtype="FACTOR"
        ),
    }

    def run(self, context: Context) -> None:
        ready_shot.add_shot(context, **self.as_keywords())
        if isinstance(context.space_data, SpaceView3D):
            context.space_data.region_3d.view_perspective = "CAMERA"


class WINDSEA_OT_apply(Operator, bpy.types.Operator):
    """Move the active mesh by a sea, in world metres, through a modifier"""

    bl_idname = "windsea.apply"
    bl_label = "Apply to Mesh"

    @classmethod
    def require(cls, context: Context) -> None:
        editing.check_can_apply(context.object)

    def run(self, context: Context) -> None:
        editing.apply(context.object)


class WINDSEA_OT_remove(Operator, bpy.types.Operator):
    """Give a mesh back as it was, or delete an ocean that Windsea added. A bake's files stay on disk"""

    bl_idname = "windsea.remove"
    bl_label = "Remove"

    def run(self, context: Context) -> None:
        editing.remove(context.object)


class WINDSEA_OT_fix(Operator, bpy.types.Operator):
    """Change the settings so that the warning no longer holds"""

    bl_idname = "windsea.fix"
    bl_label = "Fix"
    bl_options = {"UNDO", "INTERNAL"}
    __annotations__ = {"index": IntProperty(description="Which of the warnings", min=0)}

    def run(self, context: Context) -> None:
        context.evaluated_depsgraph_get()
        settings = remembered.of(context.object).settings
        for advice in summarise(settings).advice[self.index : self.index + 1] if settings else ():
            write_settings(context.object.windsea, advice.fix)


class WINDSEA_OT_add_material(Operator, bpy.types.Operator):
    """Add a water material that reads this ocean's maps, in a new material slot"""

    bl_idname = "windsea.add_material"
    bl_label = "Add Water Material"

    def run(self, context: Context) -> None:
        obj = context.object
        obj.data.materials.append(water.new_material(maps_group.group_of(ownership.root_of(obj))))


CLASSES = (
    WINDSEA_OT_add_ocean,
    WINDSEA_OT_add_shot,
    WINDSEA_OT_apply,
    WINDSEA_OT_remove,
    WINDSEA_OT_fix,
    WINDSEA_OT_add_material,
)
