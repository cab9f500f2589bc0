"""What decides the structure of an ocean's node trees. They are rebuilt when it changes, and only then."""

from dataclasses import dataclass

from ...core.meshes.horizon import Horizon
from ...core.meshes.view_mesh import ViewMesh
from ...core.patches.coast import COAST
from ...core.patches.patch import VELOCITY, LayerShape
from ...core.patches.spray import SPRAY

NODES_VERSION = 4
"""Raise it whenever a generated tree changes: stored files then get the new trees."""

OPAQUE = "opaque"
TILE, APPLIED, HORIZON = "tile", "applied", "horizon"

INTERIORS = "interiors"
"""Where the root keeps the image of its dry hulls."""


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
class DryHull:
    """A float that the sea is kept out of. Vectors are in the object's own coordinates."""

    name: str
    library: str | None
    digest: str
    """Changes with its shape."""
    to_plan: tuple[tuple[float, ...], ...]
    """The rows of the affine map to its `Interior`: X and Y from 0 to 1 over that, and Z in metres."""
    down: tuple[float, ...]
    """One metre."""
    middle: tuple[float, ...]
    length: float
    beam: float


@dataclass(frozen=True)
class Layout:
    shape: str
    """What the mesh is: a tile of ours, the artist's own, or rings to the horizon."""
    maps: tuple[str, ...]
    cascades: int
    playback: Playback | None
    horizon: Horizon | ViewMesh | None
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
    layers: tuple[LayerShape, ...] = ()
    dry: tuple[DryHull, ...] = ()
    breakers: bool = False
    version: int = NODES_VERSION

    @property
    def coast(self) -> LayerShape | None:
        return next((layer for layer in self.layers if layer.kind == COAST), None)

    @property
    def wakes(self) -> tuple[LayerShape, ...]:
        """The layers that lie where the tiles have moved the water to."""
        return tuple(layer for layer in self.layers if layer.kind.is_surface and not layer.kind.at_rest)

    @property
    def at_rest(self) -> tuple[LayerShape, ...]:
        return tuple(layer for layer in self.layers if layer.kind.at_rest)

    @property
    def spray(self) -> LayerShape | None:
        """Its sources, if it can be drawn: a lattice's maps cannot be read at any place."""
        can_be_drawn = "whitecaps" in self.maps and not self.lattice
        return next((layer for layer in self.layers if layer.kind == SPRAY and can_be_drawn), None)

    @property
    def foam_map(self) -> str | None:
        """The map whose last channel is the cover of whitecaps."""
        return next((name for name in ("whitecaps", "foam") if name in self.maps), None)

    @property
    def patch_maps(self) -> list[str]:
        """By their full names. Only a live layer has a map of its velocity."""
        stored = [name for layer in self.layers for name in layer.stored_maps]
        moving = [layer.kind.full_name(VELOCITY) for layer in self.layers if layer.kind.is_surface]
        return stored if self.playback else stored + moving

    @property
    def images(self) -> list[tuple[str, int]]:
        """The map and the cascade of each image. A layer of patches has no cascades, and counts as 0."""
        of_tiles = [(name, cascade) for name in self.maps for cascade in range(self.cascades)]
        return of_tiles + [(name, 0) for name in self.patch_maps]

    @property
    def shaded_maps(self) -> list[str]:
        """The maps that a lattice hands to shaders. It has no caustics."""
        return [name for name in self.maps if name not in ("velocity", "caustics")]


def image_key(name: str, cascade: int) -> str:
    """Where the root keeps the image of a map."""
    return f"{name} {cascade}"
