"""A float keeps all its own animation, in the pixels of a real render."""

import numpy as np
import pytest

from windsea.service.formats.exr import read_exr

FRAMES = (1, 2, 3)


def key(owner, name, first, last):
    for frame, value in ((1, first), (3, last)):
        setattr(owner, name, value)
        owner.keyframe_insert(name, frame=frame)


def by_keys(bpy, boat):
    key(boat, "location", (30, 40, 0), (110, 90, 0))
    key(boat, "rotation_euler", (0, 0, 0), (0, 0, 1))
    key(boat, "scale", (1, 1, 1), (1.5, 0.8, 1))


def by_a_path(bpy, boat):
    bpy.ops.curve.primitive_bezier_circle_add(radius=40, location=(80, 80, 0))
    follow = boat.constraints.new("FOLLOW_PATH")  # added after it floats, as an artist may
    follow.target, follow.use_curve_follow, follow.use_fixed_location = bpy.context.object, True, True
    key(follow, "offset_factor", 0, 0.4)


def by_a_strip(bpy, boat):
    by_keys(bpy, boat)
    data = boat.animation_data
    data.nla_tracks.new().strips.new("Sail", 1, data.action)
    data.action = None


def by_a_driver(bpy, boat):
    boat.location.y = 60
    boat.driver_add("location", 0).driver.expression = "35 * frame"


def by_a_parent(bpy, boat):
    bpy.ops.object.empty_add()
    boat.parent, boat.location, boat.rotation_mode = bpy.context.object, (5, 0, 0), "QUATERNION"
    by_keys(bpy, boat.parent)


def by_copying(bpy, boat):
    bpy.ops.object.empty_add()
    boat.constraints.new("COPY_TRANSFORMS").target = bpy.context.object
    by_keys(bpy, bpy.context.object)


def by_its_deltas(bpy, boat):
    boat.rotation_mode = "AXIS_ANGLE"
    key(boat, "delta_location", (30, 40, 0), (110, 90, 0))


WAYS = (by_keys, by_a_path, by_a_strip, by_a_driver, by_a_parent, by_copying, by_its_deltas)


@pytest.fixture
def boat(bpy, studio):
    """A deck 10 m above its origin, that glows with its world position, on a sea that no camera sees."""
    ocean = studio.add(size=160, wind=12)
    ocean.visible_camera = False
    studio.scene.render.fps, studio.scene.frame_end = 1, 3
    studio.look_down(160, 40)
    studio.glow(ocean, "Position")
    bpy.ops.mesh.primitive_plane_add(size=20, location=(0, 0, 10))
    bpy.ops.object.transform_apply()
    bpy.context.object.data.materials.append(ocean.active_material)
    bpy.ops.windsea.float()
    return bpy.context.object


def poses(studio, obj):
    return np.array([studio.evaluated(obj, frame).matrix_world.copy() for frame in FRAMES])


def assert_rendered_as(studio, matrices):
    """Every lit pixel lies on the deck, and they cover it."""
    for picture, matrix in zip(studio.rendered(), matrices, strict=True):
        points = picture[picture[..., 2] > 0]
        local = (points - matrix[:3, 3]) @ np.linalg.inv(matrix[:3, :3]).T
        np.testing.assert_allclose(local[:, 2], 10, atol=2e-3)
        assert np.abs(local[:, :2]).max() < 10.01
        assert len(points) == pytest.approx(25 * np.linalg.det(matrix[:2, :2]), abs=7)


@pytest.mark.parametrize("way", WAYS)
def test_a_float_renders_and_bakes_with_its_own_animation_and_the_waves(bpy, studio, boat, way):
    way(bpy, boat)
    afloat = poses(studio, boat)
    studio.scene.frame_set(1)
    bpy.ops.render.render(animation=True)
    assert_rendered_as(studio, afloat)

    boat.select_set(True)
    bpy.ops.windsea.bake_float()
    bpy.ops.windsea.bake_float()  # a second bake replaces the first
    np.testing.assert_allclose(poses(studio, boat), afloat, atol=1e-4)

    bpy.ops.windsea.stop_float()
    own = poses(studio, boat)
    assert np.ptp(own[:, 0, 3]) > 20 and not own[:, 2, 3].any()
    np.testing.assert_allclose(afloat[:, :2, 3], own[:, :2, 3], atol=1e-4)
    assert np.ptp(afloat[:, 2, 3]) > 0.1
    assert not [obj for obj in bpy.data.objects if "Windsea" in obj.name]


def test_a_float_rides_an_ocean_that_is_hidden_in_renders(bpy, studio, boat):
    by_keys(bpy, boat)
    afloat = poses(studio, boat)
    bpy.data.objects["Ocean"].hide_render = True
    bpy.ops.render.render(animation=True)
    assert_rendered_as(studio, afloat)


def test_motion_blur_smears_a_float_along_its_path_and_through_its_heave(bpy, studio, boat):
    boat.driver_add("location", 0).driver.expression = "40 * frame"
    boat.location.y, boat.windsea_float.tilt = 62, 0
    start, middle, end = (studio.evaluated(boat, frame).matrix_world.translation.z for frame in (1.5, 2, 2.5))
    scene = studio.scene
    scene.frame_start = scene.frame_end = 2
    scene.render.use_motion_blur, scene.render.motion_blur_shutter, scene.render.film_transparent = True, 1, True
    scene.cycles.samples, scene.render.image_settings.color_mode = 256, "RGBA"
    bpy.ops.render.render(animation=True)
    row = read_exr(studio.folder / "render" / "0002.exr")[15]
    covered = np.flatnonzero(row[:, 3] > 0.02)
    assert np.ptp(covered) * 4 == pytest.approx(20 + 40, abs=8)
    heaves = row[covered, 2] / row[covered, 3] - 20
    # The outermost pixels, 2 m from the smear's ends, see the deck for the first and last tenth of each half.
    assert heaves[[0, -1]] == pytest.approx([start, end], abs=0.15 * max(abs(start - middle), abs(end - middle)))
    assert abs(end - start) > 0.05


def test_a_duplicated_float_has_waves_of_its_own(bpy, studio, boat):
    boat.location = (30, 40, 0)
    bpy.ops.object.duplicate()
    twin = bpy.context.object
    twin.location = (100, 90, 0)
    both = poses(studio, boat), poses(studio, twin)
    bpy.ops.object.delete()
    np.testing.assert_allclose(poses(studio, boat), both[0], atol=1e-4)
    boat.location = (100, 90, 0)
    np.testing.assert_allclose(poses(studio, boat), both[1], atol=1e-4)
    assert len([obj for obj in bpy.data.objects if "Windsea" in obj.name]) == 2
    assert not [name for name in studio.orphans() if "Windsea" in name]


def test_a_float_rides_a_baked_ocean_in_a_linked_and_moved_collection(bpy, studio):
    ocean = studio.add(size=160, choppiness=0)
    bpy.data.collections.new("Sea").objects.link(ocean)
    studio.scene.collection.children.link(bpy.data.collections["Sea"])
    heights = studio.vertices(ocean, 3).reshape(17, 17, 3)
    studio.save()
    bpy.ops.windsea.bake()
    library = studio.save()
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.wm.link(directory=f"{library}/Collection/", filename="Sea", instance_collections=True)
    studio.scene.objects["Sea"].location = (-50, -70, 0)
    bpy.ops.object.empty_add()
    bpy.ops.windsea.float()
    assert studio.evaluated(bpy.context.object, 3).matrix_world.translation.z == pytest.approx(
        heights[7, 5, 2], abs=2e-3
    )


def test_an_appended_float_brings_its_ocean_and_shows_nothing_more(bpy, studio, boat):
    by_keys(bpy, boat)
    afloat, library = poses(studio, boat), studio.save()
    bpy.ops.wm.read_homefile(use_empty=True)
    studio.scene.render.fps = 1
    bpy.ops.wm.append(directory=f"{library}/Object/", filename="Plane")
    np.testing.assert_allclose(poses(studio, bpy.data.objects["Plane"]), afloat, atol=1e-4)
    assert {obj.name for obj in bpy.context.visible_objects} == {"Plane", "Ocean"}
