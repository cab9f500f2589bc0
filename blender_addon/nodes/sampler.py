"""Reading a sea's maps in geometry nodes, the same way whether they are live or baked."""

import functools
from collections.abc import Callable

from ..blocks.blueprint import Layout, Playback, image_key
from ..blocks.meshes import TEXEL
from . import names
from .functions import ceil, clamp, floor, fraction, is_close, mix, rounded
from .geometry import attribute, choose, in_viewport, scene_frame
from .graph import Graph, Operand, Wire
from .patches import Texture
from .place import Place

_ROUNDING = 0.005  # of a frame: what stretching and unstretching it in single precision can lose


class Sampler:
    """Fields of each cascade at a place."""

    def __init__(self, graph: Graph, layout: Layout, place: Place, between_samples: bool = False) -> None:
        self._graph, self._layout = graph, layout
        self._on_samples = layout.on_samples and not between_samples
        with graph.frame("Which frame"):
            # A live image has no frames, but asking for one makes Blender run the nodes again on each.
            self._now = self._whole_frame = scene_frame(graph)
            if layout.playback:
                self._now = _frame_of_bake(self._now, layout.playback)
                self._whole_frame = floor(self._now)
        with graph.frame("Where in the maps"):
            self._coordinates = self._coordinates_of(place)

    def _coordinates_of(self, place: Place) -> list[Wire]:
        graph = self._graph
        if self._layout.lattice:
            return [attribute(graph, TEXEL, "FLOAT_VECTOR")]
        resolution = graph.value(names.RESOLUTION)
        if not self._layout.playback:
            resolution = choose("FLOAT", in_viewport(graph), graph.value(names.VIEWPORT_RESOLUTION), resolution)
        return [place.in_maps(cascade, resolution) for cascade in range(self._layout.cascades)]

    @property
    def is_baked(self) -> bool:
        return bool(self._layout.playback)

    def at_present(self, field: Callable[[Wire], Wire]) -> Wire:
        """A vector that is given for any whole frame. Between the frames of a bake it is interpolated."""
        earlier = field(self._whole_frame)
        if not self.is_baked:
            return earlier
        share = fraction(self._now)
        return choose("VECTOR", share > 0, mix(earlier, field(ceil(self._now)), share), earlier)

    def rate_of(self, field: Callable[[Wire], Wire]) -> Wire:
        """For each second of the film. A bake needs no map of it: the nearest frames tell."""
        playback = self._layout.playback
        before = clamp(self._whole_frame - 1, playback.first, playback.last)
        after = clamp(self._whole_frame + 1, playback.first, playback.last)
        return (field(after) - field(before)) * (playback.fps / (after - before))

    def displacement(self, cascade: int) -> Wire:
        return self.at_present(functools.partial(self._offset, cascade))

    def velocity(self, cascade: int) -> Wire:
        """In metres for each second of the film."""
        if self.is_baked:
            return self.rate_of(functools.partial(self._offset, cascade))
        return self.read("velocity", cascade)

    def patch_texture(self, frame: Wire | None = None) -> Texture:
        return lambda name, coordinates, how: self._texture(name, 0, coordinates, frame, how == "Closest")

    def foam(self) -> Wire:
        """The sum of the cascades that have any. The nearest texel is close enough for an attribute."""
        graph = self._graph
        cover: Operand = 0
        for cascade in range(self._layout.cascades):
            texel = self.read(self._layout.foam_map or "", cascade, nearest=True)
            # The Math node takes a grey as one number.
            inputs = {0: cover, 1: texel if self._layout.foam_map == "foam" else texel.z}
            more = graph.add("ShaderNodeMath", inputs, operation="ADD", use_clamp=True)
            # Only the viewport's switch is kept up to date.
            has_foam = choose("FLOAT", in_viewport(graph), graph.value(names.foam_cover(cascade)), 1)
            cover = more = choose("FLOAT", has_foam, more, cover)
        return more

    def read(self, name: str, cascade: int, frame: Wire | None = None, nearest: bool = False) -> Wire:
        on_a_sample = self._on_samples and cascade == 0
        return self._texture(name, cascade, self._coordinates[cascade], frame, nearest or on_a_sample)

    def _texture(self, name: str, cascade: int, coordinates: Wire, frame: Wire | None, nearest: bool) -> Wire:
        image = self._graph.tree[image_key(name, cascade)]
        inputs = {"Image": image, "Vector": coordinates, "Frame": frame or self._whole_frame}
        return self._graph.add("GeometryNodeImageTexture", inputs, interpolation="Closest" if nearest else "Linear")

    def _offset(self, cascade: int, frame: Wire) -> Wire:
        if "displacement" in self._layout.maps:
            return self.read("displacement", cascade, frame)
        return self.read("height", cascade, frame) * (0, 0, 1)


def _frame_of_bake(key_frame: Wire, playback: Playback) -> Wire:
    frame = key_frame / playback.stretch
    nearest = rounded(frame)
    return clamp(choose("FLOAT", is_close(frame, nearest, _ROUNDING), nearest, frame), playback.first, playback.last)
