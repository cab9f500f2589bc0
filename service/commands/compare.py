"""`windsea compare`."""

import argparse

from ..reports.comparison import compare
from .options import Host, add_sea_arguments, job_from
from .reporting import add_report_arguments, deliver

HELP = "Set Mobley's equations beside Tessendorf's, and Blender's own ocean"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_sea_arguments(parser)
    add_report_arguments(parser)


def run(arguments: argparse.Namespace, host: Host) -> int:
    job = job_from(arguments, host)
    return deliver(compare(job.first_sea, host.builtin_heights), arguments)
