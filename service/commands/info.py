"""`windsea info`."""

import argparse
import json

from ...core.summary import summarise
from .options import Host, add_sea_arguments, job_from, print_table, print_warnings

HELP = "Show a sea's height, period and tile, without baking"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_sea_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(arguments: argparse.Namespace, host: Host) -> int:
    settings = job_from(arguments, host).settings
    summary = summarise(settings)
    print_warnings(settings)
    if arguments.json:
        print(json.dumps(summary.as_dict() | {"settings": settings.as_dict()}, indent=2))
        return 0
    print_table([
        ("Hs", f"{summary.hs:.3f} m"),
        ("Hs on the tile", f"{summary.hs_resolved:.3f} m ({summary.resolved_share:.1%} of the variance)"),
        ("Wind", f"{summary.wind:.1f} m/s" + (" (implied)" if settings.wind is settings.beaufort is None else "")),
        ("Peak period", f"{summary.peak_period:.2f} s"),
        ("Peak wavelength", f"{summary.peak_wavelength:.1f} m"),
        ("Slope variance", f"{summary.slope_variance:.4f} ({summary.slope_variance_resolved:.4f} on the tile)"),
        ("Whitecaps", f"{summary.whitecap_cover:.2%} of the surface"),
        ("Tile size", ", ".join(f"{size:.6g} m" for size in summary.sizes) + ("" if settings.size else " (fitted)")),
        ("Points", f"{summary.points} ({settings.lattice})"),
    ])  # fmt: skip
    return 0
