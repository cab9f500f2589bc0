"""The maps that a bake can hold."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...core.arrays import FloatArray
from ...core.sampling.grid import Sampling
from ...core.surface.fields import Surface


@dataclass(frozen=True)
class Map:
    """A field with its channel count, and the working memory that one worker needs for each sample."""

    field: Callable[[Surface, float], FloatArray]
    channels: int
    bytes_per_sample: int


MAPS = {
    "height": Map(Surface.height, 1, 16),
    "displacement": Map(Surface.displacement, 3, 28),
    "normal": Map(Surface.normal, 3, 96),
    "velocity": Map(Surface.velocity, 3, 28),
    "foam": Map(Surface.foam, 1, 48),
    "caustics": Map(Surface.caustics, 3, 128),
}

WITH_HEIGHT = ("height", "displacement")
"""The maps whose last channel is the height."""


def picture_shape(sampling: Sampling) -> tuple[int, int]:
    """(rows, columns) of a map: a grid's own, or the squarest that holds a lattice's points."""
    if len(sampling.shape) == 2:
        return sampling.shape[0], sampling.shape[1]
    columns = math.isqrt(sampling.count - 1) + 1
    return math.ceil(sampling.count / columns), columns


def picture(name: str, surface: Surface, time: float) -> FloatArray:
    """A map as (rows, columns, channels). A lattice's values run in rows from the bottom, padded with zeros."""
    field, sampling = MAPS[name].field(surface, time), surface.modes.sampling
    if len(sampling.shape) == 2:
        return np.atleast_3d(field)
    rows, columns = picture_shape(sampling)
    planes = np.zeros((MAPS[name].channels, rows * columns), field.dtype)
    planes[:, : len(field)] = field.T
    return np.moveaxis(planes.reshape(-1, rows, columns), 0, -1)
