"""Operators for comparing conventions."""

import bpy
from bpy.types import Context

from ..reference import comparison
from .base import Operator


class WINDSEA_OT_compare(Operator, bpy.types.Operator):
    """Add this sea by Mobley's and by Tessendorf's equations, side by side, each with its measured height"""

    bl_idname = "windsea.compare"
    bl_label = "Compare"

    def run(self, context: Context) -> None:
        comparison.add_comparison(context, context.object)


CLASSES = (WINDSEA_OT_compare,)
