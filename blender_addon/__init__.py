"""Everything that imports bpy."""

from . import background, command, handlers, properties, ui


def register() -> None:
    properties.register()
    ui.register()
    handlers.register()
    command.register()


def unregister() -> None:
    background.unregister()
    command.unregister()
    handlers.unregister()
    ui.unregister()
    properties.unregister()
