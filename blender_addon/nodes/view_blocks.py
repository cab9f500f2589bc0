"""The nodes that spend the horizon mesh where the camera looks. `core.meshes.view_mesh` explains the method."""

import math
from typing import Any

from ...core.meshes import view_mesh as method
from ...core.meshes.view_mesh import CELLS, FARTHEST, ROOTS, STEEPEST, ViewMesh
from ..blocks.meshes import BLOCK, NEIGHBOUR, ON_THE_BORDER
from . import names
from .functions import clamp, dot, length, log, maximum, minimum, mix, snap_down, sqrt, straight_ramp
from .geometry import attribute, captured, choose, joined, moved, points_in, position, store, without
from .graph import Graph, Wire

_CORNERS = "Tangent of the View"
_CAMERA_PATHS = {
    "kind": "camera.data.type", "lens": "camera.data.lens", "width": "camera.data.sensor_width",
    "sx": "camera.data.shift_x", "sy": "camera.data.shift_y", "rx": "render.resolution_x", "ry": "render.resolution_y",
}  # fmt: skip
_TANGENT = "(kind == 0) * width / lens * (0.5 * sqrt(1 + pow(min(rx, ry) / max(rx, ry), 2)) + abs(sx) + abs(sy))"


def _tangent_of_the_view(graph: Graph) -> Wire:
    """As `tangent_of` gives it. Before Blender 4.5 no node knows the lens, so a driver of the simple kind tells."""
    wire = graph.value(_CORNERS)
    curve: Any = wire.socket.driver_add("default_value")
    for name, path in _CAMERA_PATHS.items():
        variable = curve.driver.variables.new()
        variable.name, variable.type = name, "CONTEXT_PROP"
        target = variable.targets[0]
        target.context_property, target.data_path = "ACTIVE_SCENE", path
        target.use_fallback_value, target.fallback_value = True, 1
    curve.driver.expression = _TANGENT
    return wire


def tangent_of(camera: Any, render: Any) -> float:
    """Of the angle between a camera's axis and its frame's corners; 0 if it has no perspective, or is no camera."""
    if getattr(camera, "type", None) != "PERSP":
        return 0
    shorter, longer = sorted((render.resolution_x, render.resolution_y))
    reach = 0.5 * math.hypot(1, shorter / longer) + abs(camera.shift_x) + abs(camera.shift_y)
    return camera.sensor_width / camera.lens * reach


class ViewBlocks:
    """`geometry` is the flat mesh in place, in world metres, for a sea at the height of `level`. It acts as `Rings`."""

    def __init__(self, graph: Graph, mesh: ViewMesh, geometry: Wire, level: Wire) -> None:
        self._graph, self._mesh = graph, mesh
        self._outside, self._for_the_view, self._finest, self._flat = map(graph.value, names.SHARES)
        with graph.frame("The view"):
            camera = graph.outputs("GeometryNodeObjectInfo", {0: graph.add("GeometryNodeInputActiveCamera")})
            self._eye = camera["Location"] - level
            self._along = graph.add("FunctionNodeRotateVector", {0: (0, 0, -1), 1: camera["Rotation"]})
            tangent = _tangent_of_the_view(graph) * method.MARGIN
            angle = choose("FLOAT", tangent > 0, graph.operate("ARCTANGENT", tangent), math.pi)
            self._inside = self._share_out(angle)
            self._cosine, self._sine = (graph.operate(name, angle) for name in ("COSINE", "SINE"))
            self._growth = (self._outside - self._inside) * (tangent > 0)
        with graph.frame("Split the blocks that are too coarse"):
            # In finest cells, which are whole numbers, so that two blocks get the very same points on their border.
            side = CELLS * 2.0**mesh.halvings
            corner = (snap_down(self._eye / mesh.cell + side / 2, side) - side * ROOTS / 2) * (1, 1, 0)
            blocks = self._tree(corner)
        with graph.frame("Lay each block of the mesh on one of those"):
            here = position(graph)
            inputs = {0: blocks, "Value": here - corner, "Index": attribute(graph, BLOCK, "INT")}
            block = graph.add("GeometryNodeSampleIndex", inputs, data_type="FLOAT_VECTOR")
            # A spare block reads zero, and so has no size, at the far corner.
            geometry, block = captured(geometry, block, "VECTOR")
            cell = block.z
            geometry = moved(geometry, to=(here * cell + (block + corner)) * (mesh.cell, mesh.cell, 0))
            geometry, self.spacing = captured(geometry, maximum(self._wanted_at(here), self._finest), "FLOAT")
            self.cell = cell * mesh.cell
            blend = straight_ramp(self.spacing / self.cell, over=(method.BLEND_FROM, 2))
            self.geometry, self._blend = captured(geometry, blend * (attribute(graph, NEIGHBOUR, "INT") > 0), "FLOAT")

    def _share_out(self, angle: Wire) -> Wire:
        """`Shares.inside`."""
        graph = self._graph
        down = graph.operate("ARCSINE", -self._along.z)
        width = 2 * angle / maximum(graph.operate("COSINE", down), angle / math.pi)
        nearest = abs(self._eye.z) / graph.operate("SINE", clamp(abs(down) + angle, 0.002, math.pi / 2))
        flanks, density = method.FLANKS / self._outside, graph.operate("ADD", method.FIRST_GUESS, 0)
        for _ in range(2):
            span = minimum(self._flat * density, FARTHEST) / (density * self._finest + nearest)
            in_an_octave = self._for_the_view / (log(maximum(span, 1)) + method.MORE_OCTAVES)
            density = (sqrt(width * 4 * in_an_octave + flanks * flanks) - flanks) / (width * 2)
        return minimum(1 / density, self._outside)

    def _wanted_at(self, place: Wire) -> Wire:
        """`Shares.wanted`, without its floor."""
        away = place - self._eye
        distance, along = length(away), dot(away, self._along)
        aside = length(self._graph.operate("CROSS_PRODUCT", away, self._along))
        is_behind = along * self._cosine + aside * self._sine < 0  # where the nearest of the cone is its tip
        beyond = choose("FLOAT", is_behind, distance, aside * self._cosine - along * self._sine) * self._growth
        steeper = STEEPEST - self._inside
        return distance * self._inside + maximum(maximum(beyond, distance * steeper + steeper * -FARTHEST), 0)

    def _tree(self, corner: Wire) -> Wire:
        """Points at (x, y, cell). A round that would need more blocks than the mesh has splits none."""
        graph, mesh, here = self._graph, self._mesh, position(self._graph)
        top, index = 2.0**mesh.halvings, graph.add("GeometryNodeInputIndex")
        place = graph.vector(index, index / ROOTS, 0)
        place = graph.operate("MODULO", graph.operate("FLOOR", place), ROOTS) * (CELLS * top) + corner + (0, 0, top)
        roots = graph.add("GeometryNodePoints", {"Count": ROOTS**2, "Position": place})
        begin, end = graph.repeat(mesh.halvings, {"Open": roots, "Done": None})
        cell = here.z * mesh.cell
        middle = (here + here.z * (CELLS / 2)) * (mesh.cell, mesh.cell, 0)
        least = self._wanted_at(middle) - cell * (STEEPEST * method.RADIUS)
        is_coarse = maximum(least, self._finest) < minimum(cell * (1 - 1e-4), self._flat)
        parts = graph.outputs("GeometryNodeSeparateGeometry", {0: begin["Open"], "Selection": is_coarse})
        needed = points_in(begin["Done"]) + points_in(begin["Open"]) + points_in(parts["Selection"]) * 3
        fits = needed < mesh.blocks + 0.5
        quarters = graph.outputs("GeometryNodeDuplicateElements", {0: parts["Selection"], "Amount": fits * 4})
        number = quarters["Duplicate Index"]
        steps = graph.vector(graph.operate("MODULO", number, 2), number > 1.5, -1 / CELLS)
        done = joined(begin["Done"], choose("GEOMETRY", fits, parts["Inverted"], begin["Open"]))
        left = end({"Open": moved(quarters["Geometry"], by=steps * (here.z * (CELLS / 2))), "Done": done})
        return joined(left["Open"], left["Done"])

    def where_carried(self, cascade: int, displaced: Wire, geometry: Wire) -> Wire:
        """A cascade that is too short for even the finest blocks is not read, so a bake's file stays unopened."""
        return choose("GEOMETRY", self._graph.value(names.fade_ends(cascade)[1]) > self._finest, displaced, geometry)

    def weight(self, cascade: int) -> Wire:
        """How much of a cascade the mesh carries at each vertex."""
        start, end = map(self._graph.value, names.fade_ends(cascade))
        return straight_ramp(self.spacing, over=(start, end), to=(1, 0))

    def blended(self, geometry: Wire, places: tuple[str, ...]) -> Wire:
        """Move each vertex that a block's parent lacks towards that parent's surface. `places` go along with it."""
        graph, here = self._graph, position(self._graph)
        index, step = graph.add("GeometryNodeInputIndex"), attribute(graph, NEIGHBOUR, "INT")

        def neighbour(values: Wire, way: int) -> Wire:
            # In floats, which hold an index exactly up to 16 million.
            inputs = {"Index": step * way + index, "Value": values}
            return graph.add("GeometryNodeFieldAtIndex", inputs, data_type="FLOAT_VECTOR")

        before = neighbour(here, -1)
        middle = (before + neighbour(here, 1)) * 0.5
        # Rounding would open pinholes where a vertex lies in the middle of a coarser edge, so it slides to its end.
        slide = self._blend * self._blend * attribute(graph, ON_THE_BORDER, "BOOLEAN")
        stays = 1 - slide  # written so that a slide of 1 gives that end to the last bit
        geometry = moved(geometry, to=mix(here, middle, self._blend) * stays + before * slide, where=self._blend)
        for name in places:
            values = attribute(graph, name, "FLOAT_VECTOR")
            geometry = store(geometry, name, mix(values, neighbour(values, -1), slide), "FLOAT_VECTOR", where=slide)
        for name in (BLOCK, NEIGHBOUR, ON_THE_BORDER):
            geometry = without(geometry, name)
        return geometry
