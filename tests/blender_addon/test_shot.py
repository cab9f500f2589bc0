import runpy

import numpy as np
import pytest

from windsea.core import Sea
from windsea.core.probe import interpolated, summed
from windsea.service.exr import read_exr


@pytest.fixture
def horizon(bpy, studio):
    bpy.ops.object.camera_add(location=(3.3, -7.1, 5))
    studio.scene.camera = bpy.context.object
    return studio.add(cascades=3, resolution=64, horizon=True, horizon_vertices=40_000, viewport_shading=True)


def heights_under(bpy, points):
    """Where rays from above meet the evaluated scene's ocean."""
    ocean = bpy.data.objects["Ocean"].evaluated_get(bpy.context.evaluated_depsgraph_get())
    from mathutils import Vector

    to_object, found = ocean.matrix_world.inverted(), []
    for x, y in points:
        hit, place, *_ = ocean.ray_cast(to_object @ Vector((x, y, 60)), to_object.to_3x3() @ Vector((0, 0, -1)))
        assert hit
        found.append((ocean.matrix_world @ place).z)
    return np.array(found)


def test_a_tile_with_cascades_shows_their_sum_and_has_a_foam_attribute(studio):
    ocean, sea = (
        studio.add(cascades=3, resolution=32, repeat_x=2, wind=20, viewport_shading=True),
        Sea(cascades=3, resolution=32, wind=20),
    )
    rest = studio.attribute(ocean, "windsea_position", 5)
    expected = summed([interpolated(t, s.displacement(5 / 24)) for t, s in zip(sea.tiles, sea.surfaces, strict=True)])
    np.testing.assert_allclose(studio.vertices(ocean) - rest, expected(rest[:, :2].astype(float)), atol=2e-3)
    assert np.ptp(rest[:, 0]) == pytest.approx(2 * sea.size)
    foam = studio.attribute(studio.set(ocean, cascades=1, repeat_x=1), "foam").reshape(33, 33)[:-1, :-1]
    assert foam.any()
    np.testing.assert_allclose(foam, Sea(resolution=32, wind=20).foam(5 / 24), atol=1e-6)


def test_the_horizon_mesh_shows_the_worlds_waves_wherever_it_and_the_camera_are(bpy, studio, horizon):
    sea = Sea(cascades=3, resolution=64)
    waves = summed([interpolated(t, s.displacement(1 / 24)) for t, s in zip(sea.tiles, sea.surfaces, strict=True)])
    horizon.location, horizon.rotation_euler.z = (50, 20, 2), 0.3
    for eye in ((3.3, -7.1), (-412.7, 95.2)):
        studio.scene.camera.location[:2] = eye
        rest, matrix = studio.attribute(horizon, "windsea_position"), np.array(horizon.matrix_world)
        world = studio.vertices(horizon) @ matrix[:3, :3].T + matrix[:3, 3]
        near = np.abs(rest[:, :2] - eye).max(axis=1) < 2
        assert near.sum() > 900 and len(rest) <= 40_000 and np.abs(rest).max() > 50_000
        np.testing.assert_array_equal(rest[:, :2] % 0.125, 0)  # vertices never slide
        np.testing.assert_allclose((world - rest)[near], waves(rest[near, :2].astype(float)) + (0, 0, 2), atol=1e-3)


@pytest.mark.parametrize("eye", [(3.3, -7.1), (0, 0), (-1021.9, 77.7)])
def test_the_horizon_mesh_has_no_cracks_or_overlaps(studio, horizon, eye):
    studio.scene.camera.location[:2] = eye
    rest, moved = studio.attribute(horizon, "windsea_position")[:, :2].astype(float), studio.vertices(horizon)
    quads = np.array([face.vertices[:] for face in horizon.data.polygons])
    diagonals = rest[quads[:, 2]] - rest[quads[:, 0]], rest[quads[:, 3]] - rest[quads[:, 1]]
    areas = (diagonals[0][:, 0] * diagonals[1][:, 1] - diagonals[0][:, 1] * diagonals[1][:, 0]) / 2
    assert areas.min() >= 0 and areas.sum() == np.ptp(rest, axis=0).prod()
    at = {}
    for place, vertex in zip(map(tuple, rest), moved, strict=True):
        assert np.abs(at.setdefault(place, vertex) - vertex).max() < 1e-3
    # A vertex in the middle of a coarser ring's edge must lie on that edge.
    joints = 0
    for one, other in np.concatenate([quads[areas > 0][:, [side - 1, side]] for side in range(4)]):
        if (middle := at.get(tuple((rest[one] + rest[other]) / 2))) is not None:
            joints += 1
            assert np.abs(middle - (moved[one] + moved[other]) / 2).max() < 1e-3
    assert joints > 1000


def test_the_horizon_does_not_pop_when_the_camera_crosses_every_rings_step(bpy, studio, horizon):
    rng = np.random.default_rng(0)
    points = rng.choice([-1, 1], (300, 2)) * 10 ** rng.uniform(0, 3, (300, 2))
    found = []
    for eye in (-1e-4, 1e-4):
        studio.scene.camera.location[:2] = eye, eye
        found.append(heights_under(bpy, points))
    assert np.abs(found[0] - found[1]).max() < 1e-3 and found[0].std() > 0.3


def test_a_baked_horizon_follows_its_camera_without_the_add_on(bpy, studio, horizon):
    studio.key(horizon, "wind", {1: 8, 4: 14})
    for frame in (1, 4):
        studio.scene.camera.location.x = 30 * frame
        studio.scene.camera.keyframe_insert("location", frame=frame)
    live, slopes = [], []
    for frame in (1, 4):
        live.append(studio.vertices(horizon, frame))
        slopes.append(horizon.modifiers[0].node_group["maps"].nodes["Unresolved Slopes"].outputs[0].default_value)
    studio.save()
    bpy.ops.windsea.bake()
    np.testing.assert_allclose(studio.vertices_without_addon(studio.save(), "Ocean", (1, 4)), live, atol=1e-3)
    studio.without_addon(studio.save(), f"""
for frame, expected in zip((1, 4), {slopes}):
    bpy.context.scene.frame_set(frame)
    node = bpy.data.node_groups["Windsea Maps"].nodes["Unresolved Slopes"]
    assert abs(node.outputs[0].default_value - expected) < 1e-6
""")  # fmt: skip
    bpy.ops.windsea.free_bake()
    assert not horizon.modifiers[0].node_group["maps"].animation_data


@pytest.mark.parametrize("detail", [{"resolution": 32}, {"resolution": 256}, {"resolution": 128, "cascades": 4}])
def test_glitter_has_the_spectrums_width_at_any_resolution(bpy, studio, detail):
    """Seen from above, Gaussian slopes of variance s² reflect a sun 2β from the zenith as exp(−tan²β/s²)/cos⁴β."""
    ocean = studio.add(wind=7, foam_amount=0, **detail)
    nodes = ocean.active_material.node_tree.nodes
    nodes["Water"].inputs["Colour"].default_value = (0, 0, 0, 1)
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


def floating_box(bpy, size, **placement):
    bpy.ops.mesh.primitive_cube_add(size=size, **placement)
    assert bpy.ops.windsea.float() == {"FINISHED"}
    return bpy.context.object


@pytest.mark.parametrize(
    "mesh",
    [{}, {"viewport_resolution": 48}, {"lattice": "hexagonal"}, {"cascades": 3}, {"cascades": 4, "horizon": True}],
)
def test_a_small_float_stays_on_the_rendered_surface_along_its_own_path(bpy, studio, mesh):
    ocean = studio.add(**{"resolution": 128} | mesh)
    ocean.location, ocean.rotation_euler.z = (-200, -300, 0), 0.2
    box = floating_box(bpy, 0.05)
    for frame, place in ((1, (2, 1, 0)), (300, (150, 90, 0))):
        box.location = place
        box.keyframe_insert("location", frame=frame)
    misses, heights = [], []
    for frame in range(1, 300, 25):
        x, y, z = studio.evaluated(box, frame).matrix_world.translation
        assert (x, y) == pytest.approx(box.location[:2])
        misses.append(z - heights_under(bpy, [(x, y)])[0])
        heights.append(z)
    assert np.abs(misses).max() < 0.01 * 2.62
    assert np.ptp(heights) > 0.5


def test_a_float_tilts_with_the_water_under_a_parent_and_a_ship_averages_it(bpy, studio):
    studio.add(resolution=128, wind=0, swell_height=2, swell_period=8, swell_direction=30).location = (-700, -700, 0)
    ship, box = floating_box(bpy, 400), floating_box(bpy, 0.2, rotation=(0, 0, 1))
    bpy.ops.object.empty_add(location=(20, 5, 0), rotation=(0, 0, 2))
    box.parent, box.rotation_mode = bpy.context.object, "QUATERNION"
    heaves = []
    for frame in range(1, 200, 20):
        matrix = studio.evaluated(box, frame).matrix_world
        z = heights_under(bpy, [(20.05, 5), (19.95, 5), (20, 5.05), (20, 4.95)])
        np.testing.assert_allclose(matrix.col[2][:2], [(z[1] - z[0]) / 0.1, (z[3] - z[2]) / 0.1], atol=0.005)
        heaves.append((matrix.translation.z, studio.evaluated(ship).matrix_world.translation.z))
    small, large = np.std(heaves, axis=0)
    assert large < small / 3


def test_a_floats_keys_play_without_the_add_on_and_stop_removes_them(bpy, studio):
    studio.add(resolution=64)
    box = floating_box(bpy, 1, location=(50, 60, 0.2))
    live = [np.array(studio.evaluated(box, frame).matrix_world).tolist() for frame in (1, 4)]
    bpy.ops.windsea.bake_float()
    studio.without_addon(studio.save(), f"""
for frame, expected in zip((1, 4), {live}):
    bpy.context.scene.frame_set(frame)
    np.testing.assert_allclose(bpy.data.objects["Cube"].matrix_world, expected, atol=1e-5)
""")  # fmt: skip
    bpy.ops.windsea.stop_float()
    assert live[0] != live[1]
    assert studio.evaluated(box, 2).matrix_world.translation[:] == pytest.approx((50, 60, 0.2))


def test_deleting_a_floats_ocean_leaves_nothing_behind_and_says_so(bpy, studio, sidebar):
    ocean = studio.add(resolution=64)
    box = floating_box(bpy, 1)
    box.select_set(False)
    ocean.select_set(True)
    bpy.ops.object.delete()
    assert "no ocean to float on" in sidebar()
    box.select_set(True)
    bpy.ops.windsea.stop_float()
    assert bpy.data.objects.keys() == ["Cube"] and not bpy.data.images and not bpy.data.node_groups
    assert not box.constraints and not any(studio.evaluated(box).matrix_world.translation)


def test_a_float_moves_in_a_real_render_and_on_a_baked_ocean(bpy, studio):
    ocean = studio.add(size=160, choppiness=0)
    studio.scene.render.fps = 1
    studio.save()
    bpy.ops.windsea.bake()
    studio.look_down(160, 16)
    studio.glow(ocean, "Position")
    box = floating_box(bpy, 2, location=(50, 50, 3))
    box.windsea_float.footprint, box.windsea_float.tilt = 0, 0
    box.data.materials.append(ocean.active_material)
    tops = [picture[4, 4, 2] for picture in studio.render()]
    np.testing.assert_allclose(
        tops, [4 + Sea(size=160, resolution=16).height(t)[5, 5] for t in (1, 2, 3, 4)], atol=0.01
    )


def test_one_click_gives_a_shot_with_sky_above_and_sea_below(bpy, studio, sidebar, tmp_path):
    bpy.ops.windsea.add_shot()
    assert "To the Horizon" in sidebar()
    scene = studio.scene
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 4, False
    scene.render.resolution_x, scene.render.resolution_y = 48, 27
    scene.render.image_settings.file_format, scene.render.filepath = "OPEN_EXR", str(tmp_path / "shot.exr")
    bpy.ops.render.render(write_still=True)
    picture = read_exr(tmp_path / "shot.exr")[..., :3]
    sea, sky = picture[:14].mean(axis=(0, 1)), picture[-5:].mean(axis=(0, 1))
    assert 0.01 < sea[2] < sky[2] / 2 and sea[2] > 1.5 * sea[0]


def test_the_example_renders_headless(bpy, root, tmp_path):
    runpy.run_path(str(root / "examples" / "gallery.py"))["render"]("deck", tmp_path, 64, 1)
    assert bpy.data.images.load(str(tmp_path / "deck.jpg")).size[:] == (64, 36)
