"""A frame beside its bare transforms, and beside plain numpy."""

from collections.abc import Callable, Iterator

import numpy as np
import pyfftw

from windsea.core import Sea
from windsea.core.parallel import usable_cores

from .measure import Row, milliseconds

SIDE = 1024


def bare_transforms() -> Callable[[int], object]:
    """Three float32 inverse real FFTs on all cores, with nothing done before or after."""
    plans = [
        pyfftw.FFTW(
            pyfftw.zeros_aligned((SIDE, SIDE // 2 + 1), np.complex64),
            pyfftw.zeros_aligned((SIDE, SIDE), np.float32),
            axes=(0, 1),
            direction="FFTW_BACKWARD",
            flags=("FFTW_ESTIMATE",),
            threads=usable_cores(),
        )
        for _ in range(3)
    ]
    return lambda frame: [plan.execute() for plan in plans]


def plain_numpy() -> Callable[[int], object]:
    """Mobley's equation 3 as one would first write it: complex128 over the whole plane."""
    kx, ky = np.meshgrid(*[np.fft.fftfreq(SIDE)] * 2)
    k = np.hypot(kx, ky) + 1e-12
    z0, opposite = np.random.default_rng(0).normal(size=(2, SIDE, SIDE)) + 0j
    omega, factors = np.sqrt(9.81 * k), [1j * kx / k, 1j * ky / k, 1]

    def frame(number: int) -> object:
        phasor = np.exp(-1j * omega * (number / 24))
        z = (z0 * phasor + opposite * phasor.conj()) / np.sqrt(2)
        return [np.fft.ifft2(z * factor).real for factor in factors]

    return frame


def rows() -> Iterator[Row]:
    sea = Sea(resolution=SIDE)
    frame, bare = milliseconds(lambda n: sea.displacement(n / 24), bare_transforms(), rounds=20)
    yield Row("XYZ frame over its three bare FFTs", frame, bare, at_most=1.7)
    frame, plain, setup = milliseconds(
        lambda n: sea.displacement(n / 24), plain_numpy(), lambda n: Sea(resolution=SIDE, seed=n), rounds=3
    )
    yield Row("Plain float64 numpy over an XYZ frame", plain, frame, at_least=5)
    yield Row("Setting up a sea over an XYZ frame", setup, frame, at_most=20)
    large = Sea(resolution=4 * SIDE)
    big, frame = milliseconds(lambda n: large.displacement(n / 24), lambda n: sea.displacement(n / 24), rounds=4)
    yield Row("Time per sample at 4096 over that at 1024", big / 16, frame, at_most=2)
