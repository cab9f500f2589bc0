"""Where a point rests in the sea, and where that lies in the maps."""

from dataclasses import dataclass

from . import names
from .graph import Wire


@dataclass(frozen=True)
class Place:
    """`position` × `scale` + `offset` metres. Kept apart, the constants cost nothing for each vertex."""

    position: Wire
    scale: Wire | float = 1
    offset: Wire | float = 0

    def metres(self) -> Wire:
        return self.position * self.scale + self.offset

    def in_maps(self, cascade: int, resolution: Wire) -> Wire:
        """Texture coordinates in a cascade's maps. A sample lies at the centre of its texel."""
        size = self.position.graph.value(names.size(cascade))
        half_texel = 0.5 / resolution
        offset = self.offset / size + half_texel if self.offset else half_texel
        return self.position * (self.scale / size) + offset
