"""The `windsea` program: the command line, joined to the `bpy` module where that is installed."""

import importlib.util
import os
import sys
from collections.abc import Sequence


def _import_pyfftw_alone() -> None:
    """pyFFTW imports scipy and dask if they are installed, for wrappers that we never use: half a second."""
    hidden = [name for name in ("scipy", "dask") if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        importlib.import_module("pyfftw")
    finally:
        for name in hidden:
            del sys.modules[name]


def _builtin_heights(winds: Sequence[float]) -> list[float]:
    """Blender writes its log to standard output, which here is for results alone."""
    sys.stdout.flush()
    results = os.dup(1)
    os.dup2(2, 1)
    try:
        from .blender_addon.reference.builtin import builtin_heights

        return builtin_heights(winds)
    finally:
        os.dup2(results, 1)
        os.close(results)


def main() -> int:
    _import_pyfftw_alone()
    from .service import cli
    from .service.commands.options import Host

    return cli.main(host=Host(builtin_heights=_builtin_heights if importlib.util.find_spec("bpy") else None))


if __name__ == "__main__":
    sys.exit(main())
