"""The header of Windsea's CSV: finding it, and telling which column each title names, however it is spelt."""

import csv
import difflib
import re
from typing import NamedTuple

from ...core.errors import InputError

COLUMNS = ("time", "frequency", "density", "direction", "r1", "direction2", "r2")
DELIMITERS = ",;\t| "

_NAMES = {name: name for name in (*COLUMNS, "direction_from", "spread")} | {
    **dict.fromkeys(("date", "datetime", "date_time", "timestamp", "record"), "time"),
    **dict.fromkeys(("f", "freq"), "frequency"),
    **dict.fromkeys(("s", "energy", "energy_density", "spectral_density", "variance_density"), "density"),
    **dict.fromkeys(("dir", "direction_to"), "direction"),
}
_UNITS = {"frequency": ("hz", "1s", "s1"), "density": ("m2hz", "m2s", "m2hz1"), "time": ("utc",)}
_ANGLE_UNITS = ("deg", "degree", "degrees")
_SHARE = re.compile(r"share[ _-]*(to|from)[ _]*(-?\d+(?:[.,]\d+)?)", re.IGNORECASE)


class Header(NamedTuple):
    line_number: int
    delimiter: str
    titles: list[str]


def _titles(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line.lstrip("# ")], delimiter=delimiter, skipinitialspace=True), [])


def _column(title: str) -> str | None:
    """The column that a title such as "Frequency (Hz)" names.

    With a unit that is not ours the name is followed by a space and the title, which `named_columns` refuses.
    """
    words = re.findall(r"[a-z0-9]+", title.lower().replace("²", "2"))
    for count in (2, 1):
        if name := _NAMES.get("_".join(words[:count])):
            unit = "".join(words[count:])
            return name if not unit or unit in _UNITS.get(name, _ANGLE_UNITS) else f"{name} in {title.strip()!r}"
    return None


def find_header(lines: list[str]) -> Header:
    """The first line that names a frequency and a density column. Anything above it is passed over."""
    for index, line in enumerate(lines[:200]):
        for delimiter in DELIMITERS:
            names = {(_column(title) or "").partition(" ")[0] for title in _titles(line[:2000], delimiter)}
            if not {"frequency", "density"} <= names:
                continue
            following = next((later for later in lines[index + 1 : index + 50] if later.strip(DELIMITERS)), "")
            is_prose = line.startswith("#") or delimiter == " "
            if not is_prose or re.match(r'[\s"]*[\d.]', following):
                return Header(index + 1, delimiter, _titles(line[:100_000], delimiter))
    raise InputError(
        "it is neither an NDBC spectrum nor a CSV with frequency and density columns; "
        "'windsea import' converts other formats"
    )


def named_columns(titles: list[str]) -> dict[str, int]:
    """The index of each column that we know, by our name for it."""
    columns: dict[str, int] = {}
    for index, title in enumerate(titles):
        name = _column(title)
        if name and " " in name:
            raise InputError(f"cannot tell the unit of {name}: give Hz, m^2/Hz, degrees and UTC")
        if name in columns:
            raise InputError(f"it has two {name} columns")
        if name:
            columns[name] = index
        elif close := difflib.get_close_matches(
            title.strip().lower(), ("direction", "direction_from", "spread"), 1, 0.7
        ):
            raise InputError(f"unknown column {title!r}: did you mean '{close[0]}'?")
    for one, other in (("direction", "direction_from"), ("r1", "spread")):
        if one in columns and other in columns:
            raise InputError(f"the columns {one} and {other} contradict each other: keep one")
    return columns


def share_columns(titles: list[str]) -> dict[float, int]:
    """The index of each column of a table of directions, by its direction of travel in degrees."""
    columns: dict[float, int] = {}
    for index, title in enumerate(titles):
        if share := _SHARE.fullmatch(title.strip()):
            angle = float(share[2].replace(",", "."))
            angle = (270 - angle if share[1].lower() == "from" else angle) % 360
            if angle in columns:
                raise InputError(f"the columns {titles[columns[angle]]} and {title} are the same direction")
            columns[angle] = index
        elif re.match(r"\s*share[ _-]*(to|from|\d)", title, re.IGNORECASE):
            raise InputError(f"unknown column {title[:40]!r}: write it like share_to_7.5 or share_from_270")
    return columns
