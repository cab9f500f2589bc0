"""Keeping the sea out of hulls: shaders cut it exactly, and the mesh is pressed down wherever that cannot show."""

import functools
from collections.abc import Callable

import bpy
from bpy.types import Image, NodeTree, Object

from ...core.bodies.interior import SHAPE
from ..blocks.blueprint import INTERIORS, DryHull, Layout
from .functions import clamp, dot, maximum
from .geometry import moved, position
from .graph import Graph, Operand, Wire

_CLEAR_OF_THE_SIDE = 1.5  # cells of the mesh, so that no face which reaches outside the hull is moved
_UNDER_THE_BOTTOM = 0.002  # of the hull's length


class _Inside:
    """One hull's interior, for points in the hull's own coordinates."""

    def __init__(self, index: int, layout: Layout, texture: Callable[[Wire], Wire]) -> None:
        self.hull, self._index, self._count, self._texture = layout.dry[index], index, len(layout.dry), texture

    def in_plan(self, point: Wire) -> Wire:
        """X and Y run from 0 to 1 over the hull's part of the image, and Z is in its metres."""
        return point.graph.vector(*(dot(point, row[:3]) + row[3] for row in self.hull.to_plan))

    def ends(self, in_plan: Wire) -> tuple[Wire, Wire]:
        """The bottom and the top of the hull's column."""
        margin = (1 / SHAPE[1], 1 / SHAPE[0], 0)
        within = clamp(in_plan, margin, (1 - margin[0], 1 - margin[1], 0))
        bottom, top, _ = self._texture(within * (1, 1 / self._count, 0) + (0, self._index / self._count, 0)).xyz
        return bottom, top

    def holds(self, in_plan: Wire) -> Wire:
        bottom, top = self.ends(in_plan)
        return (in_plan.z > bottom) * (in_plan.z < top)


def _object_of(hull: DryHull) -> Object | None:
    return bpy.data.objects.get((hull.name, hull.library))


def in_a_hull(graph: Graph, root: NodeTree, layout: Layout) -> Operand:
    """For shaders: 1 inside any dry hull, and else 0."""

    def texture(coordinates: Wire) -> Wire:
        return graph.add("ShaderNodeTexImage", {"Vector": coordinates}, image=root[INTERIORS])

    found = []
    with graph.frame("Inside a dry hull"):
        for index, hull in enumerate(layout.dry):
            inside = _Inside(index, layout, texture)
            point = graph.outputs("ShaderNodeTexCoord", object=_object_of(hull))["Object"]
            found.append(inside.holds(inside.in_plan(point)))
        return functools.reduce(maximum, found) if found else 0


def pressed_down(geometry: Wire, layout: Layout, cell: Wire) -> Wire:
    """The mesh, whose vertices are `cell` metres apart, lowered beneath each hull where it is well inside."""
    graph = geometry.graph
    image: Image = graph.tree[INTERIORS]

    def texture(coordinates: Wire) -> Wire:
        return graph.add("GeometryNodeImageTexture", {"Image": image, "Vector": coordinates})

    with graph.frame("Under dry hulls"):
        for index, hull in enumerate(layout.dry):
            inside = _Inside(index, layout, texture)
            from_hull = graph.outputs("GeometryNodeObjectInfo", {0: _object_of(hull)}, transform_space="RELATIVE")
            to_hull = graph.add("FunctionNodeInvertMatrix", {0: from_hull["Transform"]})
            here = inside.in_plan(graph.add("FunctionNodeTransformPoint", {0: position(graph), 1: to_hull}))
            is_well_inside = inside.holds(here)
            for axis in ((1 / hull.length, 0, 0), (0, 1 / hull.beam, 0)):
                step = (cell * _CLEAR_OF_THE_SIDE) * axis
                is_well_inside = is_well_inside * inside.holds(here + step) * inside.holds(here - step)
            down = graph.add("FunctionNodeTransformDirection", {0: hull.down, 1: from_hull["Transform"]})
            fall = (here.z - inside.ends(here)[0] + _UNDER_THE_BOTTOM * hull.length) * is_well_inside
            # A ball around the hull picks the few vertices that are worth the test.
            middle = graph.add("FunctionNodeTransformPoint", {0: hull.middle, 1: from_hull["Transform"]})
            reach = graph.operate("LENGTH", down) * hull.length
            geometry = moved(geometry, by=down * fall, where=graph.operate("DISTANCE", position(graph), middle) < reach)
    return geometry
