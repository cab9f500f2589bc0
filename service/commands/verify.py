"""`windsea verify`."""

import argparse
from pathlib import Path

from ...core.errors import InputError
from ...core.schema import Setting
from ..reports.height_map import measure_file
from ..reports.verification import verify_bake
from .options import Host, add_flags, flag_values
from .reporting import add_report_arguments, deliver

HELP = "Hold a bake against its own spectrum, or measure any height EXR"

_FLAGS = {"size": Setting(float, None, "Width of the tile", "m", 0.001, 1_000_000)}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", type=Path, help="a bake's folder, or an EXR file")
    add_flags(parser, "for an EXR file", _FLAGS)
    add_report_arguments(parser)


def run(arguments: argparse.Namespace, host: Host) -> int:
    path, size = arguments.path, flag_values(arguments, _FLAGS).get("size")
    if not path.exists():
        raise InputError(f"there is no bake or EXR file at {path}")
    if path.is_dir() or path.suffix.lower() == ".json":
        if size:
            raise InputError("size contradicts the bake, which knows its own; give it only with an EXR file")
        return deliver(verify_bake(path), arguments)
    if not size:
        raise InputError("size is missing: an EXR file does not say how many metres wide it is")
    return deliver(measure_file(path, size), arguments)
