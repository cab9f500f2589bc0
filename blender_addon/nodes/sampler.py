"""Reading a sea's maps in geometry nodes, the same way whether they are live or baked."""

from typing import Any

from ..blocks.blueprint import Layout, image_key
from ..blocks.meshes import TEXEL
from .builder import Builder
from .place import Place

_ROUNDING = 0.005  # of a frame: what stretching and unstretching it in single precision can lose


class Sampler:
    """Fields of each cascade at a place."""

    def __init__(self, nodes: Builder, layout: Layout, place: Place) -> None:
        self._nodes = nodes
        self._layout = layout
        self._in_viewport = nodes.out("GeometryNodeIsViewport")
        self._now = self._whole = nodes.node("GeometryNodeInputSceneTime").outputs["Frame"]
        resolution = nodes.value("Resolution")
        if layout.playback:
            unstretched = nodes.math("DIVIDE", self._now, layout.playback.stretch)
            nearest = nodes.math("ROUND", unstretched)
            is_whole = nodes.math("COMPARE", unstretched, nearest, _ROUNDING)
            self._now = self._within_bake(nodes.switch("FLOAT", is_whole, unstretched, nearest))
            self._whole = nodes.math("FLOOR", self._now)
        else:
            resolution = nodes.switch("FLOAT", self._in_viewport, resolution, nodes.value("Viewport Resolution"))
        if layout.lattice:
            self._coordinates = [nodes.attribute(TEXEL, "FLOAT_VECTOR")]
        else:
            self._coordinates = [place.in_maps(nodes, cascade, resolution) for cascade in range(layout.cascades)]

    def displacement(self, cascade: int) -> Any:
        if not self._layout.playback:
            return self._offset(cascade, None)
        nodes = self._nodes
        fraction, earlier = nodes.math("FRACT", self._now), self._offset(cascade, self._whole)
        change = nodes.vector("SUBTRACT", self._offset(cascade, nodes.math("CEIL", self._now)), earlier)
        between = nodes.vector("MULTIPLY_ADD", change, fraction, earlier)
        return nodes.switch("VECTOR", nodes.math("GREATER_THAN", fraction, 0), earlier, between)

    def velocity(self, cascade: int) -> Any:
        """In metres for each second of the scene. A bake needs no map of it: the nearest frames tell."""
        nodes, playback = self._nodes, self._layout.playback
        if not playback:
            return self.read("velocity", cascade)
        before, after = (self._within_bake(nodes.math("ADD", self._whole, step)) for step in (-1, 1))
        change = nodes.vector("SUBTRACT", self._offset(cascade, after), self._offset(cascade, before))
        return nodes.scale(change, nodes.math("DIVIDE", playback.fps, nodes.math("SUBTRACT", after, before)))

    def foam(self) -> Any:
        """The sum of the cascades that have any. The nearest texel is close enough for an attribute."""
        nodes = self._nodes
        total: Any = 0.0
        for cascade in range(self._layout.cascades):
            more = nodes.math("ADD", total, self.read("foam", cascade, nearest=True), clamp=True)
            if not self._layout.playback:  # only the viewport's switch is kept up to date
                has_foam = nodes.switch("FLOAT", self._in_viewport, 1, nodes.value(f"Foam {cascade}"))
                more = nodes.switch("FLOAT", has_foam, total, more)
            total = more
        return total

    def read(self, name: str, cascade: int, frame: Any = None, nearest: bool = False) -> Any:
        """A live image has no frames, but asking for one makes Blender run the nodes again on each."""
        if frame is None:
            frame = self._whole
        image = self._nodes.tree[image_key(name, cascade)]
        return self._nodes.out(
            "GeometryNodeImageTexture",
            {"Image": image, "Vector": self._coordinates[cascade], "Frame": frame},
            interpolation="Closest" if nearest or (self._layout.on_samples and not cascade) else "Linear",
        )

    def _offset(self, cascade: int, frame: Any) -> Any:
        if "displacement" in self._layout.maps:
            return self.read("displacement", cascade, frame)
        return self._nodes.vector("MULTIPLY", self.read("height", cascade, frame), (0, 0, 1))

    def _within_bake(self, frame: Any) -> Any:
        playback = self._layout.playback
        assert playback
        return self._nodes.math("MINIMUM", self._nodes.math("MAXIMUM", frame, playback.first), playback.last)
