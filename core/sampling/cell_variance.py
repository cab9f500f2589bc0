"""From a continuous spectral density to the variance of each discrete wave."""

import itertools
import math
from collections.abc import Callable, Sequence

import numpy as np

from ..arrays import FloatArray, IntArray

Density = Callable[[FloatArray], FloatArray]
"""From wave vectors (d, M) in rad/m to the two-sided densities (2, M) at +k and at −k."""

# By dimension: (the largest |n| on any axis, samples a side in each cell), innermost first.
# A peak only a few cells from the origin is too narrow for one sample a cell.
_CELL_SAMPLES = {1: ((8, 64), (64, 8)), 2: ((3, 16), (8, 6), (24, 2)), 3: ((4, 4),), 4: ((2, 3),)}


class Cells:
    """The cells around some integer wave vectors, with the points at which a density is sampled in each.

    The rule depends on n alone, so a wave has the same variance on every sampling. `point_samples` takes
    density × cell area, as Mobley does.
    """

    def __init__(self, indices: IntArray, size: Sequence[float], point_samples: bool = False) -> None:
        step = 2 * np.pi / np.array(size)[:, None]
        ring = np.abs(indices).max(axis=0)
        self._area, self._count, self._zero = math.prod(step[:, 0]), len(ring), np.flatnonzero(ring == 0)
        k = indices * step
        k[:, self._zero] = step  # any vector but zero will do: its variance is cleared
        self._finer: list[tuple[IntArray, int]] = []
        points, inner = [k], 0
        for outer, samples in () if point_samples else _CELL_SAMPLES.get(len(size), ()):
            cells = np.flatnonzero((ring > inner) & (ring <= outer))
            inner = outer
            if cells.size:
                side = (np.arange(samples) + 0.5) / samples - 0.5
                offsets = np.array(list(itertools.product(side, repeat=len(size)))).T * step
                points.append((k[:, cells, None] + offsets[:, None, :]).reshape(len(size), -1))
                self._finer.append((cells, offsets.shape[1]))
        self._points = np.concatenate(points, axis=1) if self._finer else k

    def variance(self, density: Density) -> FloatArray:
        """That of the waves at +n (row 0) and −n (row 1). The zero wave vector has none: the mean level is zero."""
        found, start = density(self._points), self._count
        mean = found[:, :start] * self._area
        for cells, samples in self._finer:
            within = found[:, start : (start := start + cells.size * samples)]
            mean[:, cells] = within.reshape(2, cells.size, samples).mean(axis=2) * self._area
        mean[:, self._zero] = 0
        return mean


def mode_variance(
    density: Density, indices: IntArray, size: Sequence[float], point_samples: bool = False
) -> FloatArray:
    """The variance of the waves at +n (row 0) and −n (row 1): the density integrated over each cell."""
    return Cells(indices, size, point_samples).variance(density)
