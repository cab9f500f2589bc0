"""Reading a sea's maps in geometry nodes, the same way whether they are live or baked."""

from ..blocks.blueprint import Layout, Playback, image_key
from ..blocks.meshes import TEXEL
from . import names
from .functions import ceil, clamp, floor, fraction, is_close, mix, rounded
from .geometry import attribute, choose, in_viewport, scene_frame
from .graph import Graph, Operand, Wire
from .place import Place

_ROUNDING = 0.005  # of a frame: what stretching and unstretching it in single precision can lose


class Sampler:
    """Fields of each cascade at a place."""

    def __init__(self, graph: Graph, layout: Layout, place: Place) -> None:
        self._graph, self._layout = graph, layout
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

    def displacement(self, cascade: int) -> Wire:
        """Between the frames of a bake it is interpolated."""
        earlier = self._offset(cascade, self._whole_frame)
        if not self._layout.playback:
            return earlier
        share = fraction(self._now)
        return choose("VECTOR", share > 0, mix(earlier, self._offset(cascade, ceil(self._now)), share), earlier)

    def velocity(self, cascade: int) -> Wire:
        """In metres for each second of the film. A bake needs no map of it: the nearest frames tell."""
        playback = self._layout.playback
        if not playback:
            return self.read("velocity", cascade)
        before = clamp(self._whole_frame - 1, playback.first, playback.last)
        after = clamp(self._whole_frame + 1, playback.first, playback.last)
        return (self._offset(cascade, after) - self._offset(cascade, before)) * (playback.fps / (after - before))

    def foam(self) -> Wire:
        """The sum of the cascades that have any. The nearest texel is close enough for an attribute."""
        graph = self._graph
        cover: Operand = 0
        for cascade in range(self._layout.cascades):
            # The Math node takes the texel's grey as one number.
            inputs = {0: cover, 1: self.read("foam", cascade, nearest=True)}
            more = graph.add("ShaderNodeMath", inputs, operation="ADD", use_clamp=True)
            if not self._layout.playback:  # only the viewport's switch is kept up to date
                has_foam = choose("FLOAT", in_viewport(graph), graph.value(names.foam_cover(cascade)), 1)
                more = choose("FLOAT", has_foam, more, cover)
            cover = more
        return more

    def read(self, name: str, cascade: int, frame: Wire | None = None, nearest: bool = False) -> Wire:
        on_a_sample = self._layout.on_samples and cascade == 0
        image = self._graph.tree[image_key(name, cascade)]
        inputs = {"Image": image, "Vector": self._coordinates[cascade], "Frame": frame or self._whole_frame}
        interpolation = "Closest" if nearest or on_a_sample else "Linear"
        return self._graph.add("GeometryNodeImageTexture", inputs, interpolation=interpolation)

    def _offset(self, cascade: int, frame: Wire) -> Wire:
        if "displacement" in self._layout.maps:
            return self.read("displacement", cascade, frame)
        return self.read("height", cascade, frame) * (0, 0, 1)


def _frame_of_bake(key_frame: Wire, playback: Playback) -> Wire:
    frame = key_frame / playback.stretch
    nearest = rounded(frame)
    return clamp(choose("FLOAT", is_close(frame, nearest, _ROUNDING), nearest, frame), playback.first, playback.last)
