"""Wind and cloud as point clouds whose attribute changes with the frame."""

import functools
from typing import Any

from bpy.types import NodeTree, Object, Scene

from ...core.air.atmosphere import Air, AirSettings
from ...core.schema import declared
from ...service.baking.resources import check_memory
from ..blocks import meshes, ownership
from ..blocks.blueprint import NODES_VERSION
from ..nodes.functions import distance
from ..nodes.geometry import attribute
from ..nodes.graph import Graph, set_values
from ..ocean import remembered
from ..properties.kinds import plain_value
from ..timing.clock import Moment

ATTRIBUTES = {"wind": "wind", "cloud": "density"}
_BYTES_PER_POINT = 250
_RADIUS = "Radius"


@functools.lru_cache(maxsize=4)
def _air(settings: AirSettings) -> Air:
    check_memory(settings.points * _BYTES_PER_POINT, "this number of points")
    return Air(settings)


def air_of(properties: Any) -> Air:
    return _air(
        AirSettings(**{name: plain_value(getattr(properties, name), s) for name, s in declared(AirSettings).items()})
    )


def update_air(obj: Object, properties: Any, scene: Scene) -> None:
    """Write the field at the scene's frame. `properties` are the evaluated ones, `obj` the original."""
    ownership.check_editable(obj)
    air, root, memory = air_of(properties), ownership.root_of(obj), remembered.of(obj)
    settings, time = air.settings, Moment.of(scene).seconds
    if memory.written == (settings, time) or obj.data.is_editmode:
        return
    shape, count = f"{air.field.sampling} {settings.size} {settings.field}", air.field.sampling.count
    if obj.data.get("shape") != shape or len(obj.data.vertices) != count:
        meshes.fill(obj.data, air.points() - settings.size / 2)
        obj.data["shape"] = shape
    layout = f"{settings.field} {NODES_VERSION}"
    if root.get("layout") != layout:
        _build(root, settings.field)
        root["layout"] = layout
    spacing = settings.size / count ** (1 / 3)
    set_values(root, {_RADIUS: spacing if settings.field == "cloud" else spacing / 6 / max(settings.gusts, 1e-6)})
    meshes.set_attribute(obj.data, ATTRIBUTES[settings.field], air.values(time))
    obj.data.update_tag()
    memory.written = (settings, time)


def _build(root: NodeTree, field: str) -> None:
    """Points whose radius shows the field: the density, or how far the wind is from its mean."""
    graph = Graph(root)
    with graph.frame("Points sized by the field"):
        mesh = graph.add("NodeGroupInput")
        if field == "cloud":
            strength = attribute(graph, ATTRIBUTES[field]) ** (1 / 3)
        else:
            wind = attribute(graph, ATTRIBUTES[field], "FLOAT_VECTOR")
            mean = graph.add("GeometryNodeAttributeStatistic", {0: mesh, "Attribute": wind}, data_type="FLOAT_VECTOR")
            strength = distance(wind, mean)
        points = graph.add("GeometryNodeMeshToPoints", {0: mesh, "Radius": strength * graph.value(_RADIUS)})
    graph.finish({0: points})
