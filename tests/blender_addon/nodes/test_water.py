import numpy as np
import pytest

from windsea.core import Sea


@pytest.mark.parametrize(
    "detail",
    [{"resolution": 128, "water": "pure"}, {"resolution": 32}, {"resolution": 256}, {"resolution": 128, "cascades": 4}],
)
def test_glitter_has_the_spectrums_width_at_any_resolution(bpy, studio, detail):
    """Seen from above, Gaussian slopes of variance s² reflect a sun 2β from the zenith as exp(−tan²β/s²)/cos⁴β."""
    ocean = studio.add(wind=7, foam_amount=0, **detail)
    nodes = ocean.active_material.node_tree.nodes
    nodes["Water"].inputs["Colour"].default_value = nodes["Water"].inputs["Tint"].default_value = (0, 0, 0, 1)
    next(node for node in nodes if "Gusts" in node.inputs).inputs["Gusts"].default_value = 0
    studio.look_down(300, 100)
    studio.scene.frame_end, studio.scene.cycles.samples = 2, 4
    bpy.ops.object.light_add(type="SUN")
    for frame, angle in ((1, 0), (2, 0.4)):
        bpy.context.object.rotation_euler = (0, angle, np.pi / 4)  # midway between the along-wind and crosswind widths
        bpy.context.object.keyframe_insert("rotation_euler", frame=frame)
    centre, aside = (picture.mean() + 10 for picture in studio.render())
    measured = np.tan(0.2) ** 2 / np.log(centre / aside / np.cos(0.2) ** 4)
    assert measured == pytest.approx(Sea(wind=7, resolution=2).spectrum.slope_variance, rel=0.1)
