"""From surfaces back to spectra and statistics.

These use numpy's FFT, not the pyFFTW that makes surfaces, so that a round trip checks one against the other.
"Math order" runs from −N/2 + 1 to N/2; "FFT order" begins at zero.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from ..arrays import FloatArray, IntArray
from ..spectra.directional import significant_height
from ..spectra.dispersion import group_velocity

Size = float | Sequence[float]
"""The length of a record, or the side or the (x, y) sides of a tile whose element [j, i] is at (i dx, j dy)."""


def math_order(values: FloatArray) -> FloatArray:
    """From FFT order, on every axis."""
    return np.roll(values, [(n - 1) // 2 for n in values.shape], range(values.ndim))


def fft_order(values: FloatArray) -> FloatArray:
    """From math order, on every axis."""
    return np.roll(values, [-((n - 1) // 2) for n in values.shape], range(values.ndim))


def steps(samples: int) -> IntArray:
    """The whole numbers from −N/2 + 1 to N/2."""
    return np.arange(samples) - (samples - 1) // 2


def lags(samples: int, size: float) -> FloatArray:
    """The N lags of an autocovariance, in math order."""
    return steps(samples) * (size / samples)


def _sides(heights: FloatArray, size: Size) -> FloatArray:
    """One side for each axis of the array, so y before x."""
    return np.broadcast_to(np.array(size, float), heights.ndim)[::-1]


def _cell(heights: FloatArray, size: Size) -> float:
    """Δk, or Δkx Δky."""
    return float(np.prod(2 * np.pi / _sides(heights, size)))


def wavenumbers(heights: FloatArray, size: Size) -> list[FloatArray]:
    """The k of a periodogram's axes in math order, x first."""
    return [steps(n) * (2 * np.pi / side) for n, side in zip(heights.shape, _sides(heights, size), strict=True)][::-1]


def periodogram(heights: FloatArray, size: Size) -> FloatArray:
    """The two-sided density |ẑ|²/Δk in math order, in one or two dimensions. For a time series, read ω for k."""
    return math_order(np.abs(np.fft.fftn(heights.astype(np.float64), norm="forward")) ** 2) / _cell(heights, size)


def mean_periodogram(surfaces: Iterable[FloatArray], size: Size) -> FloatArray:
    """The average over an ensemble, whose noise falls as the root of its size."""
    return np.mean([periodogram(heights, size) for heights in surfaces], axis=0)


def one_sided(two_sided: FloatArray) -> FloatArray:
    """A 1-D density in math order, folded onto 0 to N/2. Zero and Nyquist have no partner to add."""
    zero = (len(two_sided) - 1) // 2
    folded = two_sided[zero:].copy()
    folded[1 : zero + 1] += two_sided[:zero][::-1]
    return folded


def omnidirectional(heights: FloatArray, size: Size) -> tuple[FloatArray, FloatArray]:
    """k and S(k) of a 2-D surface: its periodogram summed over rings, out to the last whole ring."""
    kx, ky = wavenumbers(heights, size)
    dkx, dky = 2 * np.pi / _sides(heights, size)
    width = max(dkx, dky)
    ring = np.rint(np.hypot(kx, ky[:, None]) / width).astype(int)
    variance = np.bincount(ring.ravel(), periodogram(heights, size).ravel()) * dkx * dky
    last = max(1, round(min(kx[-1], ky[-1]) / width))
    return np.arange(1, last + 1) * width, variance[1 : last + 1] / width


def peak_wavelength(k: FloatArray, density: FloatArray, depth: float | None = None) -> float:
    """The wavelength at the frequency spectrum's peak; a fourth-power mean is steadier than the noisy maximum."""
    by_frequency = density / group_velocity(k, depth)
    if not by_frequency.any():
        return 0.0
    weights = (by_frequency / by_frequency.max()) ** 4
    return float(2 * np.pi * weights.sum() / (k @ weights))


def parseval_ratio(heights: FloatArray, size: Size) -> float:
    """The periodogram's integral over the mean square of the heights. Parseval's relation makes it 1."""
    return float(
        periodogram(heights, size).sum() * _cell(heights, size) / np.mean(np.square(heights, dtype=np.float64))
    )


def measured_hs(heights: FloatArray) -> float:
    return significant_height(float(heights.var(dtype=np.float64)))


def slope_variance(heights: FloatArray, size: Size) -> float:
    """Mean-square slope, Σ k² |ẑ|²; in two dimensions the sum of both directions'."""
    squared = sum(k**2 for k in np.meshgrid(*wavenumbers(heights, size)))
    return float((squared * periodogram(heights, size)).sum() * _cell(heights, size))


def autocovariance(heights: FloatArray, periodic: bool = True) -> FloatArray:
    """C at the N `lags` of a 1-D record.

    A surface made by an FFT is periodic. For a record that is not, this is the usual estimate: the sum of
    the N − |l| products that exist, over N.
    """
    samples = len(heights)
    spectrum = np.fft.rfft(heights - heights.mean(), samples if periodic else 2 * samples)
    return np.fft.irfft(np.abs(spectrum) ** 2, samples if periodic else 2 * samples)[steps(samples)] / samples


def spectrum_from_autocovariance(covariance: FloatArray, size: float) -> tuple[FloatArray, FloatArray]:
    """Wiener-Khinchin: ν in 1/m, and the two-sided density S(ν), both in math order."""
    density = math_order(np.fft.fft(fft_order(covariance), norm="forward").real) * size
    return steps(len(covariance)) / size, density


def autocovariance_from_spectrum(two_sided: FloatArray, size: float) -> FloatArray:
    """Wiener-Khinchin the other way: C at the `lags`, from the two-sided S(ν) in math order."""
    return math_order(np.fft.ifft(fft_order(two_sided), norm="forward").real) / size
