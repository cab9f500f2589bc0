"""Wind as streaks, and cloud as a volume."""

import numpy as np
import pytest

from windsea.service.formats.exr import read_exr


def centre_lines(studio, wind, frame):
    """As (streak, step from its head, xyz): the middle of each ring of five vertices."""
    return studio.vertices(wind, frame).reshape(wind.windsea_air.streaks, -1, 5, 3).mean(axis=2)


def test_streaks_run_along_the_wind_and_drift_with_its_mean(studio, add_wind, true_wind, assert_is_wind):
    wind = add_wind()
    lines, later = centre_lines(studio, wind, 12), centre_lines(studio, wind, 36)
    velocity = (lines[:, :-1] - lines[:, 1:]) * (lines.shape[1] - 1) / wind.windsea_air.streak_time
    assert_is_wind(velocity, true_wind((lines[:, :-1] + lines[:, 1:]) / 2, 0.5))
    moves = ((later - lines)[:, 0] + 4) % 8 - 4  # a streak that leaves the cube comes in at its other side
    np.testing.assert_allclose(moves, np.tile((0.75**0.5, 0.5, 0), (10, 1)), atol=1e-3)


def test_a_duplicate_has_its_own_wind_and_deleting_leaves_nothing(bpy, studio, add_wind):
    wind = add_wind()
    before = studio.vertices(wind, 2)
    bpy.ops.object.duplicate()
    copy = bpy.context.object
    np.testing.assert_array_equal(studio.vertices(copy), before)
    copy.windsea_air.seed = 1
    assert np.abs(studio.vertices(copy) - before).max() > 0.1
    studio.scene.frame_set(3)
    np.testing.assert_array_equal(studio.vertices(wind, 2), before)
    wind.select_set(True)
    bpy.ops.object.delete()
    bpy.context.view_layer.update()
    assert not (bpy.data.images or bpy.data.node_groups or bpy.data.materials or bpy.data.meshes)


def test_a_scripts_points_stay_points_until_they_are_drawn(bpy, studio, add_wind, sidebar):
    add_wind()
    bpy.ops.windsea.add_air(field="wind")
    wind = bpy.context.object
    assert len(wind.data.vertices) == 32768 and wind.windsea_air.size == 20 and not wind.data.materials
    wind.windsea_air.drawn = True
    assert "press Draw It" in sidebar()
    bpy.ops.windsea.draw_air()
    assert studio.evaluated(wind).data.polygons and "Draw It" not in sidebar()
    assert "Wind" in studio.evaluated(wind).data.materials[-1].name


def test_a_cloud_renders_as_a_heap_on_a_flat_base_and_moves(bpy, studio):
    bpy.ops.windsea.add_air(field="cloud", drawn=True)
    own, scene = bpy.context.object.windsea_air, studio.scene
    own.voxels, own.wind = 48, 20
    studio.look_down(own.size, 32)
    scene.camera.location, scene.camera.rotation_euler = (0, -20, 0), (np.pi / 2, 0, 0)
    scene.render.film_transparent, scene.cycles.volume_bounces, scene.cycles.samples, scene.frame_end = True, 0, 4, 2
    if bpy.app.version >= (5, 0):
        scene.cycles.volume_biased = True  # spares it some seconds of setting up
    bpy.ops.render.render(animation=True)
    first, second = (read_exr(path)[..., 0] > 0.015 for path in sorted((studio.folder / "render").glob("*.exr")))
    widths = first.sum(axis=1)
    rows = widths[widths > 0]  # from the base up
    assert not first[:, [0, -1]].all(axis=0).any() and 8 < len(rows) < rows.max() < 32
    assert rows[:3].max() > 0.7 * rows.max() > rows[-3:].mean()
    assert (first != second).sum() > 10


@pytest.mark.parametrize(("field", "unused"), [("wind", {"Fullness", "Thickness"}), ("cloud", {"Streaks"})])
def test_the_panel_leaves_out_what_the_other_field_needs(bpy, sidebar, field, unused):
    bpy.ops.windsea.add_air(field=field, drawn=True)
    assert {"Fullness", "Thickness", "Streaks"} - set(sidebar().split()) == unused
