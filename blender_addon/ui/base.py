"""What operators and panels share."""

import textwrap
from typing import Any

from ...core.errors import InputError, WindseaError
from ..blocks import ownership


def sentence(message: object) -> str:
    text = str(message)
    return text[:1].upper() + text[1:]


def require_object_mode(context: Any) -> None:
    if context.mode != "OBJECT":
        raise InputError("switch to Object Mode first")


class Operator:
    """`require` raises InputError where the operator cannot run, and `run` does the work."""

    bl_options = {"REGISTER", "UNDO"}

    @classmethod
    def require(cls, context: Any) -> None:
        if not ownership.is_ocean(context.object):
            raise InputError("select an ocean")
        ownership.check_editable(context.object)

    def run(self, context: Any) -> None:
        raise NotImplementedError

    @classmethod
    def poll(cls: Any, context: Any) -> bool:
        try:
            cls.require(context)
        except InputError as error:
            cls.poll_message_set(sentence(error))
            return False
        return True

    def execute(self, context: Any) -> set[str]:
        return self.reporting(self.run, context)

    def reporting(self: Any, work: Any, *arguments: Any) -> set[str]:
        try:
            work(*arguments)
        except (WindseaError, OSError) as error:
            self.report({"ERROR"}, sentence(error))
            return {"CANCELLED"}
        return {"FINISHED"}


class Adder(Operator):
    """An operator that adds an object."""

    @classmethod
    def require(cls, context: Any) -> None:
        require_object_mode(context)


class Panel:
    """A panel of the Windsea tab. `show` draws it, with labels on the left."""

    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "Windsea"

    def show(self, layout: Any, context: Any) -> None:
        raise NotImplementedError

    def draw(self: Any, context: Any) -> None:
        self.layout.use_property_split = True
        self.layout.use_property_decorate = False
        self.show(self.layout, context)


class OceanPanel(Panel):
    """A closed sub-panel of the active ocean's."""

    bl_parent_id = "WINDSEA_PT_ocean"
    bl_options = {"DEFAULT_CLOSED"}

    @classmethod
    def poll(cls, context: Any) -> bool:
        return ownership.is_ocean(context.object) and not ownership.is_linked(context.object)


def message(layout: Any, context: Any, text: object, icon: str = "ERROR") -> Any:
    """A box with the text wrapped to the sidebar's width, since labels do not wrap. Returns the box."""
    width = context.region.width / (context.preferences.system.ui_scale or 1) if context.region else 280
    box = layout.box()
    column = box.column(align=True)
    column.scale_y = 0.8
    for index, line in enumerate(textwrap.wrap(sentence(text), max(16, int((width - 85) / 5.9)))):
        column.label(text=line, icon="BLANK1" if index else icon, translate=False)
    return box


def figures(layout: Any, rows: dict[str, str]) -> None:
    """Read-only values, lined up with the properties."""
    column = layout.column(align=True)
    for name, value in rows.items():
        row = column.split(factor=0.4)
        left = row.row()
        left.alignment = "RIGHT"
        left.label(text=name)
        row.label(text=value, translate=False)


def properties(layout: Any, owner: Any, *names: str) -> None:
    column = layout.column()
    for name in names:
        column.prop(owner, name)
