"""`windsea import`."""

import argparse
import sys
from pathlib import Path

from ...core.errors import InputError
from ...core.schema import Setting
from ..files import make_writable_folder, write_text
from ..spectrum_files.foreign import read_foreign
from ..spectrum_files.table import as_text
from .options import Host, add_flags, flag_values, print_table

HELP = "Turn a SWAN, Spotter, WAVEWATCH III, Datawell or other spectrum into Windsea's CSV"

FLAGS = {
    "format": Setting(str, None, "The wavespectra reader, such as swan or ww3; guessed from the suffix if not given"),
    "site": Setting(int, None, "Which place to take from a file that holds several", "", 1, 10**9),
    "overwrite": Setting(bool, False, "Replace another file of that name"),
}
_ROWS_SHOWN = 10


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path)
    parser.add_argument("--out", metavar="SPECTRUM.csv", type=Path, required=True)
    add_flags(parser, "reading", FLAGS)


def run(arguments: argparse.Namespace, host: Host) -> int:
    flags, out = flag_values(arguments, FLAGS), arguments.out
    records, skipped = read_foreign(arguments.file, flags.get("format"), flags.get("site"))
    text = as_text(records)
    if out.is_dir() or (out.exists() and out.samefile(arguments.file)):
        raise InputError(f"out must name a new CSV file, not {out}")
    if out.exists() and not flags.get("overwrite") and out.read_bytes() != text.encode():
        raise InputError(f"out file {out} exists; choose another name, or pass --overwrite")
    make_writable_folder(out.parent)
    write_text(out, text)
    if skipped:
        print(f"windsea: warning: left out {skipped} records that have gaps", file=sys.stderr)
    print_table([("Record", "Hs"), *((record.time, f"{record.hs:.2f} m") for record in records[:_ROWS_SHOWN])])
    print(f"{len(records)} records in {out}")
    return 0
