"""What the readers share."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...core.arrays import FloatArray
from ...core.errors import InputError
from ...core.measured import Measured, band_height
from ..text import read_text

SIZE_LIMIT = 32 * 2**20
"""After unzipping. A year of half-hourly records is about 6 MiB."""

MISSING = 999


@dataclass(frozen=True)
class Entry:
    """A record as a list shows it. `hs` is None for a faulty one, whose `load` raises InputError."""

    time: str
    hs: float | None
    load: Callable[[], Measured]


Bands = Callable[[], tuple[FloatArray, FloatArray]]
"""Reads a record's frequencies and values, or raises InputError."""


def read_spectrum_text(path: Path) -> str:
    return read_text(path, "spectrum_file", SIZE_LIMIT).replace("\u2212", "-")


def entry(time: str, bands: Bands, directions: Callable[[FloatArray], dict[str, object]]) -> Entry:
    """The entry of a record. `directions` gives the other fields of `Measured`, and runs only on loading."""

    def checked() -> tuple[FloatArray, FloatArray]:
        frequency, density = bands()
        if missing := np.count_nonzero((density == MISSING) | ~np.isfinite(density)):
            raise InputError(f"it was not measured: {missing} of its {len(density)} densities are missing (999)")
        if density.min() < 0:
            raise InputError(f"it has a negative density, {density.min():g} at {frequency[density.argmin()]:g} Hz")
        if len(frequency) < 2 or not (frequency[1:] > frequency[:-1]).all():
            raise InputError("it needs two or more frequencies, each of them once")
        return frequency, density

    def load() -> Measured:
        frequency, density = checked()
        return Measured.from_dict({"frequency": frequency, "density": density} | directions(frequency))

    try:
        return Entry(time, band_height(*checked()), load)
    except InputError:
        return Entry(time, None, load)


def travel_direction(coming_from: FloatArray) -> FloatArray:
    """From degrees clockwise from north that waves come from, to ours, with +X east and +Y north."""
    return (270 - coming_from) % 360
