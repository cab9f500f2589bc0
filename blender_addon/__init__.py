"""Everything that imports bpy."""

from . import command


def register() -> None:
    command.register()


def unregister() -> None:
    command.unregister()
