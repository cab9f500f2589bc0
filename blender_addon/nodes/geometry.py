"""The steps that only geometry nodes have, as functions of wires."""

from . import names
from .graph import Graph, Operand, Wire


def position(graph: Graph) -> Wire:
    return graph.add("GeometryNodeInputPosition")


def scene_frame(graph: Graph) -> Wire:
    """The frame that keys see. A tree that reads it is evaluated again on every frame."""
    return graph.outputs("GeometryNodeInputSceneTime")["Frame"]


def in_viewport(graph: Graph) -> Wire:
    return graph.add("GeometryNodeIsViewport")


def attribute(graph: Graph, name: str, kind: str = "FLOAT") -> Wire:
    return graph.add("GeometryNodeInputNamedAttribute", {"Name": name}, data_type=kind)


def store(
    geometry: Wire, name: str, value: Wire, kind: str = "FLOAT", domain: str = "POINT", where: Wire | None = None
) -> Wire:
    inputs = {"Geometry": geometry, "Selection": where, "Name": name, "Value": value}
    return geometry.graph.add("GeometryNodeStoreNamedAttribute", inputs, data_type=kind, domain=domain)


def moved(geometry: Wire, to: Wire | None = None, by: Operand | None = None, where: Wire | None = None) -> Wire:
    inputs = {"Geometry": geometry, "Selection": where, "Position": to, "Offset": by}
    return geometry.graph.add("GeometryNodeSetPosition", inputs)


def choose(kind: str, condition: Wire, then: Operand, otherwise: Operand) -> Wire:
    """The branch that is not taken costs nothing."""
    return condition.graph.add("GeometryNodeSwitch", {0: condition, 1: otherwise, 2: then}, input_type=kind)


def realised(instances: Wire) -> Wire:
    return instances.graph.add("GeometryNodeRealizeInstances", {0: instances})


def joined(one: Wire, other: Wire) -> Wire:
    node = one.graph.node("GeometryNodeJoinGeometry", {0: one})
    one.graph.tree.links.new(other.socket, node.inputs[0])
    return Wire(one.graph, node.outputs[0])


def without(geometry: Wire, name: str) -> Wire:
    return geometry.graph.add("GeometryNodeRemoveAttribute", {"Geometry": geometry, "Name": name})


def if_shaded(geometry: Wire, otherwise: Wire) -> Wire:
    """In a render, or in a viewport that shows materials."""
    graph = geometry.graph
    return choose("GEOMETRY", choose("FLOAT", in_viewport(graph), graph.value(names.SHADED), 1), geometry, otherwise)


def captured(geometry: Wire, value: Wire, kind: str) -> tuple[Wire, Wire]:
    """The geometry, and the value as it is there now. Blender drops it once nothing needs it."""
    graph = geometry.graph
    node = graph.node("GeometryNodeCaptureAttribute", {0: geometry})
    node.capture_items.new(kind, "Value")
    graph.tree.links.new(value.socket, node.inputs["Value"])
    return Wire(graph, node.outputs[0]), Wire(graph, node.outputs["Value"])


def points_in(geometry: Wire) -> Wire:
    return geometry.graph.outputs("GeometryNodeAttributeDomainSize", {0: geometry}, component="POINTCLOUD")[
        "Point Count"
    ]
