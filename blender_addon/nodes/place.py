"""Where a point rests in the sea, and where that lies in the maps."""

from dataclasses import dataclass
from typing import Any

from .builder import Builder

ATTRIBUTE = "windsea_position"
"""The attribute that tells shaders the place, in the sea's metres."""


@dataclass(frozen=True)
class Place:
    """`position` × `scale` + `offset` metres. Kept apart, the constants cost nothing for each vertex."""

    position: Any
    scale: Any = (1, 1, 1)
    offset: Any = (0, 0, 0)

    def metres(self, nodes: Builder) -> Any:
        return nodes.vector("MULTIPLY_ADD", self.position, self.scale, self.offset)

    def in_maps(self, nodes: Builder, cascade: int, resolution: Any) -> Any:
        """Texture coordinates in a cascade's maps. A sample lies at the centre of its texel."""
        size, half_texel = nodes.value(f"Size {cascade}"), nodes.math("DIVIDE", 0.5, resolution)
        offset = nodes.vector("ADD", nodes.vector("DIVIDE", self.offset, size), half_texel)
        return nodes.vector("MULTIPLY_ADD", self.position, nodes.vector("DIVIDE", self.scale, size), offset)
