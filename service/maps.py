"""The maps that a bake can hold."""

from collections.abc import Callable
from dataclasses import dataclass

from ..core.arrays import FloatArray
from ..core.surface import Surface


@dataclass(frozen=True)
class Map:
    """A field with its channel count, and the working memory that one worker needs for each sample."""

    field: Callable[[Surface, float], FloatArray]
    channels: int
    bytes_per_sample: int


MAPS = {
    "height": Map(Surface.height, 1, 16),
    "displacement": Map(Surface.displacement, 3, 28),
    "normal": Map(Surface.normal, 3, 72),
    "velocity": Map(Surface.velocity, 3, 28),
}
