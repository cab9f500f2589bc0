"""Whitecaps: foam is born where the surface compresses, and fades.

    foam(t) = max over s ≤ t of  birth(s) exp(−(t − s)/τ),    s = t, or a tick of a fixed clock

The ticks belong to the sea's time, not to frames, so foam is a pure function of time at any frame rate.
"""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import FloatArray, IntArray
from ..spectra.directional import WAVENUMBERS, Spectrum, integral
from ..spectra.dispersion import GRAVITY, orbit_ratio
from ..synthesis.evaluation import Synthesis

FADE_SECONDS = 3.0
LIFE_SECONDS = 8.0
_TICK_SECONDS = 0.2
_FLOOR = math.exp(-LIFE_SECONDS / FADE_SECONDS)  # taken off, so that foam ends at zero and not with a jump
_RAMP = 0.9  # standard deviations of compression between the first foam and solid foam
_BREAKER_OVER_PEAK = 16
_MOST_COVER = 0.6


def whitecap_cover(wind: float, amount: float = 1) -> float:
    """The share of the sea under whitecaps, 3.84e-6 U^3.41 (Monahan and O'Muircheartaigh 1980), times `amount`.

    We take it to zero between 5 and 3 m/s, where whitecaps begin, and stop it at 0.4, far beyond their data.
    """
    return min(amount * min(3.84e-6 * wind**3.41, 0.4) * min(max((wind - 3) / 2, 0), 1), _MOST_COVER)


@dataclass(frozen=True)
class Compression:
    """The response of −∇·(horizontal displacement), k coth(kh), weighted towards the waves that break.

    Most breakers are several times shorter than the peak, and much shorter ones trap no air.
    """

    cutoff: float
    depth: float | None

    def of_wavenumber(self, k: FloatArray) -> FloatArray:
        x = k / self.cutoff
        return k * orbit_ratio(k, self.depth) * np.sqrt(x) * np.exp(-np.minimum(x**2, 30))

    def __call__(self, k: FloatArray) -> FloatArray:
        return self.of_wavenumber(np.hypot(k[0], k[1]))


@dataclass(frozen=True)
class Breaking:
    """How one tile makes foam, and the mean of its foam map."""

    compression: Compression
    cover: float


def breaking(spectrum: Spectrum, resolved: list[FloatArray], amount: float) -> list[Breaking]:
    """Monahan's cover times `amount`, shared among tiles by how much each compresses the surface."""
    cover = whitecap_cover(spectrum.wind, amount)
    developed_peak = 0.7 * GRAVITY / max(spectrum.wind, 1) ** 2  # a swell's peak says nothing of breakers
    compression = Compression(_BREAKER_OVER_PEAK * max(spectrum.peak_wavenumber, developed_peak), spectrum.depth)
    variances = np.array([integral(part * compression.of_wavenumber(WAVENUMBERS) ** 2) for part in resolved])
    # Breaking needs a threshold to be passed, so the steepest tile gets more than its proportion,
    # and one with next to no compression is spared the work.
    shares = np.maximum(variances - 0.02 * variances.max(), 0) ** 1.5
    return [Breaking(compression, float(cover * share / (shares.sum() or 1))) for share in shares]


def birth_threshold(cover: float, crossing_rate: float) -> float:
    """The compression, in standard deviations, above which foam is born if its mean is to be `cover`.

    The mean is ∫ P(foam > y) dy. Foam exceeds y if the Gaussian compression is now above the level that y needs,
    or has crossed the higher level that y needs at some age, which Rice's formula counts.
    """
    y = (np.arange(16) + 0.5) / 16 * (1 - _FLOOR) + _FLOOR
    ages = -FADE_SECONDS * np.log(y)[:, None] * (np.arange(8) + 0.5) / 8
    low, high = -3.0, 8.0
    for _ in range(20):
        threshold = (low + high) / 2
        now = np.array([math.erfc(level / math.sqrt(2)) / 2 for level in threshold + _RAMP * y])
        levels = np.maximum(threshold + _RAMP * y[:, None] * np.exp(ages / FADE_SECONDS), 0)
        crossings = crossing_rate * np.exp(-(levels**2) / 2).mean(axis=1) * -FADE_SECONDS * np.log(y)
        mean = np.mean(1 - (1 - now) * np.exp(-crossings))
        low, high = (threshold, high) if mean > cover else (low, threshold)
    return high


class Whitecaps:
    """The foam of one tile. It remembers recent ticks, which only saves time."""

    def __init__(self, synthesis: Synthesis, how: Callable[[], Breaking], loop: float) -> None:
        self._synthesis = synthesis
        self._how = how
        self._ticks_in_loop = max(1, round(loop / _TICK_SECONDS)) if loop else 0
        self._tick = loop / self._ticks_in_loop if loop else _TICK_SECONDS
        self._scales: tuple[float, float] | None = None
        self._births: dict[int, tuple[IntArray, FloatArray]] = {}
        self._history: tuple[int, FloatArray] | None = None
        self._lock = threading.Lock()

    def at(self, time: float) -> FloatArray:
        """Foam from 0 to 1."""
        modes = self._synthesis.modes
        with self._lock:
            self._scales = self._scales or self._calibrate()
            if not self._scales[0]:
                return np.zeros(modes.sampling.shape, modes.forward.real.dtype)
        foam, tick = self._birth(time), math.floor(time / self._tick)
        with self._lock:
            if not self._history or self._history[0] != tick:
                self._history = tick, self._left_at(tick, np.zeros_like(foam))
            history = self._history[1]
        np.maximum(foam, history * math.exp((tick * self._tick - time) / FADE_SECONDS), out=foam)
        foam -= _FLOOR
        foam *= 1 / (1 - _FLOOR)
        return np.clip(foam, 0, 1, out=foam)

    def _calibrate(self) -> tuple[float, float]:
        """The gain and offset that turn compression into birth; no gain where there is no foam."""
        modes, how = self._synthesis.modes, self._how()
        if not how.cover:
            return 0, 0
        power = (
            2 * (np.abs(modes.forward) ** 2 + np.abs(modes.backward) ** 2) * how.compression(modes.wave_vectors()) ** 2
        )
        variance = modes.total(power)
        if not variance:
            return 0, 0
        correlation = modes.total(power * np.cos(2 * np.pi * self._tick * modes.frequency)) / variance
        rate = math.acos(min(max(correlation, -1), 1)) / (2 * np.pi * self._tick)  # of upward zero crossings
        return 1 / (_RAMP * math.sqrt(variance)), birth_threshold(how.cover, rate) / _RAMP

    def _birth(self, time: float) -> FloatArray:
        assert self._scales
        birth = self._synthesis.fields(time, [self._how().compression])[0]
        birth *= self._scales[0]
        birth -= self._scales[1]
        return birth

    def _left_at(self, last: int, foam: FloatArray) -> FloatArray:
        """Fill `foam` with what is left at a tick. Births are rare, so each tick keeps only where they were."""
        flat, count = foam.reshape(-1), math.ceil(LIFE_SECONDS / self._tick)
        recent = {}
        for age in range(min(count, self._ticks_in_loop or count)):
            tick = (last - age) % self._ticks_in_loop if self._ticks_in_loop else last - age
            if tick not in self._births:
                birth = self._birth(tick * self._tick).reshape(-1)
                where = np.flatnonzero(birth > _FLOOR)
                self._births[tick] = where.astype(np.int32), np.minimum(birth[where], 1)
            places, values = recent[tick] = self._births[tick]
            flat[places] = np.maximum(flat[places], values * math.exp(-age * self._tick / FADE_SECONDS))
        self._births = recent
        return foam
