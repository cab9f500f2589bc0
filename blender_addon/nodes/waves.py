"""The tiles in geometry nodes, with the patches that belong to places at rest: a coast and a hero wave."""

import functools

from ...core.patches.coast import BED
from ...core.patches.patch import FOAM, SHIFT, VELOCITY, WAVES, LayerShape
from ..blocks.blueprint import Layout
from .functions import clamp, total
from .geometry import attribute, store, without
from .graph import Wire
from .patched_mesh import carried_share
from .patches import PatchReader
from .place import Place
from .sampler import Sampler
from .shallows import depth_of, gain_of, whitecaps_left

_BED, _MOVE = "windsea_bed", "windsea_patches"


class Waves:
    """The fields of a `Sampler` as a coast leaves them. The patches' own waves count to the first cascade."""

    def __init__(self, layout: Layout, sampler: Sampler, place: Place) -> None:
        self._layout, self._sampler, self._place, self._graph = layout, sampler, place, place.position.graph

    def _reader(self, layer: LayerShape, frame: Wire | None = None) -> PatchReader:
        return PatchReader.of(layer, 0, self._sampler.patch_texture(frame), self._place.metres())

    def _move(self, layer: LayerShape, frame: Wire) -> Wire:
        reader = self._reader(layer, frame)
        return reader.read(SHIFT) if SHIFT in layer.kind.maps else reader.read(WAVES) * (0, 0, 1)

    def _stored(self, name: str) -> Wire:
        return attribute(self._graph, name, "FLOAT_VECTOR")

    def begun(self, geometry: Wire, spacing: Wire | None = None) -> Wire:
        """Read each patch once, and only where it lies. A mesh that thins out has that `spacing`."""
        for layer in self._layout.at_rest:
            with self._graph.frame(layer.kind.name.title()):
                now, move = self._reader(layer), self._sampler.at_present(functools.partial(self._move, layer))
                covers = now.covers
                if layer == self._layout.coast:
                    geometry = store(geometry, _BED, now.read(BED), "FLOAT_VECTOR", where=covers)
                    move = move * carried_share(spacing, now.cell) if spacing else move
                geometry = store(geometry, _MOVE, move + self._stored(_MOVE), "FLOAT_VECTOR", where=covers)
        return geometry

    def _weakened(self, vector: Wire, cascade: int) -> Wire:
        return vector * gain_of(self._stored(_BED), cascade) if self._layout.coast else vector

    def displacement(self, cascade: int) -> Wire:
        left = self._weakened(self._sampler.displacement(cascade), cascade)
        return left + self._stored(_MOVE) if self._layout.at_rest and not cascade else left

    def velocity(self, cascade: int) -> Wire:
        sampler = self._sampler
        of_patches = [
            sampler.rate_of(functools.partial(self._move, layer))
            if sampler.is_baked
            else self._reader(layer).read(VELOCITY)
            for layer in (() if cascade else self._layout.at_rest)
        ]
        return total([self._weakened(sampler.velocity(cascade), cascade), *of_patches])

    def offshore(self, whitecaps: Wire) -> Wire:
        return whitecaps * whitecaps_left(depth_of(self._stored(_BED))) if self._layout.coast else whitecaps

    def foam(self) -> Wire:
        of_patches = [self._reader(layer).read(FOAM, "Closest").xyz[0] for layer in self._layout.at_rest]
        whitecaps = self.offshore(self._sampler.foam())
        return clamp(total([whitecaps, *of_patches])) if of_patches else whitecaps


def tidied(geometry: Wire, layout: Layout) -> Wire:
    """Without what `Waves.begun` has stored."""
    geometry = without(geometry, _BED) if layout.coast else geometry
    return without(geometry, _MOVE) if layout.at_rest else geometry
