"""What decides the structure of an ocean's node trees. They are rebuilt when it changes, and only then."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Playback:
    """A bake on disk: its folder as Blender spells it, its range of frames, and its frame rate."""

    folder: str
    first: int
    last: int
    fps: float


@dataclass(frozen=True)
class Layout:
    kind: str
    maps: tuple[str, ...]
    cascades: int
    playback: Playback | None
    lattice: bool
    """The maps list a lattice's points, so each vertex looks up its own texel and shaders read attributes."""
    on_samples: bool
    """Every vertex lies on a sample, so maps need no interpolation."""
    render_grid: int
    """Samples a side of the grid that renders use in place of the viewport's coarser mesh, or 0."""
    material: str
    """The material of that grid."""
    repeat: tuple[int, int]
    mask: str

    @property
    def shaded_maps(self) -> list[str]:
        """The maps that shaders read."""
        return [name for name in self.maps if name != "velocity"]
