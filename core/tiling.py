"""The tile that a sea is computed on, and how much of the spectrum it holds."""

from dataclasses import dataclass

import numpy as np

from .arrays import FloatArray
from .generators import OCEAN_LATTICES
from .sampling import Grid, Sampling
from .settings import Settings
from .spectrum import WAVENUMBERS, Spectrum

_FLAT_SIZE = 100.0
_DIRECTIONS = (np.arange(120) + 0.5) * (np.pi / 120)  # half the circle: each stands for ±k


@dataclass(frozen=True)
class Tile:
    """A sampling stretched over `size` = (x, y) metres."""

    sampling: Sampling
    size: tuple[float, float]

    def resolved(self, spectrum: Spectrum) -> FloatArray:
        """The part of S, at `WAVENUMBERS`, that lies between the tile's zero cell and its Nyquist limit."""
        unit = np.stack([np.cos(_DIRECTIONS), np.sin(_DIRECTIONS)])
        cycles = unit * np.array(self.size)[:, None] / (2 * np.pi)  # n for |k| = 1
        aliases = self.sampling.aliases
        first = 0.5 / np.abs(cycles).max(axis=0)
        last = 0.5 / (np.abs(aliases @ cycles) / (aliases**2).sum(axis=1)[:, None]).max(axis=0)
        whole = (first.max() <= WAVENUMBERS) & (last.min() >= WAVENUMBERS)
        resolved = spectrum.table * whole
        partly = np.flatnonzero((first.min() < WAVENUMBERS) & (last.max() > WAVENUMBERS) & ~whole)
        k = WAVENUMBERS[partly, None]
        around = spectrum.directional((unit[:, None, :] * k).reshape(2, -1)).sum(axis=0)
        around = around.reshape(len(k), len(_DIRECTIONS))
        inside = (around * ((first <= k) & (k <= last))).sum(axis=1)
        resolved[partly] = spectrum.table[partly] * inside / np.maximum(around.sum(axis=1), 1e-300)
        return resolved


def fitted_size(spectrum: Spectrum) -> float:
    """A tile for the spectrum: four of its longest waves, or fewer if 256 samples would miss the short ones.

    That is about eight peak wavelengths of a wind sea. It ignores the resolution, so that a seed gives
    the same waves at all of them, and it is not rounded, so that it follows the wind smoothly.
    """
    if not spectrum.variance:
        return _FLAT_SIZE
    longest, shortest = spectrum.wavelength_at(0.01), spectrum.wavelength_at(0.985)
    return max(longest, min(4 * longest, 128 * shortest))


def tiles_of(settings: Settings, spectrum: Spectrum) -> tuple[Tile, ...]:
    """The square tiles that `settings` ask for, longest waves first."""
    size = settings.size or fitted_size(spectrum)
    return (Tile(sampling_of(settings), (size, size)),)


def sampling_of(settings: Settings) -> Sampling:
    if settings.lattice == "grid":
        return Grid(settings.resolution, settings.resolution)
    return OCEAN_LATTICES[settings.lattice](settings.samples)
