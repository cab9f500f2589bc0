"""The inverse real FFT of a sampling, planned once and run many times."""

import math

import numpy as np
import pyfftw
from numpy.typing import DTypeLike

from .arrays import FloatArray
from .sampling import Sampling

_SAMPLES_PER_THREAD = 1 << 16  # below this, waking a thread costs more than it saves


class Transform:
    """Fill `coefficients`, one for each of the sampling's wave vectors, then call `run`."""

    def __init__(self, sampling: Sampling, dtype: DTypeLike, threads: int) -> None:
        self.sampling = sampling
        self.dtype = np.dtype(dtype)
        self.coefficients = pyfftw.empty_aligned(sampling.indices.shape[1], np.result_type(dtype, np.complex64))
        half = (*sampling.shape[:-1], sampling.shape[-1] // 2 + 1)
        self._input = self.coefficients[: math.prod(half)].reshape(half)
        self._plan = pyfftw.FFTW(
            self._input,
            self.empty(1)[0],
            axes=tuple(range(len(half))),
            direction="FFTW_BACKWARD",
            flags=("FFTW_ESTIMATE", "FFTW_DESTROY_INPUT"),  # measured plans round differently from run to run
            threads=max(1, min(threads, sampling.count // _SAMPLES_PER_THREAD)),
        )

    def empty(self, count: int) -> FloatArray:
        """Room for `count` fields, each aligned as `run` needs."""
        points = self.sampling.count
        padded = -(-points // 16) * 16
        return pyfftw.empty_aligned((count, padded), self.dtype)[:, :points].reshape(count, *self.sampling.shape)

    def run(self, out: FloatArray) -> None:
        """Write the sum of the waves into `out`, a field from `empty`. Destroys `coefficients`."""
        self.sampling.fold(self.coefficients)
        self._plan.update_arrays(self._input, out)
        self._plan.execute()
