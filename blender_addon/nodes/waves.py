"""What a coast does to the tiles, in the mesh and in shaders. `core.patches.shallows` has the same arithmetic."""

from ...core.patches.coast import BED, NEARNESS_DEPTH, SHOAL_OF_TILE
from ...core.patches.patch import FOAM, VELOCITY, WAVES
from ...core.shore.ground import DEEP
from ..blocks.blueprint import Layout
from . import names
from .functions import clamp, maximum, ramp
from .geometry import attribute, store, without
from .graph import Wire
from .patched_mesh import carried_share
from .patches import PatchReader
from .place import Place
from .sampler import Sampler

_KEPT = "windsea_coast"
"""The map BED at each vertex, with the coast's own height in place of the wetness."""


def depth_of(bed: Wire) -> Wire:
    return NEARNESS_DEPTH / maximum(bed.xyz[0], NEARNESS_DEPTH / DEEP) - NEARNESS_DEPTH


def left_by_the_depth(depth: Wire, cascade: int) -> Wire:
    return ramp(depth, over=(0, depth.graph.value(names.size(cascade)) * SHOAL_OF_TILE))


def gain_of(bed: Wire, cascade: int) -> Wire:
    """What is left of a cascade's amplitude."""
    return left_by_the_depth(depth_of(bed), cascade) if cascade else 1 - bed.z


class Waves:
    """The fields of a `Sampler` as a coast leaves them, if there is one. Its own waves count to the first cascade."""

    def __init__(self, layout: Layout, sampler: Sampler, place: Place) -> None:
        self._sampler, self._place, self._layer = sampler, place, layout.coast
        self._graph = place.position.graph

    def _reader(self, frame: Wire | None = None) -> PatchReader:
        assert self._layer
        return PatchReader.of(self._layer, 0, self._sampler.patch_texture(frame), self._place.metres())

    def _rise(self, frame: Wire) -> Wire:
        return self._reader(frame).read(WAVES) * (0, 0, 1)

    def begun(self, geometry: Wire, spacing: Wire | None = None) -> Wire:
        """Read the coast once, for all the cascades. A mesh that thins out has that `spacing`."""
        if not self._layer:
            return geometry
        with self._graph.frame("The coast"):
            now, height = self._reader(), self._sampler.at_present(self._rise).z
            height = height * carried_share(spacing, now.cell) if spacing else height
            kept = now.read(BED) * (1, 0, 1) + self._graph.vector(0, height, 0)
            return store(geometry, _KEPT, kept, "FLOAT_VECTOR", where=now.covers)

    def _kept(self) -> Wire:
        return attribute(self._graph, _KEPT, "FLOAT_VECTOR")

    def displacement(self, cascade: int) -> Wire:
        of_the_tile = self._sampler.displacement(cascade)
        if not self._layer:
            return of_the_tile
        left = of_the_tile * gain_of(self._kept(), cascade)
        return left if cascade else left + self._graph.vector(0, 0, self._kept().xyz[1])

    def velocity(self, cascade: int) -> Wire:
        sampler = self._sampler
        if not self._layer:
            return sampler.velocity(cascade)
        left = sampler.velocity(cascade) * gain_of(self._kept(), cascade)
        if cascade:
            return left
        return left + (sampler.rate_of(self._rise) if sampler.is_baked else self._reader().read(VELOCITY))

    def foam(self) -> Wire:
        if not self._layer:
            return self._sampler.foam()
        whitecaps = self._sampler.foam() * whitecaps_left(depth_of(self._kept()))
        return clamp(whitecaps + self._reader().read(FOAM, "Closest").xyz[0])


def without_coast(geometry: Wire, layout: Layout) -> Wire:
    """Drop what `Waves.begun` has stored."""
    return without(geometry, _KEPT) if layout.coast else geometry


def whitecaps_left(depth: Wire) -> Wire:
    """They give way to surf where the sea's own height would break."""
    return ramp(depth, over=(0, depth.graph.value(names.size(0)) * (SHOAL_OF_TILE / 4)))
