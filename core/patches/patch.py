"""A patch: a rectangle of maps with a place in the world, which adds to the tiles.

Every map has three channels, and is zero along its border. So a reader that clamps its coordinates to the
rectangle finds nothing outside it, and needs no other test.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import FloatArray
from ..surface.queries import Field

WAVES = "waves"
"""The slopes along X and Y, and the height."""
FOAM = "foam"
"""The cover of foam, that of bubbles beneath the surface, and the share of ripples that are smoothed away."""
SHIFT = "shift"
"""The move along X, Y and Z, of a patch that does more than raise the water."""
VELOCITY = "velocity"
"""That of the surface, along X, Y and Z."""
PLACES = "places"
"""No map of a patch, but one texel for each in a layer: its `Placement`."""

BORDER = 4
"""Samples that are zero along each side: as many as cubic interpolation reads."""

_INSTANT = 0.01  # seconds, over which a velocity is taken


class Placement(NamedTuple):
    """Sample [j, i] of a patch lies at (x + i cell, y + j cell)."""

    x: float
    y: float
    cell: float


@dataclass(frozen=True)
class Kind:
    """What the patches of a layer are. All that a reader needs to know beside their number and shape."""

    name: str
    maps: tuple[str, ...]
    bytes_per_sample: int
    """Of a patch's own arrays and its maps."""
    at_rest: bool = False
    """Its maps belong to the water's places at rest, as the tiles' do, and not to where the tiles have moved that."""
    is_surface: bool = True
    """Otherwise it is only a table of numbers that goes with each frame."""

    def full_name(self, map_name: str) -> str:
        """What a map is called among all of a sea's."""
        return f"{self.name}_{map_name}"


class Patch(ABC):
    """Each map is a pure function of time, and may be asked for by several threads at once."""

    shape: tuple[int, int]

    @abstractmethod
    def placement(self, time: float) -> Placement:
        """It moves only by whole cells, so that its samples stay put in the world."""

    @abstractmethod
    def picture(self, name: str, time: float) -> FloatArray:
        """One of its kind's maps, as (rows, columns, 3). The caller must not write to it."""

    def field(self, name: str, time: float) -> Field:
        """A map at any places, bilinear as Blender's nodes read it."""
        if name == VELOCITY:
            earlier, later = (self.field(WAVES, time + step) for step in (-_INSTANT, _INSTANT))
            return lambda places: (later(places) - earlier(places)) * (0, 0, 0.5 / _INSTANT)
        return placed(self.picture(name, time), self.placement(time))

    def velocity(self, time: float) -> FloatArray:
        """The VELOCITY map."""
        here, velocity = self.placement(time), np.zeros((*self.shape, 3), np.float32)
        for step in (-_INSTANT, _INSTANT):
            there = self.placement(time + step)
            cells = round((there.y - here.y) / here.cell), round((there.x - here.x) / here.cell)
            if max(map(abs, cells)) > BORDER:  # a cut
                return 0 * velocity
            velocity[..., 2] += np.roll(self.picture(WAVES, time + step)[..., 2], cells, (0, 1)) / (2 * step)
        velocity[:BORDER] = velocity[-BORDER:] = velocity[:, :BORDER] = velocity[:, -BORDER:] = 0
        return velocity


def empty_map(shape: tuple[int, int]) -> FloatArray:
    """One whose channels each lie whole in memory."""
    return np.moveaxis(np.zeros((3, *shape), np.float32), 0, -1)


def placed(values: FloatArray, placement: Placement) -> Field:
    """A map (rows, columns, channels) as a function of place. Beyond its sides it holds their values."""
    rows, columns = values.shape[:2]

    def bilinear(places: FloatArray) -> FloatArray:
        cells = np.clip((places - placement[:2]) / placement.cell, 0, (columns - 1.000001, rows - 1.000001))
        whole, part = np.divmod(cells, 1)
        i, j = whole.astype(np.int64).T
        u, v = part[:, :1], part[:, 1:]
        lower, upper = (values[row, i] * (1 - u) + values[row, i + 1] * u for row in (j, j + 1))
        return lower * (1 - v) + upper * v

    return bilinear


@dataclass(frozen=True, eq=False)
class Layer:
    """Patches of one kind and shape. Their maps stand one above another in one picture, the first at the bottom."""

    kind: Kind
    patches: Sequence[Patch]

    def picture(self, name: str, time: float) -> FloatArray:
        if name == PLACES:
            return np.array([[patch.placement(time) for patch in self.patches]], np.float32)
        parts = [patch.velocity(time) if name == VELOCITY else patch.picture(name, time) for patch in self.patches]
        return parts[0] if len(parts) == 1 else np.concatenate(parts)


@dataclass(frozen=True)
class LayerShape:
    """The size of a layer, which is known without making it."""

    kind: Kind
    count: int
    rows: int
    columns: int

    @property
    def samples(self) -> int:
        return self.count * self.rows * self.columns

    @property
    def bytes(self) -> int:
        return self.samples * self.kind.bytes_per_sample

    @property
    def stored_maps(self) -> tuple[str, ...]:
        """The full names of those that a bake holds."""
        return tuple(map(self.kind.full_name, (PLACES, *self.kind.maps)))
