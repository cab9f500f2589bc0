"""From settings to the spectrum that they describe: a wind sea or a measured one, and any swell."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import FloatArray
from ..errors import InputError
from .directional import WAVENUMBERS, Spectrum, WaveSystem, integral, significant_height
from .dispersion import GRAVITY, angular_frequency, group_velocity, wavenumber
from .measured import Measured, look_up
from .models import SPECTRA, Model, Weather, from_frequency, swell
from .spreading import SPREADINGS, Peak, Spreading

if TYPE_CHECKING:
    from ..settings import Settings

BEAUFORT_WINDS = (0, 0.3, 1.6, 3.4, 5.5, 8.0, 10.8, 13.9, 17.2, 20.8, 24.5, 28.5, 32.7, 37.0)
"""Where each force begins, in m/s. Force 12 has no end; ours continues the steps."""
BEAUFORT_HEIGHTS = (0, 0.1, 0.2, 0.6, 1.0, 2.0, 3.0, 4.0, 5.5, 7.0, 9.0, 11.5, 14.0)
"""The probable wave height of each force, in metres."""

MEASURED_SPREADING = "donelan-banner"
"""For a record without directions."""

_CALM = 0.05  # m/s: below this wind the peak is shorter than any wave that water can carry
_SWELL_EXPONENT = 50  # between a young swell's 25 and an old one's 75
_DEVELOPED_PERIOD = 5.0  # a fully developed sea has a peak period of this many √Hs


def spectrum_of(settings: Settings) -> Spectrum:
    """The directional spectrum of the sea that `settings` describe."""
    main, wind = _measured_sea(settings, settings.measured) if settings.measured else _wind_sea(settings)
    systems = [main] if main else []
    if settings.swell_height:
        model = _with_height(swell(settings.swell_period, settings.depth), settings.swell_height)
        peak = Peak(model.peak_wavenumber, 0, settings.depth, _SWELL_EXPONENT)
        systems.append(_system(model, SPREADINGS["cos-2s"], peak, settings.swell_direction))
    return Spectrum(tuple(systems), settings.depth, wind)


def _wind_sea(settings: Settings) -> tuple[WaveSystem | None, float]:
    name, depth = str(settings.spectrum), settings.depth
    if settings.hs == 0 or settings.beaufort == 0 or (settings.wind is not None and settings.wind < _CALM):
        return None, 0.0
    if settings.wind is not None:
        wind = settings.wind
        model = SPECTRA[name].model(Weather(wind, settings.fetch and 1000 * settings.fetch, depth))
    elif settings.beaufort is not None:
        wind, fetch, scale = beaufort_weather(settings.beaufort, name)
        model = _scaled(SPECTRA[name].model(Weather(wind, fetch, depth)), scale)
    else:
        period = settings.peak_period or max(0.1, _DEVELOPED_PERIOD * math.sqrt(settings.hs or 0))
        wind = _wind_for_period(period, name, depth)
        model = SPECTRA[name].model(Weather(wind, None, depth))
        model = _with_height(model, settings.hs or (period / _DEVELOPED_PERIOD) ** 2)
    peak = Peak(model.peak_wavenumber, wind, depth, settings.spreading_exponent)
    system = _system(model, SPREADINGS[settings.spreading or SPECTRA[name].spreading], peak, settings.direction)
    return system, _implied_wind(model, depth) if settings.wind is None and settings.beaufort is None else wind


def _measured_sea(settings: Settings, record: Measured) -> tuple[WaveSystem | None, float]:
    depth, frequency, density = settings.depth, np.array(record.frequency), np.array(record.density)
    if not density[frequency > 0].any():
        return None, 0.0
    peak_omega = 2 * np.pi * frequency[np.argmax(density * (frequency > 0))]
    model = from_frequency(lambda omega: record.by_frequency(omega / (2 * np.pi)) / (2 * np.pi), peak_omega, depth)
    model = _with_height(model, record.hs)  # so the tail takes its variance from the record, and adds none
    wind = _implied_wind(model, depth)
    if not record.direction:
        peak = Peak(model.peak_wavenumber, max(wind, _CALM), depth, settings.spreading_exponent)
        return _system(model, SPREADINGS[settings.spreading or MEASURED_SPREADING], peak, settings.direction), wind
    table = record.spreading_table(settings.spreading_exponent)

    def spread(k: FloatArray, x: FloatArray, y: FloatArray) -> FloatArray:
        band = np.interp(angular_frequency(k, depth) / (2 * np.pi), frequency, np.arange(len(frequency)))
        return look_up(table, density, band, np.arctan2(y, x))

    return WaveSystem(model.density, spread), wind


@functools.lru_cache(maxsize=128)
def beaufort_weather(force: float, spectrum: str) -> tuple[float, float | None, float]:
    """The wind, fetch in metres and variance factor that give a force its probable height in deep water.

    The wind is the middle of the force's range, or higher in it if that cannot raise the height. A fully
    developed gale is too high, so the fetch is cut short; a spectrum that has no fetch is scaled down.
    Between two whole forces, wind and height run straight from those of one to those of the other.
    """
    family, whole = SPECTRA[spectrum], math.floor(force)

    def hs(wind: float, fetch: float | None = None) -> float:
        return _height(family.model(Weather(wind, fetch)))

    def wind_and_height(force: int) -> FloatArray:
        if not force:
            return np.zeros(2)
        wind, fetch, scale = beaufort_weather(force, spectrum)
        return np.array([wind, hs(wind, fetch) * math.sqrt(scale)])

    if force == whole:
        low, high = BEAUFORT_WINDS[whole : whole + 2]
        wind, height, most_wind = (low + high) / 2, BEAUFORT_HEIGHTS[whole], high - 0.1
    else:
        below, above = wind_and_height(whole), wind_and_height(whole + 1)
        wind, height = (below + (force - whole) * (above - below)).tolist()
        wind, most_wind = max(wind, _CALM), float(above[0])
    if hs(wind) < height:
        return _solve(hs, height, wind, most_wind), None, 1.0
    if family.has_fetch:
        return wind, _solve(lambda fetch: hs(wind, fetch), height, 100, 1e8), 1.0
    return wind, None, (height / hs(wind)) ** 2


@functools.lru_cache(maxsize=128)
def _wind_for_period(period: float, spectrum: str, depth: float | None) -> float:
    """The wind whose fully developed sea peaks at this period."""

    def peak_period(wind: float) -> float:
        model = SPECTRA[spectrum].model(Weather(wind, None, depth))
        return Spectrum((WaveSystem(model.density, lambda k, x, y: x),), depth).peak_period

    return _solve(peak_period, period, _CALM, 100)


def _implied_wind(model: Model, depth: float | None) -> float:
    """The wind that the equilibrium range shows: its level ω⁴ S(ω) grows in proportion to U (Toba 1973).

    We take the level's highest mean over an octave, which in Pierson-Moskowitz is 0.00454 g U.
    """
    omega = np.geomspace(0.25, 16, 97)
    k = wavenumber(omega, depth)
    level = omega**4 * model.density(k) / group_velocity(k, depth)
    return float(np.convolve(level, np.ones(17) / 17, "valid").max() / (0.00454 * GRAVITY))


def _solve(rising: Callable[[float], float], target: float, low: float, high: float) -> float:
    """Where a rising function meets the target, or the nearer end, by bisection on a logarithmic scale."""
    for _ in range(24):
        middle = math.sqrt(low * high)
        low, high = (middle, high) if rising(middle) < target else (low, middle)
    return math.sqrt(low * high)


def _height(model: Model) -> float:
    return significant_height(integral(model.density(WAVENUMBERS)))


def _scaled(model: Model, factor: float) -> Model:
    return Model(lambda k: factor * model.density(k), model.peak_wavenumber)


def _with_height(model: Model, hs: float) -> Model:
    height = _height(model)
    if not height:
        raise InputError("the spectrum has no variance at wavelengths from 1 mm to 100 km")
    return _scaled(model, (hs / height) ** 2)


def _system(model: Model, spreading: Spreading, peak: Peak, direction: float) -> WaveSystem:
    along_x, along_y = math.cos(math.radians(direction)), math.sin(math.radians(direction))
    return WaveSystem(model.density, lambda k, x, y: spreading(k, x * along_x + y * along_y, peak))
