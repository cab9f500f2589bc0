"""The nodes that keep the horizon mesh around the camera. `core.meshes.horizon` explains the method."""

from typing import Any

from ...core.meshes.horizon import BLEND_START, Horizon
from .builder import Builder

_DISTANCE, _ODD = "windsea_distance", "windsea_odd"


class Rings:
    """`geometry` is the flat mesh in place, in world metres."""

    def __init__(self, nodes: Builder, horizon: Horizon, geometry: Any) -> None:
        self._nodes, self._horizon = nodes, horizon
        camera = nodes.node("GeometryNodeObjectInfo", {0: nodes.out("GeometryNodeInputActiveCamera")})
        eye = nodes.vector("MULTIPLY", camera.outputs["Location"], (1, 1, 0))
        position, cell = nodes.out("GeometryNodeInputPosition"), nodes.attribute("windsea_cell")

        # In finest cells, which are whole numbers, so that two rings get the very same points on their border.
        flat_eye, half = nodes.vector("DIVIDE", eye, (horizon.cell,) * 3), nodes.attribute("windsea_half_width")
        centre = nodes.vector("SNAP", flat_eye, nodes.math("MULTIPLY", cell, 2))
        loose = nodes.vector("ADD", position, nodes.vector("SNAP", flat_eye, cell))
        held = nodes.vector("MAXIMUM", loose, nodes.vector("SUBTRACT", centre, half))
        held = nodes.vector("MINIMUM", held, nodes.vector("ADD", centre, half))
        geometry = nodes.out("GeometryNodeSetPosition", {"Geometry": geometry, "Position": held})

        x, y, _ = nodes.separate(nodes.vector("ABSOLUTE", nodes.vector("SUBTRACT", position, flat_eye)))
        geometry = nodes.store(geometry, _DISTANCE, nodes.math("MAXIMUM", x, y))
        odd = nodes.vector("FRACTION", nodes.vector("DIVIDE", position, nodes.math("MULTIPLY", cell, 2)))
        geometry = nodes.store(geometry, _ODD, odd, "FLOAT2")
        self.geometry = nodes.out(
            "GeometryNodeSetPosition", {"Geometry": geometry, "Position": nodes.scale(position, horizon.cell)}
        )

    def weight(self, cascade: int) -> Any:
        """How much of a cascade the mesh carries at each vertex."""
        ends = (self._nodes.value(f"Fade {edge} {cascade}") for edge in ("Start", "End"))
        start, end = (self._nodes.math("DIVIDE", metres, self._horizon.cell) for metres in ends)
        return self._nodes.out(
            "ShaderNodeMapRange", {0: self._nodes.attribute(_DISTANCE), 1: start, 2: end, 3: 1, 4: 0}
        )

    def blended(self, geometry: Any) -> Any:
        """Towards a ring's edge, move each vertex that the next ring lacks on to that ring's surface."""
        nodes, half = self._nodes, self._horizon.half
        outwards = nodes.math("DIVIDE", nodes.attribute(_DISTANCE), nodes.attribute("windsea_half_width"))
        blend = nodes.out("ShaderNodeMapRange", {0: outwards, 1: BLEND_START, 2: 1 - 2 / half})
        odd = nodes.attribute(_ODD, "FLOAT_VECTOR")
        odd_x, odd_y, _ = nodes.separate(odd)  # each 0 or one half
        position, ends = nodes.out("GeometryNodeInputPosition"), []
        for row, sign in (("below", -2), ("above", 2)):
            index = nodes.switch(
                "INT", odd_y, nodes.out("GeometryNodeInputIndex"), nodes.attribute(f"windsea_{row}", "INT")
            )
            index = nodes.math("MULTIPLY_ADD", odd_x, sign, index)
            ends.append(
                nodes.out("GeometryNodeFieldAtIndex", {"Index": index, "Value": position}, data_type="FLOAT_VECTOR")
            )
        middle = nodes.scale(nodes.vector("ADD", *ends), 0.5)
        offset = nodes.scale(nodes.vector("SUBTRACT", middle, position), blend)
        inputs = {"Geometry": geometry, "Selection": nodes.math("MULTIPLY", blend, odd), "Offset": offset}
        geometry = nodes.out("GeometryNodeSetPosition", inputs)
        for name in (_DISTANCE, _ODD):
            geometry = nodes.out("GeometryNodeRemoveAttribute", {"Geometry": geometry, "Name": name})
        return geometry
