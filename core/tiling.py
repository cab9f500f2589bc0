"""The tile that a sea is computed on, and how much of the spectrum it holds."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from .arrays import FloatArray
from .generators import OCEAN_LATTICES
from .sampling import Grid, Sampling
from .settings import Settings
from .slopes import Boost, slope_boost
from .spectrum import WAVENUMBERS, Spectrum
from .variance import Density

_FLAT_SIZE = 100.0
_DIRECTIONS = (np.arange(120) + 0.5) * (np.pi / 120)  # half the circle: each stands for ±k


@dataclass(frozen=True)
class Tile:
    """A sampling stretched over `size` = (x, y) metres."""

    sampling: Sampling
    size: tuple[float, float]
    boost: Boost | None = None

    def weight(self, k: FloatArray) -> FloatArray | float:
        """What the tile multiplies the spectrum by."""
        return self.boost(k) if self.boost else 1.0

    def density(self, spectrum: Spectrum) -> Density:
        """The density that the tile's waves are drawn from."""
        return lambda vectors: spectrum.directional(vectors, self.weight)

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
        return resolved * self.weight(WAVENUMBERS)


def fitted_size(spectrum: Spectrum) -> float:
    """A tile for the spectrum: four of its longest waves, or fewer if 256 samples would miss the short ones.

    That is about eight peak wavelengths of a wind sea. A narrow swell gets more, so that it is
    more than a few waves. The size ignores the resolution, so that a seed gives the same waves at all
    of them, and it is not rounded, so that it follows the wind smoothly.
    """
    if not spectrum.variance:
        return _FLAT_SIZE
    longest, shortest = spectrum.wavelength_at(0.01), spectrum.wavelength_at(0.985)
    bandwidth = 1 / spectrum.wavelength_at(0.75) - 1 / spectrum.wavelength_at(0.25)
    return max(longest, min(max(4 * longest, 3 / bandwidth), 128 * shortest))


def tiles_of(settings: Settings, spectrum: Spectrum) -> tuple[Tile, ...]:
    """The square tiles that `settings` ask for, longest waves first."""
    size = settings.size or fitted_size(spectrum)
    tiles = (Tile(sampling_of(settings), (size, size)),)
    return with_slope_boost(tiles, spectrum) if settings.rescale_slopes else tiles


def with_slope_boost(tiles: tuple[Tile, ...], spectrum: Spectrum) -> tuple[Tile, ...]:
    """The tiles, rescaled to carry all the spectrum's slope variance, unless they already are."""
    if tiles[-1].boost:
        return tiles
    nyquist = tiles[-1].sampling.nyquist * 2 * np.pi / max(tiles[-1].size)
    boost = slope_boost(spectrum, resolved_by(tiles, spectrum), nyquist)
    return tuple(dataclasses.replace(tile, boost=boost) for tile in tiles)


def resolved_by(tiles: tuple[Tile, ...], spectrum: Spectrum) -> FloatArray:
    """The part of S, at `WAVENUMBERS`, that the tiles carry together."""
    return np.sum([tile.resolved(spectrum) for tile in tiles], axis=0)


def sampling_of(settings: Settings) -> Sampling:
    if settings.lattice == "grid":
        return Grid(settings.resolution, settings.resolution)
    return OCEAN_LATTICES[settings.lattice](settings.samples)
