"""Windsea's CSV: a header, then a row for each frequency of each record."""

import csv
import difflib
import operator
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from ...core.arrays import FloatArray
from ...core.errors import InputError
from ...core.spectra.direction_table import DirectionTable, check_table_size
from ...core.spectra.measured import MOST_BANDS, Measured
from ..formats.limits import check_count
from .records import MISSING, MOST_RECORDS, Entry, entry, spread_ratio, travel_direction
from .times import format_time, parse_time

FORMAT = 2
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
_SHARE = re.compile(r"share[ _-]*(to|from)[ _]*(-?\d+(?:[.,]\d+)?)", re.IGNORECASE)
_GAPS = ("", "nan", "na", "n/a")
_MOST_COLUMNS = 1_000

Row = tuple[int, list[str]]
"""A line's number and cells."""


@dataclass(frozen=True)
class _Sheet:
    """A file's lines, and how to read them. Only a record that is asked for has its cells kept."""

    lines: list[str]
    delimiter: str
    titles: list[str]
    columns: dict[str, int]
    shares: dict[float, int]
    """The column for each direction of travel."""

    def rows(self, numbers: Iterable[int]) -> Iterator[Row]:
        """The rows that begin on these lines, which are in order. A quoted cell may go on over several."""
        taken = 0
        for number in numbers:
            if number <= taken:
                continue
            line = self.lines[number - 1]
            if '"' not in line and self.delimiter != " ":
                yield number, line.split(self.delimiter, _MOST_COLUMNS)
                continue
            rest = (self.lines[index] + "\n" for index in range(number - 1, len(self.lines)))
            reader = csv.reader(rest, delimiter=self.delimiter, skipinitialspace=True)
            try:
                cells = next(reader)
            except csv.Error:
                raise InputError(f"line {number} has a cell that is too long, or a quote that is not closed") from None
            taken = number + reader.line_num - 1
            yield number, cells


def _titles(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line.lstrip("# ")], delimiter=delimiter, skipinitialspace=True), [])


def _column(title: str) -> str | None:
    """The column that a title such as "Frequency (Hz)" names. A unit that is not ours is refused."""
    words = re.findall(r"[a-z0-9]+", title.lower().replace("²", "2"))
    for count in (2, 1):
        if name := _NAMES.get("_".join(words[:count])):
            unit = "".join(words[count:])
            return name if not unit or unit in _UNITS.get(name, _ANGLE_UNITS) else f"{name} in {title.strip()!r}"
    return None


def _header(lines: list[str]) -> tuple[int, str, list[str]]:
    """The header's line, delimiter and titles. Anything above it is a title, and is passed over."""
    for index, line in enumerate(lines[:200]):
        for delimiter in _DELIMITERS:
            names = {(_column(title) or "").partition(" ")[0] for title in _titles(line[:2000], delimiter)}
            if not {"frequency", "density"} <= names:
                continue
            following = next((later for later in lines[index + 1 : index + 50] if later.strip(_DELIMITERS)), "")
            is_prose = line.startswith("#") or delimiter == " "
            if not is_prose or re.match(r'[\s"]*[\d.]', following):
                return index, delimiter, _titles(line[:100_000], delimiter)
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


def _share_columns(titles: list[str]) -> dict[float, int]:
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


def entries(text: str) -> list[Entry]:
    stamp = re.match(r'[#"\s]*Windsea spectrum\W+format (\d{1,9})', text, re.IGNORECASE)
    if stamp and int(stamp[1]) > FORMAT:
        raise InputError(f"it has format {stamp[1]}, and this Windsea reads up to {FORMAT}")
    lines = text.split("\n")
    start, delimiter, titles = _header(lines)
    check_count(len(titles), _MOST_COLUMNS, "columns")
    sheet = _Sheet(lines, delimiter, titles, _columns(titles), _share_columns(titles))
    records: dict[str, list[int]] = defaultdict(list)
    for time, numbers in _lines_by_time(sheet, start + 2).items():
        records[format_time(parse_time(time)) if "time" in sheet.columns else ""] += numbers
    widest = max(map(len, records.values()), default=0)
    check_count(widest, MOST_BANDS, "rows in a record")
    return [_entry(time, sheet, sorted(numbers), widest) for time, numbers in records.items()]


def _lines_by_time(sheet: _Sheet, first: int) -> dict[str, list[int]]:
    """The numbers of the lines from `first` on, by their time as it is spelt."""
    used = [*sheet.columns.values(), *sheet.shares.values()]
    last, width, time = max(used), len(sheet.titles), sheet.columns.get("time")
    numeric = operator.itemgetter(*(index for index in used if index != time))
    filled = (number for number, line in enumerate(sheet.lines[first - 1 :], first) if line.strip(_DELIMITERS + '"'))
    records: dict[str, list[int]] = {}
    marks: dict[str, tuple[int, str]] = {}
    for line, cells in sheet.rows(filled):
        if not "".join(cells).strip() or _is_comment(cells) or cells == sheet.titles:
            continue
        if len(cells) <= last or "".join(cells[width:]).strip():
            raise InputError(f"line {line} is truncated or overfull: {len(cells)} cells under {width} titles")
        _note_decimal_marks(marks, line, numeric(cells))
        numbers = records.setdefault("" if time is None else cells[time], [])
        numbers.append(line)
        if len(numbers) > MOST_BANDS or len(records) > MOST_RECORDS:
            check_count(len(numbers), MOST_BANDS, "rows in a record")
            check_count(len(records), MOST_RECORDS, "records")
    return records


def _is_comment(cells: list[str]) -> bool:
    """A spreadsheet's #N/A in the first cell is no comment."""
    first = cells[0].lstrip(" ")
    return first.startswith("#") and (first.startswith("# ") or not "".join(cells[1:]))


def _note_decimal_marks(first: dict[str, tuple[int, str]], line: int, cells: tuple[str, ...]) -> None:
    """Keep the first cell with each mark. Where both occur, 1.234 or 1,234 might be a thousand and more."""
    for mark in ".,":
        if mark not in first and mark in "".join(cells):
            first[mark] = line, next(cell for cell in cells if mark in cell).strip()[:40]
    if len(first) == 2:
        (line, dot), (other, comma) = first["."], first[","]
        raise InputError(f"{dot!r} on line {line} and {comma!r} on line {other} mix decimal marks: use one, ungrouped")


def _numbers(rows: list[Row], name: str, column: int) -> FloatArray:
    """A column. Only the optional ones may have gaps."""
    values = []
    for line, cells in rows:
        cell = cells[column].strip()
        is_gap = name not in ("frequency", "density") and cell.lower() in _GAPS
        try:
            values.append(np.nan if is_gap else float(cell.replace(",", ".")))
        except ValueError:
            raise InputError(f"line {line}: the {name} {cell[:40]!r} is not a number") from None
    return np.array(values)


def _entry(time: str, sheet: _Sheet, lines: list[int], widest: int) -> Entry:
    return entry(time, partial(_bands, sheet, lines, widest), partial(_directions, sheet, lines))


def _rising_rows(sheet: _Sheet, lines: list[int]) -> list[Row]:
    rows = list(sheet.rows(lines))
    return [rows[index] for index in np.argsort(_numbers(rows, "frequency", sheet.columns["frequency"]))]


def _bands(sheet: _Sheet, lines: list[int], widest: int) -> tuple[FloatArray, FloatArray]:
    if len(lines) < widest:
        raise InputError(f"it is truncated: it has {len(lines)} rows where other records have {widest}")
    rows = list(sheet.rows(lines))
    frequency, density = (_numbers(rows, name, sheet.columns[name]) for name in ("frequency", "density"))
    rising = np.argsort(frequency)
    return frequency[rising], density[rising]


def _directions(sheet: _Sheet, lines: list[int], _frequency: FloatArray) -> dict[str, object]:
    rows = _rising_rows(sheet, lines)
    return {**_moments(sheet, rows), "table": _direction_table(sheet, rows)}


def _moments(sheet: _Sheet, rows: list[Row]) -> dict[str, FloatArray]:
    names = sheet.columns.keys() - {"time", "frequency", "density"}
    found = {name: _numbers(rows, name, sheet.columns[name]) for name in names}
    found = {name: np.where(values == MISSING, np.nan, values) for name, values in found.items()}
    if "direction_from" in found:
        found["direction"] = travel_direction(found.pop("direction_from"))
        if "direction2" in found:
            found["direction2"] = travel_direction(found["direction2"])
    if "spread" in found:
        found["r1"] = spread_ratio(found.pop("spread"))
    return found


def _direction_table(sheet: _Sheet, rows: list[Row]) -> DirectionTable | None:
    """A column that is empty throughout the record is no part of its table. Other empty cells hold nothing."""
    if not sheet.shares:
        return None
    check_table_size(len(rows), len(sheet.shares))
    columns = {angle: _numbers(rows, sheet.titles[index].strip(), index) for angle, index in sheet.shares.items()}
    given = {angle: np.where(np.isnan(c), 0, c) for angle, c in columns.items() if not np.isnan(c).all()}
    shares = np.transpose(list(given.values()))
    return DirectionTable(list(given), shares) if shares.any() else None


def as_text(records: Iterable[Measured]) -> str:
    """The CSV of records. It holds only numbers and times, which no spreadsheet takes for formulas."""
    records = list(records)
    angles = sorted({angle for record in records if record.table for angle in record.table.angles.tolist()})
    titles = [*(COLUMNS if records[0].time else COLUMNS[1:]), *(f"share_to_{angle:.7g}" for angle in angles)]
    lines = [line for record in records for line in _record_lines(record, angles)]
    return "\n".join([f"# Windsea spectrum format {FORMAT}", ",".join(titles), *lines, ""])


def _record_lines(record: Measured, angles: list[float]) -> Iterator[str]:
    gaps = (None,) * len(record.frequency)
    shares = (
        dict(zip(record.table.angles.tolist(), record.table.shares.T.tolist(), strict=True)) if record.table else {}
    )
    columns = [getattr(record, name) or gaps for name in COLUMNS[1:]] + [shares.get(angle, gaps) for angle in angles]
    for values in zip(*columns, strict=True):
        cells = ["" if value is None else f"{value:.7g}" for value in values]
        yield ",".join([record.time] * bool(record.time) + cells)
