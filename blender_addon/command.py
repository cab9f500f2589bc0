"""`blender --command windsea`: the command line, with what Blender adds to it."""

from typing import Any

import bpy

from ..service import cli
from ..service.commands.options import Host

_handles: list[Any] = []


def main(argv: list[str]) -> int:
    return cli.main(argv, Host("blender --command windsea"))


def register() -> None:
    _handles.append(bpy.utils.register_cli_command("windsea", main))


def unregister() -> None:
    bpy.utils.unregister_cli_command(_handles.pop())
