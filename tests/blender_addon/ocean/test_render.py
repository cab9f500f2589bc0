import numpy as np
import pytest

from windsea.core import Sea

SETTINGS = {"size": 160, "resolution": 16, "choppiness": 0}


@pytest.mark.parametrize("persistent", [False, True])
@pytest.mark.parametrize("viewport", [0, 8])
def test_each_frame_of_an_animation_shows_its_own_keyed_sea(studio, persistent, viewport):
    ocean = studio.add(**SETTINGS, viewport_resolution=viewport)
    studio.key(ocean, "wind", {1: 6, 2: 8, 3: 10, 4: 12})
    studio.look_down(160, 16)
    studio.glow(ocean, "Position")
    studio.scene.render.use_persistent_data = persistent
    for frame, picture in zip((1, 2, 3, 4), studio.render(), strict=True):
        height = Sea(wind=4 + 2 * frame, **SETTINGS).height(frame / 24)
        np.testing.assert_allclose(picture[..., 2], height[1:, 1:], atol=0.02)  # rays miss a vertex by 0.5 % of a cell


def cubic(field):
    """The B-spline filter of Blender's cubic interpolation, at the texels' centres."""
    for axis in (0, 1):
        field = (np.roll(field, 1, axis) + 4 * field + np.roll(field, -1, axis)) / 6
    return field[1:, 1:]


@pytest.mark.parametrize("baked", [False, True])
def test_shaders_see_each_frames_maps_with_persistent_data(bpy, studio, baked):
    ocean = studio.add(**SETTINGS)
    studio.scene.render.fps, studio.scene.frame_start, studio.scene.frame_end, studio.scene.frame_step = 1, 3, 7, 2
    studio.look_down(160, 16)
    studio.glow(ocean, "Normal")
    studio.scene.render.use_persistent_data = True
    if baked:
        studio.save()
        bpy.ops.windsea.bake()
        studio.without_addon(studio.save(), "bpy.ops.render.render(animation=True)")
    for frame, picture in zip((3, 5, 7), studio.rendered() if baked else studio.render(), strict=True):
        np.testing.assert_allclose(picture[..., :2], cubic(Sea(**SETTINGS).normal(frame))[..., :2], atol=0.003)


@pytest.mark.parametrize("baked", [False, True])
def test_motion_blur_averages_the_sea_over_the_shutter(bpy, studio, baked):
    ocean = studio.add(**SETTINGS)
    scene = studio.scene
    studio.look_down(160, 16)
    tree = ocean.active_material.node_tree
    studio.glow(ocean, "Position")
    # The mean of z² over the shutter exceeds its middle value by (w T)²/12.
    add = next(node for node in tree.nodes if node.type == "VECT_MATH")
    add.operation = "MULTIPLY_ADD"
    tree.links.new(add.inputs[0].links[0].from_socket, add.inputs[1])
    add.inputs[2].default_value = (10, 10, 10)
    scene.render.fps, scene.frame_start, scene.frame_end = 4, 1, 3
    if baked:
        studio.save()
        bpy.ops.windsea.bake()
    scene.frame_start = scene.frame_end = 2
    scene.cycles.samples, scene.cycles.use_adaptive_sampling = 1024, False
    (sharp,) = studio.render()
    scene.render.use_motion_blur, scene.render.motion_blur_shutter = True, 2
    if baked:
        studio.without_addon(studio.save(), "bpy.ops.render.render(animation=True)")
    (blurred,) = studio.rendered() if baked else studio.render()
    expected = (Sea(**SETTINGS).velocity(0.5)[1:, 1:, 2] * 0.5) ** 2 / 12
    assert (blurred - sharp)[..., 2].mean() == pytest.approx(expected.mean(), rel=0.15)


def test_alembic_export_is_animated(bpy, studio, tmp_path):
    studio.add(**SETTINGS)
    bpy.ops.wm.alembic_export(filepath=str(tmp_path / "sea.abc"), start=1, end=4, as_background_job=False)
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.wm.alembic_import(filepath=str(tmp_path / "sea.abc"), as_background_job=False)
    for frame in (1, 2, 4):
        studio.assert_shows(bpy.data.objects["Ocean"], Sea(**SETTINGS), frame)
