"""Print every ratio as a Markdown table. Exit status 1 if a target is missed."""

import argparse
import importlib
import sys

GROUPS = ("synthesis", "viewport", "shots", "render", "bake", "lattices", "memory", "growth")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", default=GROUPS, help=f"any of: {', '.join(GROUPS)}")
    groups = parser.parse_args().groups
    if not set(groups) <= set(GROUPS):
        parser.error(f"the groups are {', '.join(GROUPS)}")
    print("| Ratio | Measured | Result | Target |\n|---|---|---|---|")
    missed = False
    for group in groups:
        for row in importlib.import_module(f".{group}", __package__).rows():
            print(row, flush=True)
            missed |= not row.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
