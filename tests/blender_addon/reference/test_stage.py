import numpy as np
import pytest


def census(bpy):
    kinds = ("scenes", "objects", "meshes", "curves", "cameras", "lights", "materials", "worlds", "images")
    return {kind: sorted(getattr(bpy.data, kind).keys()) for kind in (*kinds, "node_groups")}


@pytest.mark.parametrize("sea", [{"hs": 3, "horizon": True, "horizon_vertices": 10_000}, {"hs": 0.02}])
def test_the_camera_sees_each_sea_under_a_label_with_its_own_height(bpy, studio, sidebar, sea):
    from bpy_extras.object_utils import world_to_camera_view
    from mathutils import Vector

    studio.add(resolution=64, exact_height=True, **sea)
    bpy.ops.windsea.compare(own_scene=True)
    scene, camera = studio.scene, studio.scene.camera
    heights = ("3.00 m", "6.00 m") if sea["hs"] == 3 else ("2.00 cm", "4.00 cm")
    assert f"Wave Height {heights[1]} This Seed {heights[1]}" in sidebar()
    for name, height, side, factor in zip(("Mobley", "Tessendorf"), heights, (-1, 1), (1, 2), strict=True):
        # One frame's height differs from the mean over time by a few per cent.
        assert 4 * studio.vertices(scene.objects[name])[:, 2].std() == pytest.approx(factor * sea["hs"], rel=0.1)
        eye, ray = camera.matrix_world.translation, camera.matrix_world.to_3x3() @ Vector((side / 4, 0, -1))
        _, place, _, _, seen, _ = scene.ray_cast(bpy.context.evaluated_depsgraph_get(), eye, ray)
        assert seen.name == name and camera.data.clip_start < (place - eye).length < camera.data.clip_end
        label = scene.objects[f"{name} Label"]
        assert label.data.body == f"{name}\nWave height {height}"
        corners = [label.matrix_world @ Vector(corner) for corner in studio.evaluated(label).bound_box]
        x, y, _ = np.array([world_to_camera_view(scene, camera, corner) for corner in corners]).T
        assert np.all(abs(x - 0.5 - side / 4) < 0.25) and np.all(abs(y - 0.5) < 0.5) and np.ptp(x) > 0.25


def test_closing_a_reopened_comparison_leaves_the_file_as_it_was(bpy, studio):
    studio.add()
    before = census(bpy)
    bpy.ops.windsea.compare(own_scene=True)
    bpy.ops.wm.open_mainfile(filepath=str(studio.save()))
    bpy.ops.windsea.close_comparison()
    assert census(bpy) == before and bpy.context.object.name == "Ocean"


def test_closing_a_comparison_keeps_what_the_artist_put_in_it(bpy, studio):
    studio.add()
    bpy.ops.windsea.compare(own_scene=True)
    bpy.ops.mesh.primitive_cube_add()
    bpy.ops.windsea.close_comparison()
    assert studio.scene.name == "Scene" and bpy.data.scenes["Comparison"].objects.keys() == ["Cube"]


def test_a_flat_sea_has_nothing_to_compare(bpy, studio):
    studio.add(wind=0)
    with pytest.raises(RuntimeError, match="sea is flat"):
        bpy.ops.windsea.compare(own_scene=True)
    assert len(bpy.data.scenes) == 1
