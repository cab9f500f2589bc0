"""What decides the structure of an ocean's node trees. They are rebuilt when it changes, and only then."""

from dataclasses import dataclass

from ...core.meshes.horizon import Horizon

NODES_VERSION = 2
"""Raise it whenever a generated tree changes: stored files then get the new trees."""

OPAQUE = "opaque"
TILE, APPLIED, HORIZON = "tile", "applied", "horizon"


@dataclass(frozen=True)
class Playback:
    """A bake on disk: its folder as Blender spells it, its range of frames, its frame rate and its job.

    Its files are numbered by the scene's frames, and nodes see those times `stretch`.
    """

    folder: str
    first: int
    last: int
    fps: float
    fingerprint: str
    stretch: float


@dataclass(frozen=True)
class Layout:
    shape: str
    """What the mesh is: a tile of ours, the artist's own, or rings to the horizon."""
    maps: tuple[str, ...]
    cascades: int
    playback: Playback | None
    horizon: Horizon | None
    lattice: bool
    """The maps list a lattice's points, so each vertex looks up its own texel and shaders read attributes."""
    on_samples: bool
    """Every vertex lies on a sample of the first cascade, which so needs no interpolation."""
    viewport_side: int
    """Samples a side of the viewport's mesh and of its live maps."""
    render_grid: int
    """Samples a side of the grid that renders use in place of the viewport's coarser mesh, or 0."""
    material: str
    """The material of that grid."""
    repeat: tuple[int, int]
    instanced: bool
    """The repeats are instances, which are light, but which exporters and simulations do not see."""
    mask: str
    water: str
    """OPAQUE, or the kind of water that lets light in."""
    subdivision: int
    still_edges: float
    """The metres from an applied mesh's rim over which its waves die away, or 0."""
    version: int = NODES_VERSION

    @property
    def shaded_maps(self) -> list[str]:
        """The maps that a lattice hands to shaders. It has no caustics."""
        return [name for name in self.maps if name not in ("velocity", "caustics")]


def image_key(name: str, cascade: int) -> str:
    """Where the root keeps the image of a map."""
    return f"{name} {cascade}"
