"""From settings to the spectrum that they describe."""

import math

from .arrays import FloatArray
from .settings import Settings
from .spectra import SPECTRA, Model, Weather
from .spectrum import Spectrum, WaveSystem
from .spreading import SPREADINGS, Peak

# Below this wind, in m/s, the peak is shorter than any wave that water can carry.
_CALM = 0.05


def spectrum_of(settings: Settings) -> Spectrum:
    """The directional spectrum of the sea that `settings` describe."""
    if settings.wind < _CALM:
        return Spectrum((), settings.depth)
    family = SPECTRA[settings.spectrum]
    fetch = None if settings.fetch is None else 1000 * settings.fetch
    model = family.model(Weather(settings.wind, fetch, settings.depth))
    peak = Peak(model.peak_wavenumber, settings.wind, settings.depth, settings.spreading_exponent)
    return Spectrum((_system(model, settings.spreading or family.spreading, peak, settings.direction),), settings.depth)


def _system(model: Model, spreading: str, peak: Peak, direction: float) -> WaveSystem:
    along_x, along_y = math.cos(math.radians(direction)), math.sin(math.radians(direction))

    def spread(k: FloatArray, x: FloatArray, y: FloatArray) -> FloatArray:
        return SPREADINGS[spreading](k, x * along_x + y * along_y, peak)

    return WaveSystem(model.density, spread)
