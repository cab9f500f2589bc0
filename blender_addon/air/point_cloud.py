"""Wind and cloud as point clouds whose attribute changes with the frame."""

import functools
from typing import Any

from ...core.air.atmosphere import Air, AirSettings
from ...core.schema import declared
from ...service.baking.resources import check_memory
from ..blocks import meshes, ownership
from ..nodes.builder import Builder, set_values
from ..ocean import remembered
from ..properties.kinds import plain_value
from ..timing.clock import Moment

ATTRIBUTES = {"wind": "wind", "cloud": "density"}
_BYTES_PER_POINT = 250


@functools.lru_cache(maxsize=4)
def _air(settings: AirSettings) -> Air:
    check_memory(settings.points * _BYTES_PER_POINT, "this number of points")
    return Air(settings)


def air_of(properties: Any) -> Air:
    return _air(
        AirSettings(**{name: plain_value(getattr(properties, name), s) for name, s in declared(AirSettings).items()})
    )


def update_air(obj: Any, properties: Any, scene: Any) -> None:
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
    if root.get("layout") != settings.field:
        _build(root, settings.field)
        root["layout"] = settings.field
    spacing = settings.size / count ** (1 / 3)
    set_values(root, {"Radius": spacing if settings.field == "cloud" else spacing / 6 / max(settings.gusts, 1e-6)})
    meshes.set_attribute(obj.data, ATTRIBUTES[settings.field], air.values(time))
    obj.data.update_tag()
    memory.written = (settings, time)


def _build(root: Any, field: str) -> None:
    """Points whose radius shows the field: the density, or how far the wind is from its mean."""
    nodes = Builder(root)
    mesh = nodes.out("NodeGroupInput")
    if field == "cloud":
        strength = nodes.math("POWER", nodes.attribute("density"), 1 / 3)
    else:
        wind = nodes.attribute("wind", "FLOAT_VECTOR")
        mean = nodes.out("GeometryNodeAttributeStatistic", {0: mesh, "Attribute": wind}, data_type="FLOAT_VECTOR")
        strength = nodes.vector("DISTANCE", wind, mean)
    radius = nodes.math("MULTIPLY", strength, nodes.value("Radius"))
    nodes.node("NodeGroupOutput", {0: nodes.out("GeometryNodeMeshToPoints", {0: mesh, "Radius": radius})})
    nodes.arrange()
