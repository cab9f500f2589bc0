"""The numbers of a sea that its node trees need."""

import functools
import math
from typing import Any

import numpy as np

from ...core.arrays import FloatArray
from ...core.sampling.grid import Grid
from ...core.sampling.tiles import Tile, tiles_of
from ...core.settings import Settings
from ...core.spectra.directional import WAVENUMBERS, integral
from ...core.spectra.from_settings import spectrum_of
from ...core.surface.foam import breaking
from ...core.synthesis.conventions import CONVENTIONS
from ...core.synthesis.own_height import exact_scale, seed_variance
from ...service.jobs.job import Job
from ..blocks.ownership import marked

_MOST_KEYS = 48


@functools.lru_cache(maxsize=16)
def sea_values(settings: Settings, tiles: tuple[Tile, ...]) -> dict[str, float]:
    """By the names of their Value nodes."""
    spectrum = spectrum_of(settings)
    factor = CONVENTIONS[settings.convention].variance_factor(tiles[0].size)
    resolved = [tile.resolved(spectrum) for tile in tiles]
    gain = factor
    if settings.exact_height:
        own_variance = seed_variance(tiles_of(settings, spectrum), spectrum, settings.seed)
        gain *= exact_scale(spectrum.variance, own_variance) ** 2
    slopes = [gain * integral(WAVENUMBERS**2 * part * _kept(tile)) for tile, part in zip(tiles, resolved, strict=True)]
    return {
        "Hs": spectrum.hs * math.sqrt(factor),
        "Unresolved Slopes": max(factor * spectrum.slope_variance - sum(slopes), 0),
        "Wind Angle": math.radians(settings.direction),
        # Foam begins to be blown in streaks at force 7, and lies in dense ones by force 9.
        "Gale": min(max((spectrum.wind - 14) / 8, 0), 1.5) * min(settings.foam_amount, 1),
        **{f"Slopes {cascade}": variance for cascade, variance in enumerate(slopes)},
        **{f"Foam {c}": how.cover for c, how in enumerate(breaking(spectrum, resolved, settings.foam_amount))},
    }


def _kept(tile: Tile) -> FloatArray:
    """The share of a wave's variance that a shader sees: Blender's cubic and linear interpolation both smooth."""
    cycles_per_sample = WAVENUMBERS / (2 * np.pi) * tile.size[0] / math.sqrt(tile.sampling.count)
    return np.sinc(cycles_per_sample) ** (8 if isinstance(tile.sampling, Grid) else 4)


def key_sea_values(tree: Any, job: Job | None, stretch: float) -> None:
    """Key the numbers of a bake whose sea changes, so that they follow it without the add-on."""
    if not job or not job.sea_changes:
        return
    frames = job.frame_numbers
    for frame in {*frames[:: math.ceil(len(frames) / _MOST_KEYS)], frames[-1]}:
        settings = job.at(frame)[0]
        for name, value in sea_values(settings, tiles_of(settings, spectrum_of(settings))).items():
            if node := tree.nodes.get(name):
                node.outputs[0].default_value = value
                node.outputs[0].keyframe_insert("default_value", frame=frame * stretch)
    marked(tree.animation_data.action)
