"""Windsea's CSV: a header, then a row for each frequency of each record."""

import csv
import difflib
import functools
import io
import re
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from ...core.arrays import FloatArray
from ...core.errors import InputError
from ...core.measured import Measured
from .records import MISSING, Entry, entry, travel_direction
from .times import format_time, parse_time

FORMAT = 1
COLUMNS = ("time", "frequency", "density", "direction", "r1", "direction2", "r2")

_NAMES = {name: name for name in (*COLUMNS, "direction_from", "spread")} | {
    **dict.fromkeys(("date", "datetime", "date_time", "timestamp", "record"), "time"),
    **dict.fromkeys(("f", "freq"), "frequency"),
    **dict.fromkeys(("s", "energy", "energy_density", "spectral_density", "variance_density"), "density"),
    **dict.fromkeys(("dir", "direction_to"), "direction"),
}
_UNITS = {"frequency": ("hz", "1s", "s1"), "density": ("m2hz", "m2s", "m2hz1"), "time": ("utc",)}
_ANGLE_UNITS = ("deg", "degree", "degrees")
_DELIMITERS = ",;\t| "

Row = tuple[int, dict[str, str]]


def _column(title: str) -> str | None:
    """The column that a title such as "Frequency (Hz)" names. A unit that is not ours is refused."""
    words = re.findall(r"[a-z0-9]+", title.lower().replace("²", "2"))
    for count in range(len(words), 0, -1):
        if name := _NAMES.get("_".join(words[:count])):
            unit = "".join(words[count:])
            return name if not unit or unit in _UNITS.get(name, _ANGLE_UNITS) else f"{name} in {title.strip()!r}"
    return None


def _header(lines: list[str]) -> tuple[int, str, list[str]]:
    """The header's line, delimiter and titles. Anything above it is a title, and is passed over."""
    for index, line in enumerate(lines[:200]):
        for delimiter in _DELIMITERS if len(line) < 2000 else "":
            titles = next(csv.reader([line.lstrip("# ")], delimiter=delimiter, skipinitialspace=True), [])
            names = {(_column(title) or "").partition(" ")[0] for title in titles}
            following = next((later for later in lines[index + 1 : index + 50] if later.strip(_DELIMITERS)), "")
            is_prose = line.startswith("#") or delimiter == " "
            if {"frequency", "density"} <= names and (not is_prose or re.match(r'[\s"]*[\d.]', following)):
                return index, delimiter, titles
    raise InputError(
        "it is neither an NDBC spectrum nor a CSV with frequency and density columns; "
        "'windsea import' converts other formats"
    )


def _columns(titles: list[str]) -> dict[str, int]:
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


def entries(text: str) -> list[Entry]:
    stamp = re.match(r'[#"\s]*Windsea spectrum\W+format (\d{1,9})', text, re.IGNORECASE)
    if stamp and int(stamp[1]) > FORMAT:
        raise InputError(f"it has format {stamp[1]}, and this Windsea reads up to {FORMAT}")
    lines = text.split("\n")
    start, delimiter, titles = _header(lines)
    columns = _columns(titles)
    records: dict[str, list[Row]] = defaultdict(list)
    reader = csv.reader(io.StringIO("\n".join(lines[start + 1 :])), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            line = start + 1 + reader.line_num
            if not "".join(cells).strip() or _is_comment(cells) or cells == titles:
                continue
            if len(cells) <= max(columns.values()) or "".join(cells[len(titles) :]).strip():
                raise InputError(f"line {line} is truncated or overfull: {len(cells)} cells under {len(titles)} titles")
            row = {name: cells[index].strip() for name, index in columns.items()}
            time = _normal_time(row.pop("time")) if "time" in row else ""
            records[time].append((line, row))
    except csv.Error as error:
        raise InputError(f"line {start + 1 + reader.line_num}: {error}") from error
    _check_decimal_marks(row for rows in records.values() for row in rows)
    widest = max(map(len, records.values()), default=0)
    return [_entry(time, rows, widest) for time, rows in records.items()]


def _is_comment(cells: list[str]) -> bool:
    """A spreadsheet's #N/A in the first cell is no comment."""
    return cells[0].startswith("# ") or (cells[0].startswith("#") and not "".join(cells[1:]))


@functools.lru_cache(maxsize=64)
def _normal_time(text: str) -> str:
    return format_time(parse_time(text))


def _check_decimal_marks(rows: Iterable[Row]) -> None:
    """Where both marks occur, 1.234 or 1,234 might be a thousand and more."""
    first: dict[str, tuple[int, str]] = {}
    for line, row in rows:
        cells = " ".join(row.values())
        for mark in ".,":
            if mark in cells:
                first.setdefault(mark, (line, next(cell for cell in row.values() if mark in cell)))
    if len(first) == 2:
        (line, dot), (other, comma) = first["."], first[","]
        raise InputError(f"{dot!r} on line {line} and {comma!r} on line {other} mix decimal marks: use one, ungrouped")


def _numbers(rows: list[Row], name: str) -> FloatArray:
    """A column. Only the optional ones may have gaps."""
    values = []
    for line, row in rows:
        cell = row[name].replace(",", ".")
        if name not in ("frequency", "density") and cell.lower() in ("", "nan", "na", "n/a"):
            cell = "nan"
        try:
            values.append(float(cell))
        except ValueError:
            raise InputError(f"line {line}: the {name} {row[name]!r} is not a number") from None
    return np.array(values)


def _entry(time: str, rows: list[Row], widest: int) -> Entry:
    def bands() -> tuple[FloatArray, FloatArray]:
        if len(rows) < widest:
            raise InputError(f"it is truncated: it has {len(rows)} rows where other records have {widest}")
        frequency = _numbers(rows, "frequency")
        ascending = np.argsort(frequency)
        return frequency[ascending], _numbers(rows, "density")[ascending]

    def directions(_: FloatArray) -> dict[str, object]:
        ascending = np.argsort(_numbers(rows, "frequency"))
        found = {name: _numbers(rows, name)[ascending] for name in rows[0][1].keys() - {"frequency", "density"}}
        found = {name: np.where(values == MISSING, np.nan, values) for name, values in found.items()}
        if "direction_from" in found:
            found["direction"] = travel_direction(found.pop("direction_from"))
            if "direction2" in found:
                found["direction2"] = travel_direction(found["direction2"])
        if "spread" in found:  # the circular spread of Kuik et al. 1988: σ² = 2 (1 − r1)
            found["r1"] = np.maximum(1 - np.radians(found.pop("spread")) ** 2 / 2, 0)
        return dict(found)

    return entry(time, bands, directions)


def as_text(records: Iterable[Measured]) -> str:
    """The CSV of records. It holds only numbers and times, which no spreadsheet takes for formulas."""
    lines = []
    for record in records:
        gaps = (None,) * len(record.frequency)
        for values in zip(*(getattr(record, name) or gaps for name in COLUMNS[1:]), strict=True):
            cells = ["" if value is None else f"{value:.7g}" for value in values]
            lines.append(",".join([record.time] * bool(record.time) + cells))
    titles = COLUMNS if lines[0].count(",") == len(COLUMNS) - 1 else COLUMNS[1:]
    return "\n".join([f"# Windsea spectrum format {FORMAT}", ",".join(titles), *lines, ""])
