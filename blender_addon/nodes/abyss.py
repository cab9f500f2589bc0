"""What Cycles needs before it takes an open sheet of water for the top of a volume.

It looks for water around a camera only within the mesh's bounds, so one loose vertex lies deep down. And it leaves
a ray that never hits anything undimmed, so unseen bowls, far off, catch every ray that goes down or along.
"""

import functools

from . import names, shared_materials
from .geometry import choose, in_viewport, joined, moved, position
from .graph import Graph, Wire
from .space import Space

# Metres
_DEEPEST_CAMERA = 300  # no daylight gets further
_BOWLS = (
    (1000, 500),
    (30_000, 1000),
    (400_000, 2000),
)  # width and depth: within a usual clip end, and beyond the horizon
_BOWL_RIM = 20  # above the mean level, so that it catches rays that start in a crest


def with_depths(geometry: Wire) -> Wire:
    graph = geometry.graph
    space = Space(graph)
    with graph.frame("Depths for Cycles"):
        down = space.to_object(graph.vector(0, 0, -_DEEPEST_CAMERA))
        deep = joined(geometry, graph.add("GeometryNodeMeshLine", {"Count": 1, "Start Location": down}))
        bowls = functools.reduce(joined, (_bowl(graph, width, depth) for width, depth in _BOWLS))
        bowls = moved(bowls, to=space.to_object(position(graph)))
        bowls = graph.add("GeometryNodeSetMaterial", {0: bowls, "Material": shared_materials.unseen()})
        # As an instance they are no part of the mesh that simulations and exporters see.
        deep = joined(deep, graph.add("GeometryNodeGeometryToInstance", {0: bowls}))
        for_viewport = choose("GEOMETRY", graph.value(names.SHADED), deep, geometry)
        return choose("GEOMETRY", in_viewport(graph), for_viewport, deep)


def _bowl(graph: Graph, width: float, depth: float) -> Wire:
    box = graph.add("GeometryNodeMeshCube", {"Size": (width, width, depth)})
    is_lid = graph.add("GeometryNodeInputNormal").z > 0.5
    bowl = graph.add("GeometryNodeDeleteGeometry", {0: box, "Selection": is_lid}, domain="FACE")
    return moved(bowl, by=(0, 0, _BOWL_RIM - depth / 2))
