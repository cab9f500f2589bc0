"""What a sea will be like, from its spectrum alone: no waves are drawn."""

import functools
import math
from dataclasses import dataclass
from typing import Any

from .equations import CONVENTIONS
from .errors import InputError
from .foam import whitecap_cover
from .sea_state import spectrum_of
from .settings import Settings
from .spectrum import WAVENUMBERS, Spectrum, integral, significant_height
from .tiling import fitted_size, resolved_by, sampling_of, tiles_of

_LOWEST_SHARE, _HIGHEST_SHARE = 0.9, 1.1
_MENDED_SHARE = 0.96  # of the variance, so Hs is within 2 %


@dataclass(frozen=True)
class Advice:
    """A warning, and the change of settings that mends it."""

    problem: str
    fix: dict[str, Any]

    def __str__(self) -> str:
        changes = " and ".join(f"{name} {value}" for name, value in self.fix.items())
        return f"{self.problem}; {changes} would mend it" if changes else self.problem


@dataclass(frozen=True)
class Summary:
    """Figures of a sea in metres and seconds. `resolved` ones are expected values on the tile."""

    hs: float
    hs_resolved: float
    wind: float
    resolved_share: float
    peak_period: float
    peak_wavelength: float
    slope_variance: float
    slope_variance_resolved: float
    whitecap_cover: float
    size: float
    sizes: tuple[float, ...]
    """The side of each cascade."""
    points: int
    advice: tuple[Advice, ...]

    def as_dict(self) -> dict[str, Any]:
        """The figures as plain data, and the advice as `warnings`."""
        figures = {name: value for name, value in vars(self).items() if name != "advice"}
        return figures | {"warnings": [str(advice) for advice in self.advice]}


@functools.lru_cache(maxsize=32)
def summarise(settings: Settings) -> Summary:
    """The summary of the sea that `settings` describe."""
    spectrum = spectrum_of(settings)
    tiles = tiles_of(settings, spectrum)
    resolved = resolved_by(tiles, spectrum)
    share = integral(resolved) / spectrum.variance if spectrum.variance else 1.0
    advice = []
    if not (_LOWEST_SHARE if settings.size else _MENDED_SHARE) <= share <= _HIGHEST_SHARE:
        advice.append(Advice(f"the tile resolves {share:.0%} of the variance", _mend(settings, spectrum)))
    if 0 < settings.loop < 2 * spectrum.peak_period:
        problem = f"a loop of {settings.loop:g} s changes the speed of the main waves"
        advice.append(Advice(problem, {"loop": round(4 * spectrum.peak_period + 0.5)}))
    if spectrum.hs > 0.6 * (settings.depth or math.inf):
        advice.append(Advice(f"waves of {spectrum.hs:.2g} m would break in {settings.depth:g} m of water", {}))
    elif spectrum.hs > 0.1 * spectrum.peak_wavelength:
        advice.append(
            Advice(f"waves of {spectrum.hs:.2g} m at {spectrum.peak_period:.2g} s are too steep to exist", {})
        )
    if settings.measured and settings.measured.remark:
        advice.append(Advice(settings.measured.remark, {}))
    factor = CONVENTIONS[settings.convention].variance_factor(tiles[0].size)
    if factor != 1:
        advice.append(
            Advice(f"this convention gives {factor:.0f} times the spectrum's variance", {"convention": "mobley"})
        )
    return Summary(
        hs=spectrum.hs,
        hs_resolved=significant_height(factor * integral(resolved)),
        wind=spectrum.wind,
        resolved_share=share,
        peak_period=spectrum.peak_period,
        peak_wavelength=spectrum.peak_wavelength,
        slope_variance=spectrum.slope_variance,
        slope_variance_resolved=factor * integral(WAVENUMBERS**2 * resolved),
        size=tiles[0].size[0],
        sizes=tuple(tile.size[0] for tile in tiles),
        whitecap_cover=whitecap_cover(spectrum.wind, settings.foam_amount),
        points=sampling_of(settings).count,
        advice=tuple(advice),
    )


def _mend(settings: Settings, spectrum: Spectrum) -> dict[str, Any]:
    """The smallest change that resolves the spectrum: the size, else the resolution, else both."""
    size = max(0.01, float(f"{fitted_size(settings, spectrum):.3g}"))
    resize = {"size": int(size) if size >= 100 else size} if settings.size else {}
    sides = [2**power for power in range(5, 14) if 4**power > settings.samples]
    finer = [{"points": side**2} if settings.points else {"resolution": side} for side in sides]
    affordable = [change for change, side in zip(finer, sides, strict=True) if side <= 1024]
    for change in (resize, *affordable, *(resize | change for change in finer), {"rescale_slopes": False}):
        try:
            share = integral(resolved_by(tiles_of(settings.replace(**change), spectrum), spectrum)) / spectrum.variance
        except InputError:  # the change contradicts another setting
            continue
        if abs(share - 1) <= 1 - _MENDED_SHARE:
            return change
    return {}
