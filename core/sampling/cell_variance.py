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


def mode_variance(
    density: Density, indices: IntArray, size: Sequence[float], point_samples: bool = False
) -> FloatArray:
    """The variance of the waves at +n (row 0) and −n (row 1): the density integrated over each cell.

    The rule depends on n alone, so a wave has the same variance on every sampling. The zero wave
    vector has none: the mean level is zero. `point_samples` takes density × cell area, as Mobley does.
    """
    step = 2 * np.pi / np.array(size)[:, None]
    ring = np.abs(indices).max(axis=0)
    k = indices * step
    k[:, ring == 0] = step  # any vector but zero will do: its variance is cleared below
    mean = density(k)
    inner = 0
    for outer, samples in () if point_samples else _CELL_SAMPLES.get(len(size), ()):
        cells = np.flatnonzero((ring > inner) & (ring <= outer))
        inner = outer
        if cells.size:
            side = (np.arange(samples) + 0.5) / samples - 0.5
            offsets = np.array(list(itertools.product(side, repeat=len(size)))).T * step
            within = (k[:, cells, None] + offsets[:, None, :]).reshape(len(size), -1)
            mean[:, cells] = density(within).reshape(2, cells.size, -1).mean(axis=2)
    mean[:, ring == 0] = 0
    return mean * math.prod(step[:, 0])
