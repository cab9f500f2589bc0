"""Other formats, through the optional `wavespectra` library."""

import re
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np

from ...core.errors import InputError, WindseaError, unknown
from ...core.measured import Measured
from ..text import read_text
from .records import travel_direction

_TEXT_LIMIT = 64 * 2**20
_OFFSET_TIME = re.compile(r"\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(\.\d+)?[+-]\d\d:?\d\d")

# The readers to try for a suffix. Any other needs its format named.
_GUESSES = {
    ".spec": ("swan", "ww3_station"),
    ".sp2": ("swan",),
    ".swn": ("swan",),
    ".json": ("spotter", "json"),
    ".csv": ("spotter", "obscape"),
    ".nc": ("ww3", "ncswan", "wwm", "era5", "ndbc", "wavespectra"),
    ".spt": ("datawell",),
    ".dirspec": ("triaxys",),
    ".nondirspec": ("triaxys",),
    ".oct": ("octopus",),
    ".mat": ("xwaves",),
}


def read_foreign(path: Path, kind: str | None = None, site: int | None = None) -> tuple[list[Measured], int]:
    """The records of one site of a file, and how many were left out because they have gaps."""
    spectra = _open(path, kind).efth
    places = [name for name in spectra.dims if name not in ("time", "freq", "dir")]
    count = int(np.prod([spectra.sizes[name] for name in places]))
    if (site is None and count > 1) or (site or 1) > count:
        raise InputError(f"site must be given, from 1 to {count}: {path} holds so many places")
    place = np.unravel_index((site or 1) - 1, [spectra.sizes[name] for name in places])
    spectra = spectra.isel(dict(zip(places, place, strict=True))).sortby("freq")
    times = [""]
    if "time" in spectra.coords:
        times = np.datetime_as_string(np.atleast_1d(spectra["time"].values), "m").tolist()
    values = spectra.transpose(..., "freq", *{"dir"} & set(spectra.dims)).values
    values = values.reshape(len(times), spectra.sizes["freq"], -1)
    angles = spectra["dir"].values if values.shape[2] > 1 else None
    whole = [(time, table) for time, table in zip(times, values, strict=True) if np.isfinite(table).all()]
    if not whole:
        raise InputError(f"{path} has no record without gaps")
    return [_measured(time, spectra["freq"].values, table, angles) for time, table in whole], len(times) - len(whole)


def _open(path: Path, kind: str | None) -> Any:
    try:
        import wavespectra
    except ImportError as error:
        raise WindseaError('import needs wavespectra: pip install ".[import]" in the Windsea folder') from error
    kinds = sorted(name.removeprefix("read_") for name in dir(wavespectra) if name.startswith("read_"))
    if kind and kind not in kinds:
        raise unknown("format", kind, kinds)
    if not path.is_file():
        raise InputError(f"there is no file at {path}")
    tries = (kind,) if kind else _GUESSES.get(Path(path.name.lower().removesuffix(".gz")).suffix)
    if not tries:
        raise InputError(f"format must be given for {path.name}: one of {', '.join(kinds)}")
    reasons = []
    for name in tries:
        try:
            with warnings.catch_warnings(), _cleaned(path) as readable:
                warnings.simplefilter("ignore")
                dataset = getattr(wavespectra, f"read_{name}")(str(readable))
                dataset.efth.load()
            return dataset
        except Exception as error:  # its readers raise whatever their parsing runs into
            reasons.append(f"{name} ({type(error).__name__}: {str(error)[:100]})")
    raise InputError(f"cannot read {path} as {' or '.join(reasons)}; --format names another")


def _in_utc(time: re.Match[str]) -> str:
    """Fractions of a second stay as they were: all of a file's times must have one spelling."""
    return f"{datetime.fromisoformat(time[0]).astimezone(UTC):%Y-%m-%dT%H:%M:%S}{time[1] or ''}Z"


@contextmanager
def _cleaned(path: Path) -> Iterator[Path]:
    """A text file as wavespectra needs it: plain ASCII, no blank end, and times in UTC, since it drops offsets."""
    try:
        text = read_text(path, "file", _TEXT_LIMIT)
    except InputError:  # binary, or too large to have been through an editor
        yield path
        return
    text = _OFFSET_TIME.sub(_in_utc, text)
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, path.name.removesuffix(".gz"))  # some formats keep their time in the name
        copy.write_text(text.rstrip() + "\n", encoding="ascii", errors="replace")
        yield copy


def _measured(time: str, frequency: Any, table: Any, coming_from: Any) -> Measured:
    """A record from densities over (frequency, direction), in m²/Hz for each degree."""
    if coming_from is None:
        return Measured.from_dict({"frequency": frequency, "density": table[:, 0], "time": time})
    width = np.median(np.diff(np.sort(coming_from)))
    total = table.sum(axis=1)
    turn = np.exp(1j * np.radians(travel_direction(coming_from.astype(float))))
    c1, c2 = (table @ turn**order * (1 / np.where(total > 0, total, np.nan)) for order in (1, 2))
    directions = {"direction": np.angle(c1, deg=True) % 360, "direction2": np.angle(c2, deg=True) / 2 % 180}
    ratios = {"r1": np.minimum(np.abs(c1), 1), "r2": np.minimum(np.abs(c2), 1)}
    return Measured.from_dict({"frequency": frequency, "density": total * width, "time": time} | directions | ratios)
