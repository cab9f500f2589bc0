"""Mend Blender's stubs for mypy, in one place.

Without this each `obj.windsea` would need an ignore, or mypy would have to let every misspelt attribute pass.
"""

from collections.abc import Callable

from mypy.nodes import MDEF, SymbolTableNode, Var
from mypy.plugin import AttributeContext, ClassDefContext, Plugin
from mypy.types import AnyType, Type, TypeOfAny

MISSING = {
    "bpy.types.Object": ("windsea", "windsea_air", "windsea_float"),  # the add-on registers these
    "bpy.types.ID": ("__contains__",),  # as in `"key" in block`
    "mathutils.Vector": ("__iter__",),
    "mathutils.Euler": ("__iter__",),
    # The stubs have these only on each subclass.
    "bpy.types.Attribute": ("data",),
    "bpy.types.NodeTreeInterfaceSocket": ("default_value", "min_value", "max_value"),
}
"""Attributes that the stubs lack. They become Any."""

UNCHECKED = {
    "bpy.types.Object.data",  # a union of every kind of data
    "bpy.types.Image.pixels",  # declared as one float
    # Blender fills these lists of choices at run time.
    "bpy.types.RenderSettings.engine",
    "bpy.types.ColorManagedViewSettings.look",
}
"""Attributes whose declared type is wrong or of no use. They become Any."""


def add_missing(context: ClassDefContext) -> None:
    owner = context.cls.info
    for name in MISSING[owner.fullname]:
        attribute = Var(name, AnyType(TypeOfAny.special_form))
        attribute.info = owner
        attribute._fullname = f"{owner.fullname}.{name}"
        owner.names[name] = SymbolTableNode(MDEF, attribute, plugin_generated=True)


def as_any(context: AttributeContext) -> Type:
    return AnyType(TypeOfAny.special_form)


class BlenderPlugin(Plugin):
    def get_customize_class_mro_hook(self, fullname: str) -> Callable[[ClassDefContext], None] | None:
        """Of mypy's hooks, this one is called for every class as it is read."""
        return add_missing if fullname in MISSING else None

    def get_attribute_hook(self, fullname: str) -> Callable[[AttributeContext], Type] | None:
        return as_any if fullname in UNCHECKED else None


def plugin(version: str) -> type[Plugin]:
    return BlenderPlugin
