"""The nodes that keep the horizon mesh around the camera. `core.meshes.horizon` explains the method."""

from ...core.meshes.horizon import BLEND_START, Horizon
from ..blocks.meshes import ring_attribute
from . import names
from .functions import clamp, fraction, maximum, snap_down, straight_ramp
from .geometry import attribute, choose, moved, position, store, without
from .graph import Graph, Wire

_DISTANCE = "windsea_distance"
"""From the camera, in finest cells, along whichever axis is further."""
_ODD = "windsea_odd"
"""For X and Y: one half where the next ring lacks this row of vertices, and else 0."""


class Rings:
    """`geometry` is the flat mesh in place, in world metres."""

    def __init__(self, graph: Graph, horizon: Horizon, geometry: Wire) -> None:
        self._graph, self._horizon = graph, horizon
        with graph.frame("Follow the camera in whole cells"):
            camera = graph.outputs("GeometryNodeObjectInfo", {0: graph.add("GeometryNodeInputActiveCamera")})
            # All in finest cells, which are whole numbers, so that two rings get the very same points on their border.
            eye = camera["Location"] * (1, 1, 0) / horizon.cell
            here = position(graph)
            cell, half_width = attribute(graph, ring_attribute("cell")), attribute(graph, ring_attribute("half_width"))
            next_cell = 2 * cell
            centre = snap_down(eye, next_cell)
            placed = clamp(here + snap_down(eye, cell), centre - half_width, centre + half_width)
            # Rounding would open pinholes where a vertex lies in the middle of a coarser edge, so it goes to its end.
            x, y, _ = abs(placed - centre).xyz
            geometry = moved(
                geometry, to=choose("VECTOR", maximum(x, y) > half_width - 0.5, snap_down(placed, next_cell), placed)
            )

            x, y, _ = abs(here - eye).xyz
            geometry = store(geometry, _DISTANCE, maximum(x, y))
            geometry = store(geometry, _ODD, fraction(here / next_cell), "FLOAT2")
            self.geometry = moved(geometry, to=here * horizon.cell)

    def weight(self, cascade: int) -> Wire:
        """How much of a cascade the mesh carries at each vertex."""
        start, end = (self._graph.value(name) / self._horizon.cell for name in names.fade_ends(cascade))
        return straight_ramp(attribute(self._graph, _DISTANCE), over=(start, end), to=(1, 0))

    @property
    def spacing(self) -> Wire:
        """About how far apart the vertices are, in metres. It has no steps between the rings."""
        return maximum(attribute(self._graph, _DISTANCE) * (1.5 / self._horizon.half), 1) * self._horizon.cell

    @property
    def cell(self) -> Wire:
        """Exactly how far apart they are at rest."""
        return attribute(self._graph, ring_attribute("cell")) * self._horizon.cell

    def blended(self, geometry: Wire, places: tuple[str, ...]) -> Wire:
        """Towards a ring's edge, move each vertex that the next ring lacks on to that ring's surface.

        None moves far, so the attributes of `places` still hold.
        """
        graph = self._graph
        outwards = attribute(graph, _DISTANCE) / attribute(graph, ring_attribute("half_width"))
        blend = straight_ramp(outwards, over=(BLEND_START, self._horizon.blend_end))
        odd_x, odd_y, _ = attribute(graph, _ODD, "FLOAT_VECTOR").xyz
        here = position(graph)

        def neighbour(row: str, step: int) -> Wire:
            """The position of the next ring's vertex to one side."""
            other_row = attribute(graph, ring_attribute(row), "INT")
            index = odd_x * (2 * step) + choose("INT", odd_y, other_row, graph.add("GeometryNodeInputIndex"))
            return graph.add("GeometryNodeFieldAtIndex", {"Index": index, "Value": here}, data_type="FLOAT_VECTOR")

        middle = (neighbour("below", -1) + neighbour("above", 1)) * 0.5
        geometry = moved(geometry, by=(middle - here) * blend, where=blend * (odd_x + odd_y))
        for name in (_DISTANCE, _ODD):
            geometry = without(geometry, name)
        return geometry
