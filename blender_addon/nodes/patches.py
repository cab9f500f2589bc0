"""Reading patches, in geometry nodes and in shaders alike. `core.patches.patch` says what their maps hold."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ...core.patches.patch import BORDER, PLACES, LayerShape
from .functions import clamp, maximum
from .graph import Wire

Texture = Callable[[str, Wire, str], Wire]
"""Reads the image of a map, by its full name, at these coordinates and with this interpolation."""


@dataclass(frozen=True)
class PatchReader:
    """One patch of a layer, at a position in the sea."""

    layer: LayerShape
    index: int
    texture: Texture
    cell: Wire
    samples: Wire
    """The position, counted in the patch's samples from its first."""

    @classmethod
    def of(cls, layer: LayerShape, index: int, texture: Texture, position: Wire) -> "PatchReader":
        placement = texture(
            layer.kind.full_name(PLACES), position.graph.vector((index + 0.5) / layer.count, 0.5, 0), "Closest"
        )
        cell = placement.z
        return cls(layer, index, texture, cell, (position - placement) * (1 / cell))

    @property
    def covers(self) -> Wire:
        """1 within the patch's border, and else 0."""
        columns, rows = self.layer.columns, self.layer.rows
        x, y, _ = abs(self.samples - ((columns - 1) / 2, (rows - 1) / 2, 0)).xyz
        return maximum(x - columns / 2, y - rows / 2) < 1 - BORDER

    def read(self, name: str, interpolation: str = "Linear") -> Wire:
        """A map, which is zero outside the patch."""
        columns, rows, count = self.layer.columns, self.layer.rows, self.layer.count
        inside = clamp(self.samples, (BORDER / 2 - 1, BORDER / 2 - 1, 0), (columns - BORDER / 2, rows - BORDER / 2, 0))
        scale = (1 / columns, 1 / (rows * count), 0)
        coordinates = inside * scale + (0.5 * scale[0], (0.5 + self.index * rows) * scale[1], 0)
        return self.texture(self.layer.kind.full_name(name), coordinates, interpolation)


def each_patch(layers: tuple[LayerShape, ...]) -> Iterator[tuple[LayerShape, int]]:
    return ((layer, index) for layer in layers for index in range(layer.count))
