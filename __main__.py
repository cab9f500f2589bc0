"""The `windsea` program: the command line, joined to the `bpy` module where that is installed."""

import importlib.util
import sys
from collections.abc import Sequence

from .service import cli
from .service.commands.options import Host


def _builtin_heights(winds: Sequence[float]) -> list[float]:
    from .blender_addon.builtin import builtin_heights

    return builtin_heights(winds)


def main() -> int:
    return cli.main(host=Host(builtin_heights=_builtin_heights if importlib.util.find_spec("bpy") else None))


if __name__ == "__main__":
    sys.exit(main())
