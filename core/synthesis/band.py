"""A cascade has waves at only a fifth of its wave vectors. This evolves and transforms those alone."""

from dataclasses import dataclass
from typing import Any, cast

import numpy as np
import pyfftw
from numpy.typing import DTypeLike

from ..arrays import ComplexArray, FloatArray, IntArray
from ..parallel import CHUNK, in_parallel
from ..sampling.grid import Grid
from .modes import Modes
from .transform import Amplitudes, Factors, Transform

_WORTH_IT = 0.4  # of the wave vectors


@dataclass(frozen=True, eq=False)
class _Chosen:
    """As much of a sampling as evolving its modes needs."""

    indices: IntArray


def live_part(modes: Modes) -> Modes:
    """Only the modes that have waves, if they are few and short of the Nyquist limit. Otherwise `modes` itself."""
    grid = modes.sampling
    if not isinstance(grid, Grid) or modes.drift is not None:
        return modes
    has_waves = (modes.forward != 0) | (modes.backward != 0)
    if not 0 < np.count_nonzero(has_waves) < _WORTH_IT * len(has_waves):
        return modes
    live = np.flatnonzero(has_waves)
    indices = grid.indices[:, live]
    if (2 * np.abs(indices).max(axis=1) >= (grid.columns, grid.rows)).any():
        return modes
    return Modes(
        cast(Any, _Chosen(indices)), modes.size, modes.forward[live], modes.backward[live], modes.frequency[live]
    )


class _Lane:
    """The buffers and plans of one field. Neither plan writes to its input, so what is zero stays so."""

    def __init__(self, grid: Grid, columns: int, dtype: DTypeLike) -> None:
        complex_type, how = (
            np.result_type(dtype, np.complex64),
            {"direction": "FFTW_BACKWARD", "flags": ("FFTW_ESTIMATE",)},
        )
        self.waves: ComplexArray = pyfftw.zeros_aligned((columns, grid.stride), complex_type)
        halfway = pyfftw.zeros_aligned((grid.columns // 2 + 1, grid.stride), complex_type)
        self._table, self._nowhere = halfway[:, : grid.rows].T, pyfftw.empty_aligned(grid.shape, dtype)
        self._down = pyfftw.FFTW(self.waves[:, : grid.rows], halfway[:columns, : grid.rows], axes=(1,), **how)
        self._along = pyfftw.FFTW(self._table, self._nowhere, axes=(1,), **how)

    def into(self, field: FloatArray) -> None:
        self._down.execute()
        self._along.update_arrays(self._table, field)
        self._along.execute()
        self._along.update_arrays(self._table, self._nowhere)


class BandTransform(Transform):
    """For the waves of a grid at these `indices`."""

    def __init__(self, grid: Grid, dtype: DTypeLike, threads: int, indices: IntArray) -> None:
        super().__init__(grid, dtype, threads)
        self._grid, self._columns, self._waves = grid, int(indices[0].max()) + 1, 0
        self._bins = indices[0].astype(np.intp) * grid.stride + indices[1] % grid.rows
        self._lanes: list[_Lane] = []

    def _fill(self, fields: FloatArray, amplitudes: Amplitudes, factors: Factors) -> None:
        waves = amplitudes(slice(None))
        threads = min(self._threads, len(fields)) if self._grid.count > 4 * CHUNK else 1
        self._lanes += [_Lane(self._grid, self._columns, self._real) for _ in range(threads - len(self._lanes))]

        def work(first: int) -> None:
            lane = self._lanes[first]
            for field, factor in zip(fields[first::threads], factors[first::threads], strict=True):
                lane.waves.reshape(-1)[self._bins] = waves if factor is None else waves * factor
                lane.into(field)

        in_parallel(work, range(threads), threads, least=1)
