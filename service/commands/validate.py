"""`windsea validate`."""

import argparse

from ..reports.validation import validate
from .options import Host
from .reporting import add_report_arguments, deliver

HELP = "Reproduce the published examples"

add_arguments = add_report_arguments


def run(arguments: argparse.Namespace, host: Host) -> int:
    return deliver(validate(), arguments)
