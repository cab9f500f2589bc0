"""Whitecaps: foam is born where the surface compresses, and fades.

    foam(t) = max over s ≤ t of  birth(s) exp(−(t − s)/τ),    s = t, or a tick of a fixed clock

The ticks belong to the sea's time, not to frames, so foam is a pure function of time at any frame rate.
"""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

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
_BREAKER_OVER_PEAK = 16  # the wavenumber above which waves make no foam, over the peak's
_MOST_COVER = 0.6


def whitecap_cover(wind: float, amount: float = 1) -> float:
    """The share of the sea under whitecaps, 3.84e-6 U^3.41 (Monahan and O'Muircheartaigh 1980), times `amount`.

    We take it to zero between 5 and 3 m/s, where whitecaps begin, and stop it at 0.4, far beyond their data.
    """
    fitted = min(3.84e-6 * wind**3.41, 0.4)
    onset = min(max((wind - 3) / 2, 0), 1)
    return min(amount * fitted * onset, _MOST_COVER)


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
    # Both integrals are midpoint sums: over 16 values of y, and for each over 8 ages at which foam can exceed it.
    y = (np.arange(16) + 0.5) / 16 * (1 - _FLOOR) + _FLOOR
    ages = -FADE_SECONDS * np.log(y)[:, None] * (np.arange(8) + 0.5) / 8
    low, high = -3.0, 8.0
    for _ in range(20):  # bisection: a higher threshold gives less foam
        threshold = (low + high) / 2
        now = np.array([math.erfc(level / math.sqrt(2)) / 2 for level in threshold + _RAMP * y])
        levels = np.maximum(threshold + _RAMP * y[:, None] * np.exp(ages / FADE_SECONDS), 0)
        crossings = crossing_rate * np.exp(-(levels**2) / 2).mean(axis=1) * -FADE_SECONDS * np.log(y)
        mean = np.mean(1 - (1 - now) * np.exp(-crossings))
        low, high = (threshold, high) if mean > cover else (low, threshold)
    return high


class _BirthRule(NamedTuple):
    """birth = gain × compression − offset. A tile without foam has no gain."""

    gain: float
    offset: float


class _Births(NamedTuple):
    """The foam that is born at one tick. Births are rare, so only their places in the flattened map are kept."""

    places: IntArray
    values: FloatArray


class _Remains(NamedTuple):
    """What is left, at a tick, of all the foam that was born up to it."""

    tick: int
    foam: FloatArray


class Whitecaps:
    """The foam of one tile. It remembers recent ticks, which only saves time."""

    def __init__(self, synthesis: Synthesis, how: Callable[[], Breaking], loop: float) -> None:
        self._synthesis = synthesis
        self._how = how
        self._ticks_in_loop = max(1, round(loop / _TICK_SECONDS)) if loop else 0
        self._tick = loop / self._ticks_in_loop if loop else _TICK_SECONDS
        self._rule: _BirthRule | None = None
        self._births: dict[int, _Births] = {}
        self._remains: _Remains | None = None
        self._lock = threading.Lock()

    def at(self, time: float) -> FloatArray:
        """Foam from 0 to 1."""
        modes = self._synthesis.modes
        with self._lock:
            self._rule = self._rule or self._calibrate()
            if not self._rule.gain:
                return np.zeros(modes.sampling.shape, modes.forward.real.dtype)
        foam = self._birth(time)
        tick = math.floor(time / self._tick)
        with self._lock:
            if not self._remains or self._remains.tick != tick:
                self._remains = _Remains(tick, self._left_at(tick, np.zeros_like(foam)))
            older = self._remains.foam
        fading = math.exp((tick * self._tick - time) / FADE_SECONDS)
        np.maximum(foam, older * fading, out=foam)
        foam -= _FLOOR
        foam *= 1 / (1 - _FLOOR)
        return np.clip(foam, 0, 1, out=foam)

    def _calibrate(self) -> _BirthRule:
        """The rule that gives this seed's waves the cover asked for."""
        modes, how = self._synthesis.modes, self._how()
        if not how.cover:
            return _BirthRule(gain=0, offset=0)
        wave_variance = 2 * (np.abs(modes.forward) ** 2 + np.abs(modes.backward) ** 2)
        power = wave_variance * how.compression(modes.wave_vectors()) ** 2
        variance = modes.total(power)
        if not variance:
            return _BirthRule(gain=0, offset=0)
        # How alike the compression is from one tick to the next tells how often it crosses zero upwards.
        correlation = modes.total(power * np.cos(2 * np.pi * self._tick * modes.frequency)) / variance
        crossing_rate = math.acos(min(max(correlation, -1), 1)) / (2 * np.pi * self._tick)
        threshold = birth_threshold(how.cover, crossing_rate)
        return _BirthRule(gain=1 / (_RAMP * math.sqrt(variance)), offset=threshold / _RAMP)

    def _birth(self, time: float) -> FloatArray:
        assert self._rule
        birth = self._synthesis.fields(time, [self._how().compression])[0]
        birth *= self._rule.gain
        birth -= self._rule.offset
        return birth

    def _left_at(self, last: int, foam: FloatArray) -> FloatArray:
        """Fill `foam` with what is left at a tick."""
        flat = foam.reshape(-1)
        count = math.ceil(LIFE_SECONDS / self._tick)
        recent = {}
        for age in range(min(count, self._ticks_in_loop or count)):
            tick = (last - age) % self._ticks_in_loop if self._ticks_in_loop else last - age
            if tick not in self._births:
                birth = self._birth(tick * self._tick).reshape(-1)
                where = np.flatnonzero(birth > _FLOOR)
                self._births[tick] = _Births(where.astype(np.int32), np.minimum(birth[where], 1))
            places, values = recent[tick] = self._births[tick]
            flat[places] = np.maximum(flat[places], values * math.exp(-age * self._tick / FADE_SECONDS))
        self._births = recent
        return foam
