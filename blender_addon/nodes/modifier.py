"""The node group of an ocean's modifier."""

from collections.abc import Callable

import bpy
from bpy.types import NodeTree

from ...core.meshes.horizon import Horizon
from ..blocks.blueprint import APPLIED, HORIZON, OPAQUE, TILE, Layout
from . import names
from .abyss import with_depths
from .artists_mesh import FREEDOM, prepared
from .functions import length, sqrt, total
from .geometry import attribute, choose, if_shaded, in_viewport, joined, moved, position, realised, store
from .graph import Graph, Wire
from .patched_mesh import Mesh, kept_dry, with_wakes, with_wakes_and_hulls
from .place import Place
from .rings import Rings
from .sampler import Sampler
from .space import Space
from .spray import Stage, with_spray
from .view_blocks import ViewBlocks
from .waves import Waves, tidied

_WAVES, _VELOCITY = "Move by the waves", "Velocity, for motion blur"


def build(root: NodeTree, layout: Layout) -> None:
    graph = Graph(root)
    shape = {APPLIED: _applied, HORIZON: _horizon}.get(layout.shape, _tile)
    with graph.frame("Input"):
        geometry = graph.add("NodeGroupInput")
    geometry = shape(geometry, layout)
    if layout.foam_map:
        with graph.frame("Foam for Alembic, which takes no other kind of attribute"):
            coloured = store(geometry, names.FOAM_COLOUR, attribute(graph, names.FOAM), "BYTE_COLOR", "CORNER")
            geometry = choose("GEOMETRY", in_viewport(graph), geometry, coloured)
    if layout.spray:
        with graph.frame("Spray"):
            geometry = if_shaded(with_spray(geometry, layout, _stage(geometry, layout)), geometry)
    with graph.frame("Output"):
        geometry = tidied(geometry, layout)
    graph.finish({0: geometry if layout.water == OPAQUE else with_depths(geometry)})


def _stage(water: Wire, layout: Layout) -> Stage:
    graph = water.graph
    with graph.frame("Spray: where the water is"):
        box = graph.outputs("GeometryNodeBoundBox", {0: water})
        if layout.shape == TILE:
            return Stage("RELATIVE", bounds=(box["Min"], box["Max"]))
        space = Space(graph)
        if layout.shape == HORIZON:
            return Stage("ORIGINAL", space.from_world_at_own_level, space.to_object)
        still = graph.outputs("GeometryNodeBoundBox", {0: space.to_world(graph.add("NodeGroupInput"))})
        level = still["Max"] * (0, 0, 1)
        return Stage(
            "ORIGINAL", lambda points: space.from_world(points, level), space.to_object, (still["Min"], still["Max"])
        )


def _all_cascades(layout: Layout, field: Callable[[int], Wire]) -> Wire:
    return total(map(field, range(layout.cascades)))


def _tile(geometry: Wire, layout: Layout) -> Wire:
    """The mesh is one unit wide."""
    graph, repeats = geometry.graph, layout.repeat != (1, 1)
    size = graph.value(names.size(0))
    if layout.render_grid:
        with graph.frame("A finer grid for renders"):
            geometry = choose("GEOMETRY", in_viewport(graph), geometry, _render_grid(graph, layout))
    differ = (
        layout.cascades > 1 or layout.at_rest
    )  # none of these repeats with the tile, so each copy has its own waves
    if repeats and differ:
        with graph.frame("Repeat"):
            geometry = realised(_copies(geometry, layout, spacing=1))
    with graph.frame("Input"):
        place = Place(position(graph), size)
    sampler = Sampler(graph, layout, place)
    waves = Waves(layout, sampler, place)
    geometry = waves.begun(geometry)
    with graph.frame(_VELOCITY):
        velocity = _all_cascades(layout, waves.velocity)
    geometry = _with_attributes(geometry, layout, place, sampler, waves, velocity)
    with graph.frame(_WAVES):
        geometry = moved(geometry, to=place.metres(), by=_all_cascades(layout, waves.displacement))

    def finished(plain: Wire) -> Wire:
        if not (layout.wakes or layout.dry):
            return plain
        with graph.frame("Spacing of the vertices"):
            side = choose("FLOAT", in_viewport(graph), layout.viewport_side, layout.render_grid or layout.viewport_side)
            cell = sqrt(_face_area(graph)) if layout.lattice else size / side
        return with_wakes_and_hulls(plain, layout, sampler, Mesh(position(graph), cell))

    if not repeats or differ:
        return finished(geometry)
    with graph.frame("Repeat"):
        if not layout.instanced:
            return finished(realised(_copies(geometry, layout, size)))
        # The tile itself stays real, so that an export is never empty.
        return joined(_copies(geometry, layout, size, where=length(position(graph)) > size / 2), finished(geometry))


def _face_area(graph: Graph) -> Wire:
    return graph.add("GeometryNodeInputMeshFaceArea")


def _applied(geometry: Wire, layout: Layout) -> Wire:
    graph = geometry.graph
    space = Space(graph)
    geometry = prepared(geometry, layout, space)
    with graph.frame("Input"):
        place = space.place_of(position(graph))
    sampler = Sampler(graph, layout, place)
    waves = Waves(layout, sampler, place)
    geometry = waves.begun(geometry)

    def masked_in_object(in_world: Wire) -> Wire:
        vector = space.to_object(in_world)
        if layout.mask:
            vector *= attribute(graph, layout.mask)
        return vector * attribute(graph, FREEDOM) if layout.still_edges else vector

    with graph.frame(_VELOCITY):
        velocity = masked_in_object(_all_cascades(layout, waves.velocity))
    geometry = _with_attributes(geometry, layout, place, sampler, waves, velocity)
    with graph.frame(_WAVES):
        geometry = moved(geometry, by=masked_in_object(_all_cascades(layout, waves.displacement)))
    if not (layout.wakes or layout.dry):
        return geometry
    with graph.frame("Spacing of the vertices"):
        cell = sqrt(_face_area(graph)) * length(space.direction_in_world(graph.vector(0.5**0.5, 0.5**0.5, 0)))
        mesh = Mesh(place.metres(), cell, masked_in_object, masked_in_object)
    return with_wakes_and_hulls(geometry, layout, sampler, mesh)


def _horizon(geometry: Wire, layout: Layout) -> Wire:
    assert layout.horizon
    graph = geometry.graph
    space, mesh_kind = Space(graph), layout.horizon
    rings = (
        Rings(graph, mesh_kind, geometry)
        if isinstance(mesh_kind, Horizon)
        else ViewBlocks(graph, mesh_kind, geometry, space.level)
    )
    with graph.frame("Remember each place at rest"):
        geometry = store(rings.geometry, names.PLACE, position(graph), "FLOAT_VECTOR")
        place = Place(attribute(graph, names.PLACE, "FLOAT_VECTOR"))
    sampler = Sampler(graph, layout, place)
    waves = Waves(layout, sampler, place)
    geometry = waves.begun(geometry, rings.spacing if layout.coast else None)
    with graph.frame(_VELOCITY):
        in_world = _all_cascades(layout, lambda cascade: waves.velocity(cascade) * rings.weight(cascade))
        velocity = space.to_object(in_world)
    geometry = _with_attributes(geometry, layout, None, sampler, waves, velocity)
    with graph.frame(_WAVES):
        for cascade in range(layout.cascades):  # one at a time, so that each is read only where the mesh carries it
            weight = rings.weight(cascade)
            displaced = moved(geometry, by=waves.displacement(cascade) * weight, where=weight)
            geometry = rings.where_carried(cascade, displaced, geometry) if isinstance(rings, ViewBlocks) else displaced
    if layout.wakes:
        with graph.frame("Spacing of the vertices"):
            mesh = Mesh(position(graph), rings.spacing, in_object=space.to_object, thins_out=True)
        geometry = with_wakes(geometry, layout, sampler, mesh)
    with graph.frame("Blend the finer parts into the coarser"):
        geometry = rings.blended(geometry, (names.PLACE, *[names.POSITION_NOW] * bool(layout.wakes)))
    with graph.frame("Back into the object"):
        geometry = space.from_world_at_own_level(geometry)
        return kept_dry(geometry, layout, rings.cell) if layout.dry else geometry


def _with_attributes(
    geometry: Wire, layout: Layout, place: Place | None, sampler: Sampler, waves: Waves, velocity: Wire
) -> Wire:
    """Store what shaders and motion blur need. The viewport does without, unless it shows materials."""
    graph = geometry.graph
    with graph.frame("Attributes for shaders and exports"):
        shaded = store(geometry, names.PLACE, place.metres(), "FLOAT_VECTOR") if place else geometry
        for name in layout.shaded_maps if layout.lattice else ():
            shaded = store(shaded, names.map_on_vertices(name), sampler.read(name, 0), "FLOAT_VECTOR")
        if layout.foam_map:
            shaded = store(shaded, names.FOAM, waves.foam())
        rendered = store(shaded, names.VELOCITY, velocity, "FLOAT_VECTOR")
        for_viewport = choose("GEOMETRY", graph.value(names.SHADED), shaded, geometry)
        return choose("GEOMETRY", in_viewport(graph), for_viewport, rendered)


def _render_grid(graph: Graph, layout: Layout) -> Wire:
    vertices = layout.render_grid + 1
    grid = graph.outputs("GeometryNodeMeshGrid", {0: 1, 1: 1, 2: vertices, 3: vertices})
    mesh = store(moved(grid["Mesh"], by=(0.5, 0.5, 0)), "UVMap", grid["UV Map"], "FLOAT2", "CORNER")
    mesh = graph.add("GeometryNodeSetShadeSmooth", {0: mesh})
    return graph.add("GeometryNodeSetMaterial", {0: mesh, "Material": bpy.data.materials.get(layout.material)})


def _copies(geometry: Wire, layout: Layout, spacing: Wire | float, where: Wire | None = None) -> Wire:
    """Instances of the tile around the original, which is among them."""
    graph, (x, y) = geometry.graph, layout.repeat
    points = graph.add("GeometryNodeMeshGrid", {0: x - 1, 1: y - 1, 2: x, 3: y})
    to_whole_numbers = ((x - 1) / 2 - x // 2, (y - 1) / 2 - y // 2, 0)
    points = moved(points, to=(position(graph) + to_whole_numbers) * spacing)
    return graph.add("GeometryNodeInstanceOnPoints", {"Points": points, "Selection": where, "Instance": geometry})
