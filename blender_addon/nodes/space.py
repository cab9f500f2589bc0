"""Between an object's own coordinates and the world's, in geometry nodes."""

from typing import Any

from .builder import Builder
from .place import Place


class Space:
    """Matrix nodes are four times slower than vector maths, so each object takes the least that it needs."""

    def __init__(self, nodes: Builder) -> None:
        self._nodes = nodes
        info = nodes.node("GeometryNodeObjectInfo", {0: nodes.out("GeometryNodeSelfObject")})
        self._to_world = info.outputs["Transform"]
        self._to_object = nodes.out("FunctionNodeInvertMatrix", {0: self._to_world})
        self._parts = nodes.node("FunctionNodeSeparateTransform", {0: self._to_world}).outputs
        self._turned, self._scaled = self._differs_from(self._parts["Scale"]), self._differs_from((1, 1, 1))

    def _differs_from(self, scale: Any) -> Any:
        """Whether the matrix does more to a direction than multiply it by `scale`."""
        nodes, probe = self._nodes, (1, 2, 4)
        moved = nodes.out("FunctionNodeTransformDirection", {0: probe, 1: self._to_world})
        error = nodes.vector("DISTANCE", moved, nodes.vector("MULTIPLY", scale, probe))
        return nodes.math("GREATER_THAN", error, nodes.math("MULTIPLY", nodes.vector("LENGTH", moved), 1e-6))

    def place_of(self, position: Any) -> Place:
        """Where a point of the object is in the world."""
        nodes = self._nodes
        general = nodes.out("FunctionNodeTransformPoint", {0: position, 1: self._to_world})
        return Place(
            nodes.switch("VECTOR", self._turned, position, general),
            nodes.switch("VECTOR", self._turned, self._parts["Scale"], (1, 1, 1)),
            nodes.switch("VECTOR", self._turned, self._parts["Translation"], (0, 0, 0)),
        )

    def to_object(self, direction: Any) -> Any:
        nodes = self._nodes
        plain = nodes.vector("MULTIPLY", direction, nodes.vector("DIVIDE", (1, 1, 1), self._parts["Scale"]))
        general = nodes.out("FunctionNodeTransformDirection", {0: direction, 1: self._to_object})
        return nodes.switch("VECTOR", self._turned, nodes.switch("VECTOR", self._scaled, direction, plain), general)

    def from_world_at_own_level(self, geometry: Any) -> Any:
        """Geometry that is in world coordinates, with its z = 0 raised to the object's height."""
        nodes = self._nodes
        aside = nodes.vector("MULTIPLY", self._parts["Translation"], (1, 1, 0))
        position = self.to_object(nodes.vector("SUBTRACT", nodes.out("GeometryNodeInputPosition"), aside))
        moved = nodes.out("GeometryNodeSetPosition", {"Geometry": geometry, "Position": position})
        return nodes.switch("GEOMETRY", nodes.math("ADD", nodes.vector("LENGTH", aside), self._scaled), geometry, moved)
