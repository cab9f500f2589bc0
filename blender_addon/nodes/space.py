"""Between an object's own coordinates and the world's, in geometry nodes."""

from .functions import distance, length
from .geometry import choose, moved, position
from .graph import Graph, Operand, Wire
from .place import Place

_FRAME = "Object and world"
_PROBE = (1, 2, 4)  # a direction that no common turn or mirror leaves as it is


class Space:
    """Matrix nodes are four times slower than vector maths, so each object takes the least that it needs."""

    def __init__(self, graph: Graph) -> None:
        self._graph = graph
        with graph.frame(_FRAME):
            own = graph.outputs("GeometryNodeObjectInfo", {0: graph.add("GeometryNodeSelfObject")})
            self._to_world = own["Transform"]
            self._to_object = graph.add("FunctionNodeInvertMatrix", {0: self._to_world})
            parts = graph.outputs("FunctionNodeSeparateTransform", {0: self._to_world})
            self._translation, self._scale = parts["Translation"], parts["Scale"]
            self._is_turned = self._does_more_than_scale_by(self._scale)
            self._is_scaled = self._does_more_than_scale_by((1, 1, 1))

    def _does_more_than_scale_by(self, scale: Operand) -> Wire:
        transformed = self._graph.add("FunctionNodeTransformDirection", {0: _PROBE, 1: self._to_world})
        scaled = self._graph.operate("MULTIPLY", scale, _PROBE)
        return distance(transformed, scaled) > 1e-6 * length(transformed)

    @property
    def level(self) -> Wire:
        """The object's height, as a vector."""
        with self._graph.frame(_FRAME):
            return self._translation * (0, 0, 1)

    def place_of(self, point: Wire) -> Place:
        """Where a point of the object is in the world."""
        with self._graph.frame(_FRAME):
            transformed = self._graph.add("FunctionNodeTransformPoint", {0: point, 1: self._to_world})
            return Place(
                position=choose("VECTOR", self._is_turned, transformed, point),
                scale=choose("VECTOR", self._is_turned, 1, self._scale),
                offset=choose("VECTOR", self._is_turned, 0, self._translation),
            )

    def to_world(self, geometry: Wire) -> Wire:
        return moved(geometry, to=self.place_of(position(self._graph)).metres())

    def direction_in_world(self, direction: Wire) -> Wire:
        return self._graph.add("FunctionNodeTransformDirection", {0: direction, 1: self._to_world})

    def to_object(self, direction: Wire) -> Wire:
        unscaled = choose("VECTOR", self._is_scaled, direction * (1 / self._scale), direction)
        transformed = self._graph.add("FunctionNodeTransformDirection", {0: direction, 1: self._to_object})
        return choose("VECTOR", self._is_turned, transformed, unscaled)

    def from_world(self, geometry: Wire, raised_by: Wire) -> Wire:
        return moved(geometry, to=self.to_object(position(self._graph) + raised_by - self._translation))

    def from_world_at_own_level(self, geometry: Wire) -> Wire:
        """Geometry that is in world coordinates, with its z = 0 raised to the object's height."""
        aside = self._translation * (1, 1, 0)
        in_object = moved(geometry, to=self.to_object(position(self._graph) - aside))
        return choose("GEOMETRY", length(aside) + self._is_scaled, in_object, geometry)
