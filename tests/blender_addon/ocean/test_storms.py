import numpy as np
import pytest

from windsea.core import Sea

STORM = {"beaufort": 10, "cascades": 2, "resolution": 64, "spray_amount": 1, "viewport_shading": True}
HORIZON = {"horizon": True, "horizon_vertices": 10_000, "horizon_cell": 4}
DROPS = """
def drops(name="position"):
    found = [np.zeros((0, 3))]
    for instance in bpy.context.evaluated_depsgraph_get().object_instances:
        if instance.object.type == "POINTCLOUD" and len(instance.object.data.points):
            data = instance.object.data.attributes[name].data
            values = np.empty((len(data), 3), np.float32)
            data.foreach_get("vector", values.reshape(-1))
            found.append(values @ np.array(instance.matrix_world)[:3, :3].T + np.array(instance.matrix_world)[:3, 3])
    return np.concatenate(found)
"""


@pytest.fixture
def drops(bpy, studio):
    """Those of a frame, in the world, with a camera that looks along +Y from (200, 50)."""
    bpy.ops.object.camera_add(location=(200, 50, 12), rotation=(1.5, 0, 0))
    studio.scene.camera, names = bpy.context.object, {"bpy": bpy, "np": np}
    exec(DROPS, names)

    def at(frame):
        studio.scene.frame_set(frame)
        return names["drops"]()

    return at


@pytest.mark.parametrize("shape", ["tile", "horizon", "applied"])
def test_spray_flies_over_the_water_before_the_camera_and_is_the_same_by_play_and_by_jump(bpy, studio, drops, shape):
    if shape == "applied":
        bpy.ops.mesh.primitive_grid_add(x_subdivisions=40, y_subdivisions=40, size=1, location=(200, 200, 30))
        bpy.context.object.scale = (400, 400, 3)
        bpy.ops.windsea.apply()
        studio.set(bpy.context.object, **STORM)
    else:
        studio.add(**STORM | (HORIZON if shape == "horizon" else {})).location.z = 30
    played = [drops(frame) for frame in range(1, 5)]
    assert 500 < len(played[3]) < 13_000 and np.mean(played[3][:, 1] > 50) > 0.8
    assert 29 < np.median(played[3][:, 2]) < 42
    assert shape == "horizon" or played[3][:, :2].min() > -15
    drops(900)
    assert np.array_equal(drops(4), played[3])


def test_spray_grows_with_the_wind_and_blows_downwind(studio, drops):
    ocean = studio.add(**STORM | HORIZON, direction=180)
    counts = [len(drops(3)) for force in (6, 7, 9) if studio.set(ocean, beaufort=force)]
    assert counts[0] == 0 < counts[1] < counts[2] / 3
    now, then = drops(3), drops(4)
    moves = then[np.argmin(np.linalg.norm(now[::20, None] + (-0.5, 0, 0) - then, axis=-1), axis=1)] - now[::20]
    assert -0.7 * 22.6 < 24 * np.median(moves[:, 0]) + 0.5 < -6 and abs(np.median(moves[:, 1])) < 0.05


def test_spray_bakes_verifies_and_plays_without_the_add_on(bpy, studio, drops, cli):
    studio.add(**STORM | HORIZON, breakers=True, second_order=True, hero_height=9)
    live = drops(3)
    studio.save()
    assert bpy.ops.windsea.bake() == {"FINISHED"}
    assert cli("verify", next(studio.folder.rglob("bake.json")))[0] == 0
    studio.without_addon(studio.save(), DROPS + "bpy.context.scene.frame_set(3)\nnp.save('drops.npy', drops())")
    np.testing.assert_allclose(np.load(studio.folder / "drops.npy"), live, atol=1e-3)


def test_a_render_shows_spray_and_motion_blur_draws_it_out(bpy, studio, drops):
    ocean, scene = studio.add(**STORM | HORIZON), studio.scene
    studio.look_down(40, 64)
    scene.camera.location, scene.frame_start, scene.frame_end = (*np.median(drops(3), axis=0)[:2], 120), 3, 3
    scene.camera.data.ortho_scale, scene.cycles.samples, scene.cycles.filter_width = 160, 4, 1
    for material, colour in ((ocean.active_material, 0), (bpy.data.materials["Windsea Spray"], 1)):
        tree = material.node_tree
        glow = tree.nodes.new("ShaderNodeValue").outputs[0]
        glow.default_value = 10 + colour
        tree.links.new(glow, tree.get_output_node("CYCLES").inputs[0])
    sharp = studio.render()[0][..., 0]
    scene.render.use_motion_blur, scene.render.motion_blur_shutter = True, 1
    blurred = studio.render()[0][..., 0]
    assert sharp.mean() > 0.003 and blurred.mean() == pytest.approx(sharp.mean(), rel=0.3)
    assert not np.array_equal(sharp, blurred)


def test_a_bow_throws_spray_on_a_calm_sea(bpy, studio, drops):
    studio.add(**STORM | HORIZON | {"beaufort": 2, "wake_resolution": 64})
    bpy.ops.mesh.primitive_cube_add(scale=(10, 2, 1))
    bpy.context.object.driver_add("location", 0).driver.expression = "frame / 3"
    assert not len(drops(1)) and bpy.ops.windsea.float(suit=True) == {"FINISHED"}
    thrown = drops(3)
    assert len(thrown) > 300 and thrown[:, 2].max() > 0.5 and -12 < np.median(thrown[:, 0]) < 11
    assert thrown[:, 1].min() < -3 and thrown[:, 1].max() > 3


def test_an_empty_and_a_frame_place_the_hero_wave_and_a_float_rides_it(bpy, studio, sidebar):
    ocean = studio.add(beaufort=7, resolution=256, time_scale=2, time_offset=5)
    ocean.location, ocean.rotation_euler.z = (500, 0, 2), np.pi / 2
    studio.scene.cursor.location = (300, 200, 0)
    studio.scene.frame_set(60)
    assert bpy.ops.windsea.add_hero() == {"FINISHED"} and ocean.windsea.hero_height == pytest.approx(4.4)
    bpy.ops.mesh.primitive_uv_sphere_add(radius=0.2, location=(300, 200, 2))
    ball = bpy.context.object
    bpy.ops.windsea.float()
    assert studio.evaluated(ball, 60).matrix_world[2][3] - 2 == pytest.approx(4.4, rel=0.03)
    ocean.windsea.hero.location.y, ocean.windsea.hero_frame = 250, 90
    studio.scene.frame_set(90)
    assert studio.heights_under([(300, 250)])[0] - 2 == pytest.approx(4.4, rel=0.03)
    bpy.context.view_layer.objects.active = ocean
    studio.set(ocean, hero_height=30)
    assert "too steep to exist" in sidebar()


def test_the_hero_wave_is_on_one_repeat_only(studio):
    values = {"beaufort": 7, "resolution": 64, "hero_height": 6, "hero_x": 100, "hero_y": 100, "hero_time": 0.125}
    points = studio.vertices(studio.add(**values, repeat_x=3, copies="instances"), 3)
    assert np.ptp(points[:, 0]) > 2.9 * Sea(**values).size
    assert np.abs(points[points[:, 2] > 4.5, :2] - 100).max() < 40


def test_the_buttons_give_crests_breakers_and_spray_and_a_script_as_before_does_not(bpy):
    for operator, option in (("add_ocean", "around_cursor"), ("add_ocean", "stormy"), ("add_shot", "of_origin")):
        for from_the_button in (True, False):
            getattr(bpy.ops.windsea, operator)(**{option: from_the_button})
            own = bpy.context.object.windsea
            assert own.second_order == own.breakers == own.spray_amount == from_the_button
            bpy.data.objects.remove(bpy.context.object)


@pytest.mark.parametrize(("force", "least", "most"), [(3, 0, 0.002), (6, 0.008, 0.05), (9, 0.12, 0.4), (12, 0.55, 1)])
def test_the_shaded_sea_is_as_white_as_the_beaufort_scale_says(studio, force, least, most):
    ocean = studio.add(beaufort=force, cascades=3, resolution=64, breakers=True)
    studio.scene.frame_end = 1
    studio.look_down(ocean.modifiers[0].node_group["size"] * 0.9, 96)
    studio.glow(ocean, "Whiteness")
    whiteness = studio.render()[0][5:, 5:, 0]
    assert least <= whiteness[whiteness > -1].mean() <= most
