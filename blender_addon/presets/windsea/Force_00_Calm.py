import bpy

bpy.context.object.windsea.beaufort = 0
