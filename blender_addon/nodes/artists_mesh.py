"""Making an artist's mesh fit for waves, in nodes: enough vertices, and a rim that stays put."""

from ..blocks.blueprint import OPAQUE, Layout
from .functions import normalised, ramp
from .geometry import choose, position, store
from .graph import Graph, Wire
from .space import Space

FREEDOM = "windsea_freedom"
"""The share of the waves that a vertex takes: 0 on the rim, and on the sides and bottom of a solid."""

_LEVELS_AFTER_THE_RIM = 2  # distances are slow to find, so they are found on a coarser mesh and interpolated
_LEAST_LEVEL_FOR_THE_RIM = 5
_LEVEL_ENOUGH = 0.5  # the Z of a face's normal, above which it is the water's surface


def prepared(geometry: Wire, layout: Layout, space: Space) -> Wire:
    graph, levels = geometry.graph, layout.subdivision
    if layout.water != OPAQUE:
        with graph.frame("The water lies behind the faces"):
            geometry = graph.add("GeometryNodeFlipFaces", {0: geometry, "Selection": _is_upside_down(geometry, space)})
    if not (levels or layout.still_edges):
        return geometry
    with graph.frame("Which faces are the surface"):
        is_wall = _is_wall(geometry, space)
        if levels:
            geometry = graph.add("GeometryNodeSetShadeSmooth", {0: geometry, "Selection": 1 - is_wall})
    with graph.frame("Subdivide, and hold the rim still"):
        if not layout.still_edges:
            return _subdivided(geometry, levels)
        surface = graph.add("GeometryNodeDeleteGeometry", {0: geometry, "Selection": is_wall}, domain="FACE")
        touches_a_wall = graph.add("GeometryNodeFieldOnDomain", {0: is_wall}, domain="FACE") > 0
        freedom = ramp(_metres_to_the_rim(surface, space), over=(0, layout.still_edges)) * (1 - touches_a_wall)
        first = min(levels, max(levels - _LEVELS_AFTER_THE_RIM, _LEAST_LEVEL_FOR_THE_RIM))
        return _subdivided(store(_subdivided(geometry, first), FREEDOM, freedom), levels - first)


def _subdivided(geometry: Wire, levels: int) -> Wire:
    return geometry.graph.add("GeometryNodeSubdivideMesh", {0: geometry, "Level": levels}) if levels else geometry


def _facing_up(graph: Graph, space: Space) -> Wire:
    return normalised(space.direction_in_world(graph.add("GeometryNodeInputNormal"))).z


def _is_upside_down(geometry: Wire, space: Space) -> Wire:
    """1 for a sheet none of whose faces look up."""
    inputs = {0: geometry, "Attribute": _facing_up(geometry.graph, space)}
    return geometry.graph.outputs("GeometryNodeAttributeStatistic", inputs, domain="FACE")["Max"] < 0


def _is_wall(geometry: Wire, space: Space) -> Wire:
    """1 for a face that does not look up. A sheet that is upside down is all surface too."""
    return _facing_up(geometry.graph, space) * choose("FLOAT", _is_upside_down(geometry, space), -1, 1) < _LEVEL_ENOUGH


def _metres_to_the_rim(surface: Wire, space: Space) -> Wire:
    graph = surface.graph
    is_inner = graph.add("GeometryNodeInputMeshEdgeNeighbors") > 1
    rim = graph.add("GeometryNodeDeleteGeometry", {0: surface, "Selection": is_inner}, domain="EDGE")
    inputs = {0: space.to_world(rim), "Sample Position": space.place_of(position(graph)).metres()}
    return graph.outputs("GeometryNodeProximity", inputs, target_element="EDGES")["Distance"]
