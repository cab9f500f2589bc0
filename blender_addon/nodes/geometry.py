"""The node group of an ocean's modifier."""

import functools
from collections.abc import Callable
from typing import Any

import bpy

from ..blocks.blueprint import APPLIED, HORIZON, Layout
from .builder import Builder
from .horizon import Rings
from .place import ATTRIBUTE, Place
from .sampler import Sampler
from .space import Space


def build(root: Any, layout: Layout) -> None:
    nodes = Builder(root)
    shape = {APPLIED: _applied, HORIZON: _horizon}.get(layout.shape, _tile)
    nodes.node("NodeGroupOutput", {0: shape(nodes, layout, nodes.out("NodeGroupInput"))})
    nodes.arrange()


def _sum(nodes: Builder, layout: Layout, field: Callable[[int], Any]) -> Any:
    return functools.reduce(functools.partial(nodes.vector, "ADD"), map(field, range(layout.cascades)))


def _tile(nodes: Builder, layout: Layout, geometry: Any) -> Any:
    if layout.render_grid:
        geometry = nodes.switch("GEOMETRY", nodes.out("GeometryNodeIsViewport"), _render_grid(nodes, layout), geometry)
    size, repeats = nodes.value("Size 0"), layout.repeat != (1, 1)
    if repeats and layout.cascades > 1:  # cascades do not repeat with the tile, so each copy has its own waves
        geometry = nodes.out("GeometryNodeRealizeInstances", {0: _repeated(nodes, layout, geometry, 1)})
    place = Place(nodes.out("GeometryNodeInputPosition"), size)
    sampler = Sampler(nodes, layout, place)
    geometry = _with_attributes(nodes, layout, geometry, place, sampler, _sum(nodes, layout, sampler.velocity))
    inputs = {
        "Geometry": geometry,
        "Position": place.metres(nodes),
        "Offset": _sum(nodes, layout, sampler.displacement),
    }
    geometry = nodes.out("GeometryNodeSetPosition", inputs)
    if not repeats or layout.cascades > 1:
        return geometry
    if not layout.instanced:
        return nodes.out("GeometryNodeRealizeInstances", {0: _repeated(nodes, layout, geometry, size)})
    # The tile itself stays real, so that an export is never empty.
    away_from_origin = nodes.vector("LENGTH", nodes.out("GeometryNodeInputPosition"))
    copies = _repeated(
        nodes, layout, geometry, size, nodes.math("GREATER_THAN", away_from_origin, nodes.math("DIVIDE", size, 2))
    )
    joined = nodes.node("GeometryNodeJoinGeometry", {0: copies})
    nodes.tree.links.new(geometry, joined.inputs[0])
    return joined.outputs[0]


def _applied(nodes: Builder, layout: Layout, geometry: Any) -> Any:
    space = Space(nodes)
    place = space.place_of(nodes.out("GeometryNodeInputPosition"))
    sampler = Sampler(nodes, layout, place)

    def local(field: Callable[[int], Any]) -> Any:
        vector = space.to_object(_sum(nodes, layout, field))
        return nodes.scale(vector, nodes.attribute(layout.mask)) if layout.mask else vector

    geometry = _with_attributes(nodes, layout, geometry, place, sampler, local(sampler.velocity))
    return nodes.out("GeometryNodeSetPosition", {"Geometry": geometry, "Offset": local(sampler.displacement)})


def _horizon(nodes: Builder, layout: Layout, geometry: Any) -> Any:
    assert layout.horizon
    rings, space = Rings(nodes, layout.horizon, geometry), Space(nodes)
    place = Place(nodes.attribute(ATTRIBUTE, "FLOAT_VECTOR"))
    sampler = Sampler(nodes, layout, place)
    velocity = _sum(nodes, layout, lambda cascade: nodes.scale(sampler.velocity(cascade), rings.weight(cascade)))
    geometry = nodes.store(rings.geometry, ATTRIBUTE, nodes.out("GeometryNodeInputPosition"), "FLOAT_VECTOR")
    geometry = _with_attributes(nodes, layout, geometry, None, sampler, space.to_object(velocity))
    for cascade in range(layout.cascades):  # one at a time, so that each is read only where the mesh carries it
        weight = rings.weight(cascade)
        offset = nodes.scale(sampler.displacement(cascade), weight)
        geometry = nodes.out("GeometryNodeSetPosition", {"Geometry": geometry, "Selection": weight, "Offset": offset})
    return space.from_world_at_own_level(rings.blended(geometry))


def _with_attributes(
    nodes: Builder, layout: Layout, geometry: Any, place: Place | None, sampler: Sampler, velocity: Any
) -> Any:
    """Store what shaders and motion blur need. The viewport does without, unless it shows materials."""
    shaded = nodes.store(geometry, ATTRIBUTE, place.metres(nodes), "FLOAT_VECTOR") if place else geometry
    for name in layout.shaded_maps if layout.lattice else ():
        shaded = nodes.store(shaded, f"windsea_{name}", sampler.read(name, 0), "FLOAT_VECTOR")
    if "foam" in layout.maps:
        shaded = nodes.store(shaded, "foam", sampler.foam())
    rendered = nodes.store(shaded, "velocity", velocity, "FLOAT_VECTOR")
    if "foam" in layout.maps:  # Alembic takes no other kind of attribute
        rendered = nodes.store(rendered, "foam_colour", nodes.attribute("foam"), "BYTE_COLOR", "CORNER")
    in_viewport = nodes.switch("GEOMETRY", nodes.value("Shaded"), geometry, shaded)
    return nodes.switch("GEOMETRY", nodes.out("GeometryNodeIsViewport"), rendered, in_viewport)


def _unit_grid(nodes: Builder, size: tuple[int, int], vertices: tuple[int, int], corner: tuple[float, float]) -> Any:
    """A Grid node's outputs, with the mesh moved so that its lower left lies at `corner`."""
    grid = nodes.node("GeometryNodeMeshGrid", dict(enumerate((*size, *vertices))))
    shift = (size[0] / 2 + corner[0], size[1] / 2 + corner[1], 0)
    return nodes.out("GeometryNodeSetPosition", {"Geometry": grid.outputs[0], "Offset": shift}), grid.outputs[1]


def _render_grid(nodes: Builder, layout: Layout) -> Any:
    mesh, uv = _unit_grid(nodes, (1, 1), (layout.render_grid + 1,) * 2, (0, 0))
    mesh = nodes.out("GeometryNodeSetShadeSmooth", {0: nodes.store(mesh, "UVMap", uv, "FLOAT2", "CORNER")})
    return nodes.out("GeometryNodeSetMaterial", {0: mesh, "Material": bpy.data.materials.get(layout.material)})


def _repeated(nodes: Builder, layout: Layout, geometry: Any, size: Any, selection: Any = None) -> Any:
    """Instances of the tile, one `size` apart, around the original."""
    x, y = layout.repeat
    points, _ = _unit_grid(nodes, (x - 1, y - 1), (x, y), (-(x // 2), -(y // 2)))
    spread = nodes.scale(nodes.out("GeometryNodeInputPosition"), size)
    points = nodes.out("GeometryNodeSetPosition", {"Geometry": points, "Position": spread})
    return nodes.out("GeometryNodeInstanceOnPoints", {"Points": points, "Selection": selection, "Instance": geometry})
