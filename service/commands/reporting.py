"""What the commands that make a report share."""

import argparse
import json
import sys
from pathlib import Path

from ...core.errors import InputError
from ..reports.page import NO_PLOTS, can_plot, page
from ..reports.report import Report
from ..storage.whole_files import make_writable_folder, write_text
from .options import print_table


def add_report_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", metavar="DIR", type=Path, help="also write an HTML report there, or to a NAME.html")
    parser.add_argument("--json", action="store_true", help="print JSON in place of the table")


def deliver(report: Report, arguments: argparse.Namespace) -> int:
    """Write and print the report as the flags ask, and return the exit status."""
    if out := arguments.out:
        path = out if out.suffix.lower() == ".html" else out / f"{arguments.command}.html"
        make_writable_folder(path.parent)
        if path.is_dir():
            raise InputError(f"out must not name a folder ending in .html: {path}")
        write_text(path, page(report))
        print(f"windsea: wrote {path}" + ("" if can_plot() else f"; {NO_PLOTS}"), file=sys.stderr)
    if arguments.json:
        print(json.dumps(report.data, indent=2, default=float))
    else:
        print_table(report.table)
        print(f"\n{report.lead}")
        if report.settings:
            print("Settings:", "; ".join(f"{name} {text}" for name, text in report.settings.items()))
    return 0 if report.passed else 1
