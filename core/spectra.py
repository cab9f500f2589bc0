"""Omnidirectional variance spectra S(k), one-sided, in m²/(rad/m). `wind` is U at 10 m in m/s.

To add a spectrum, write a function of `Weather` that returns its `Model`, and name it in `SPECTRA`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .arrays import FloatArray
from .dispersion import CAPILLARY_WAVENUMBER, GRAVITY, angular_frequency

MINIMUM_PHASE_SPEED = 0.23
"""cₘ, in m/s: the speed of the slowest wave."""

FULLY_DEVELOPED = 0.84
"""The inverse wave age U/cₚ of a sea that has stopped growing."""


def friction_velocity(wind: float) -> float:
    """u* for a drag coefficient of 0.00144."""
    return math.sqrt(0.00144) * wind


def pierson_moskowitz(k: FloatArray, wind: float) -> FloatArray:
    """S = α/(2k³) exp(−β g²/(k² U₁₉⁴)), with α = 0.0081, β = 0.74 and U₁₉ = 1.026 U."""
    return 0.0081 / (2 * k**3) * np.exp(-0.74 * (GRAVITY / k) ** 2 / (1.026 * wind) ** 4)


def inverse_wave_age(wind: float, fetch: float | None) -> float:
    """Ω = 0.84 tanh((g x/U²/22000)^0.4)^−0.75 for a fetch x in metres, up to the 5 where the fit ends."""
    if fetch is None:
        return FULLY_DEVELOPED
    return min(5.0, FULLY_DEVELOPED * math.tanh((GRAVITY * fetch / wind**2 / 22000) ** 0.4) ** -0.75)


def elfouhaily(k: FloatArray, wind: float, inverse_age: float = FULLY_DEVELOPED) -> FloatArray:
    """S = (B_long + B_short)/k³ of Elfouhaily, Chapron, Katsaros and Vandemark 1997."""
    peak = inverse_age**2 * GRAVITY / wind**2
    c = angular_frequency(k) / k
    past_peak = np.sqrt(k / peak) - 1
    gamma = 1.7 + 6 * math.log10(max(inverse_age, 1))
    sigma = 0.08 * (1 + 4 / inverse_age**3)
    shape = np.exp(-1.25 * (peak / k) ** 2 + math.log(gamma) * np.exp(-(past_peak**2) / (2 * sigma**2)))
    long = 0.006 * inverse_age**0.55 * (wind / inverse_age) * np.exp(-inverse_age / math.sqrt(10) * past_peak)
    forcing = math.log(friction_velocity(wind) / MINIMUM_PHASE_SPEED)
    level = max(0.0, 0.01 * (1 + (3 if forcing > 0 else 1) * forcing))  # the fit is negative below 2.23 m/s
    short = level * MINIMUM_PHASE_SPEED * np.exp(-0.25 * (k / CAPILLARY_WAVENUMBER - 1) ** 2)
    return 0.5 * (long + short) * shape / (c * k * k * k)


@dataclass(frozen=True)
class Weather:
    """What raises a wind sea. The fetch is in metres; None is unlimited fetch, or deep water."""

    wind: float
    fetch: float | None = None
    depth: float | None = None


@dataclass(frozen=True)
class Model:
    """A spectrum S(k), with the nominal peak that spreading laws refer to."""

    density: Callable[[FloatArray], FloatArray]
    peak_wavenumber: float


@dataclass(frozen=True)
class Family:
    """A named spectrum: how to make it, and the spreading that it has unless another is chosen."""

    model: Callable[[Weather], Model]
    spreading: str
    has_fetch: bool


def _elfouhaily(weather: Weather) -> Model:
    age = inverse_wave_age(weather.wind, weather.fetch)
    return Model(lambda k: elfouhaily(k, weather.wind, age), age**2 * GRAVITY / weather.wind**2)


def _pierson_moskowitz(weather: Weather) -> Model:
    peak = math.sqrt(0.74 / 1.25) * GRAVITY / (1.026 * weather.wind) ** 2
    return Model(lambda k: pierson_moskowitz(k, weather.wind), peak)


SPECTRA = {
    "elfouhaily": Family(_elfouhaily, "elfouhaily", has_fetch=True),
    "pierson-moskowitz": Family(_pierson_moskowitz, "elfouhaily", has_fetch=False),
}
