import numpy as np
import pytest

from windsea.core.air.atmosphere import Air, AirSettings


@pytest.mark.parametrize(("field", "name"), [("wind", "wind"), ("cloud", "density")])
def test_wind_and_cloud_are_animated_point_clouds(bpy, studio, sidebar, field, name):
    bpy.ops.windsea.add_air(field=field)
    obj = bpy.context.object
    obj.windsea_air.points = 500
    obj.modifiers.new("Look", "NODES").node_group = group = bpy.data.node_groups.new("Look", "GeometryNodeTree")
    for direction in ("INPUT", "OUTPUT"):
        group.interface.new_socket("Geometry", in_out=direction, socket_type="NodeSocketGeometry")
    start, convert, end = map(group.nodes.new, ("NodeGroupInput", "GeometryNodePointsToVertices", "NodeGroupOutput"))
    group.links.new(start.outputs[0], convert.inputs[0])
    group.links.new(convert.outputs[0], end.inputs[0])
    air = Air(AirSettings(field=field, points=500))
    for frame in (1, 20):
        np.testing.assert_allclose(studio.attribute(obj, name, frame), air.values(frame / 24), atol=1e-5)
    assert f"Attribute {name}" in sidebar()
