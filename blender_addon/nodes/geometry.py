"""The node group of an ocean's modifier."""

import functools
from collections.abc import Callable
from typing import Any

import bpy

from ..layout import Layout
from ..parts import APPLIED
from .builder import Builder
from .place import ATTRIBUTE, Place
from .sampler import Sampler


def build(root: Any, layout: Layout) -> None:
    nodes = Builder(root)
    geometry = nodes.out("NodeGroupInput")
    geometry = _applied(nodes, layout, geometry) if layout.kind == APPLIED else _tile(nodes, layout, geometry)
    nodes.node("NodeGroupOutput", {0: geometry})
    nodes.arrange()


def _tile(nodes: Builder, layout: Layout, geometry: Any) -> Any:
    if layout.render_grid:
        geometry = nodes.switch("GEOMETRY", nodes.out("GeometryNodeIsViewport"), _render_grid(nodes, layout), geometry)
    size = nodes.value("Size 0")
    place = Place(nodes.out("GeometryNodeInputPosition"), size)
    geometry = _moved(nodes, layout, geometry, place, place.metres(nodes), lambda vector: vector)
    return geometry if layout.repeat == (1, 1) else _repeated(nodes, layout, geometry, size)


def _applied(nodes: Builder, layout: Layout, geometry: Any) -> Any:
    to_world = nodes.node("GeometryNodeObjectInfo", {0: nodes.out("GeometryNodeSelfObject")}).outputs["Transform"]
    to_object = nodes.out("FunctionNodeInvertMatrix", {0: to_world})
    position = nodes.out("GeometryNodeInputPosition")

    parts = nodes.node("FunctionNodeSeparateTransform", {0: to_world}).outputs

    def differs_from(scale: Any) -> Any:
        """Whether the matrix does more to a direction than multiply it by `scale`."""
        probe = (1, 2, 4)
        moved = nodes.out("FunctionNodeTransformDirection", {0: probe, 1: to_world})
        error = nodes.vector("DISTANCE", moved, nodes.vector("MULTIPLY", scale, probe))
        return nodes.math("GREATER_THAN", error, nodes.math("MULTIPLY", nodes.vector("LENGTH", moved), 1e-6))

    # Matrix nodes are four times slower than vector maths, so each object takes the least that it needs.
    turned, scaled = differs_from(parts["Scale"]), differs_from((1, 1, 1))

    def local(vector: Any) -> Any:
        plain = nodes.vector("MULTIPLY", vector, nodes.vector("DIVIDE", (1, 1, 1), parts["Scale"]))
        general = nodes.out("FunctionNodeTransformDirection", {0: vector, 1: to_object})
        vector = nodes.switch("VECTOR", turned, nodes.switch("VECTOR", scaled, vector, plain), general)
        return nodes.scale(vector, nodes.attribute(layout.mask)) if layout.mask else vector

    place = Place(
        nodes.switch("VECTOR", turned, position, nodes.out("FunctionNodeTransformPoint", {0: position, 1: to_world})),
        nodes.switch("VECTOR", turned, parts["Scale"], (1, 1, 1)),
        nodes.switch("VECTOR", turned, parts["Translation"], (0, 0, 0)),
    )
    return _moved(nodes, layout, geometry, place, None, local)


def _moved(nodes: Builder, layout: Layout, geometry: Any, place: Place, rest: Any, local: Callable[[Any], Any]) -> Any:
    """Displace the points, after storing what shaders and motion blur need, if anything needs it."""
    sampler = Sampler(nodes, layout, place)

    def total(field: Callable[[int], Any]) -> Any:
        return local(functools.reduce(functools.partial(nodes.vector, "ADD"), map(field, range(layout.cascades))))

    shaded = nodes.store(geometry, ATTRIBUTE, place.metres(nodes), "FLOAT_VECTOR")
    for name in layout.shaded_maps if layout.lattice else ():
        shaded = nodes.store(shaded, f"windsea_{name}", sampler.read(name, 0), "FLOAT_VECTOR")
    rendered = nodes.store(shaded, "velocity", total(sampler.velocity), "FLOAT_VECTOR")
    in_viewport = nodes.switch("GEOMETRY", nodes.value("Shaded"), geometry, shaded)
    geometry = nodes.switch("GEOMETRY", nodes.out("GeometryNodeIsViewport"), rendered, in_viewport)
    inputs = {"Geometry": geometry, "Position": rest, "Offset": total(sampler.displacement)}
    return nodes.out("GeometryNodeSetPosition", inputs)


def _unit_grid(nodes: Builder, size: tuple[int, int], vertices: tuple[int, int], corner: tuple[float, float]) -> Any:
    """A Grid node's outputs, with the mesh moved so that its lower left lies at `corner`."""
    grid = nodes.node("GeometryNodeMeshGrid", dict(enumerate((*size, *vertices))))
    shift = (size[0] / 2 + corner[0], size[1] / 2 + corner[1], 0)
    return nodes.out("GeometryNodeSetPosition", {"Geometry": grid.outputs[0], "Offset": shift}), grid.outputs[1]


def _render_grid(nodes: Builder, layout: Layout) -> Any:
    mesh, uv = _unit_grid(nodes, (1, 1), (layout.render_grid + 1,) * 2, (0, 0))
    mesh = nodes.out("GeometryNodeSetShadeSmooth", {0: nodes.store(mesh, "UVMap", uv, "FLOAT2", "CORNER")})
    return nodes.out("GeometryNodeSetMaterial", {0: mesh, "Material": bpy.data.materials.get(layout.material)})


def _repeated(nodes: Builder, layout: Layout, geometry: Any, size: Any) -> Any:
    """Instances of the tile, one `size` apart, around the original."""
    x, y = layout.repeat
    points, _ = _unit_grid(nodes, (x - 1, y - 1), (x, y), (-(x // 2), -(y // 2)))
    spread = nodes.scale(nodes.out("GeometryNodeInputPosition"), size)
    points = nodes.out("GeometryNodeSetPosition", {"Geometry": points, "Position": spread})
    return nodes.out("GeometryNodeInstanceOnPoints", {"Points": points, "Instance": geometry})
