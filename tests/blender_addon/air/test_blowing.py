"""Points and particles go with this frame's wind, and keep their caches."""

import numpy as np
import pytest

FPS, LAST = 4, 5  # so few frames a second that the wind of the frame before is another wind
START = np.random.default_rng(0).uniform(-9, 9, (200, 3))  # beyond the cube too, where the wind repeats


def add_points(bpy, places=START):
    obj = bpy.data.objects.new("Dust", bpy.data.meshes.new("Dust"))
    obj.data.from_pydata(places.tolist(), [], [])
    bpy.context.collection.objects.link(obj)
    bpy.context.view_layer.objects.active = obj
    return obj


def add_blown_points(bpy):
    bpy.context.scene.render.fps, bpy.context.scene.frame_end = FPS, LAST
    dust = add_points(bpy)
    assert bpy.ops.windsea.blow() == {"FINISHED"}
    return dust


def play(studio, obj):
    return np.array([studio.vertices(obj, frame) for frame in range(1, LAST + 1)])


@pytest.mark.parametrize("drawn", [True, False])
def test_points_move_with_this_frames_keyed_wind_and_keep_their_cache(
    bpy, studio, add_wind, true_wind, assert_is_wind, drawn
):
    wind = add_wind(drawn)
    wind.location = (1, 2, 3)
    for frame in range(1, LAST + 1):
        wind.windsea_air.direction = 40 * frame
        wind.keyframe_insert("windsea_air.direction", frame=frame)
    dust = add_blown_points(bpy)
    path = play(studio, dust)
    np.testing.assert_allclose(path[0], START, atol=1e-6)
    for frame in range(2, LAST + 1):
        before, now = path[frame - 2] - wind.location, {"time": frame / FPS, "direction": 40 * frame}
        expected = true_wind(before + true_wind(before, **now) / FPS, **now)
        assert_is_wind((path[frame - 1] - path[frame - 2]) * FPS, expected)
    for frame in (3, 2, 4):  # only a cache can go back
        np.testing.assert_array_equal(studio.vertices(dust, frame), path[frame - 1])


def test_a_turned_wind_blows_a_moved_object_the_turned_way(bpy, studio, add_wind):
    wind = add_wind()
    wind.windsea_air.gusts, wind.windsea_air.direction, wind.rotation_euler.z = 0, 0, np.pi / 2
    dust = add_blown_points(bpy)
    dust.scale = (2, 2, 2)
    path = play(studio, dust)
    np.testing.assert_allclose(2 * (path[-1] - path[0]), np.tile((0, 1, 0), (len(START), 1)), atol=1e-4)


def in_render(bpy, studio, obj, read):
    """What `read` finds in the evaluated object, on each frame of an animation render."""
    studio.look_down(8, 4)
    found = {}

    def note(scene, depsgraph):
        if depsgraph.mode == "RENDER":
            found[scene.frame_current] = read(obj.evaluated_get(depsgraph))

    bpy.app.handlers.frame_change_post.append(note)
    try:
        bpy.ops.render.render(animation=True)
    finally:
        bpy.app.handlers.frame_change_post.remove(note)
    return np.array([found[frame] for frame in range(1, LAST + 1)])


def add_hidden_rising_wind(add_wind):
    wind = add_wind()
    wind.hide_render = True
    for frame, gusts in ((1, 0.5), (LAST, 3)):
        wind.windsea_air.gusts = gusts
        wind.keyframe_insert("windsea_air.gusts", frame=frame)


@pytest.mark.parametrize("baked", [False, True])
def test_an_animation_render_shows_points_as_they_were_played_or_baked(bpy, studio, add_wind, baked):
    add_hidden_rising_wind(add_wind)
    dust = add_blown_points(bpy)
    path = play(studio, dust)
    if baked:
        dust.update_tag()  # which outdates the cache of playback
        dust.select_set(True)
        studio.save()
        bpy.ops.object.simulation_nodes_cache_bake(selected=True)
    rendered = in_render(bpy, studio, dust, lambda obj: [vertex.co[:] for vertex in obj.data.vertices])
    assert np.abs(path[-1] - path[0]).mean() > 0.5
    np.testing.assert_allclose(rendered, path, atol=1e-5)


def test_an_animation_render_blows_particles_as_playback_does(bpy, studio, add_wind):
    add_hidden_rising_wind(add_wind)
    leaves, studio.scene.frame_end = add_particles(bpy, 1), LAST
    rendered = in_render(bpy, studio, leaves, lambda obj: [p.location[:] for p in obj.particle_systems[0].particles])
    leaves.particle_systems[0].settings.update_tag()
    path = np.array([particles(studio, leaves, frame, "location") for frame in range(1, LAST + 1)])
    assert np.abs(path[-1] - path[0]).mean() > 0.02
    np.testing.assert_allclose(rendered, path, atol=1e-5)


def add_particles(bpy, mass):
    obj = add_points(bpy)
    obj.modifiers.new("Leaves", "PARTICLE_SYSTEM")
    leaves = obj.particle_systems[0].settings
    leaves.count, leaves.frame_end, leaves.emit_from, leaves.normal_factor = len(START), 1, "VERT", 0
    leaves.mass, leaves.effector_weights.gravity = mass, 0
    assert bpy.ops.windsea.blow() == {"FINISHED"}
    return obj


def particles(studio, obj, frame, name):
    return np.array([getattr(p, name)[:] for p in studio.evaluated(obj, frame).particle_systems[0].particles])


@pytest.mark.parametrize("mass", [1, 0.01])
def test_particles_take_up_the_wind_and_keep_their_cache(bpy, studio, add_wind, true_wind, mass):
    wind = add_wind()
    wind.location, studio.scene.frame_end = (1, 2, 3), 24
    leaves = add_particles(bpy, mass)
    path = [particles(studio, leaves, frame, "location") for frame in range(1, 25)]
    velocity = particles(studio, leaves, 24, "velocity")
    # They lag by 0.1 s, which is 2.5 of their steps, and feel the nearest cell, up to 0.17 m away on each axis.
    error = velocity - true_wind((path[-3] + path[-4]) / 2 - wind.location, 22 / 24)
    assert np.sqrt(np.mean(error**2)) < 0.25 * velocity.std(axis=0).mean()
    np.testing.assert_allclose(particles(studio, leaves, 10, "location"), path[9], atol=1e-5)
    assert not leaves.particle_systems[0].point_cache.is_outdated


def test_a_solid_crumbles_and_stopping_gives_it_back(bpy, studio, add_wind, sidebar):
    add_wind()
    bpy.ops.mesh.primitive_cube_add()
    cube = bpy.context.object
    assert "Blow with Wind" in sidebar()
    bpy.ops.windsea.blow()
    depsgraph = bpy.context.evaluated_depsgraph_get()
    counts = [len(i.object.data.points) for i in depsgraph.object_instances if i.object.type == "POINTCLOUD"]
    assert counts == [pytest.approx(4000, rel=0.01)] and "Stop Blowing" in sidebar()
    bpy.ops.windsea.stop_blowing()
    assert len(studio.evaluated(cube).data.polygons) == 6 and not studio.orphans()


def test_blown_points_and_particles_go_the_same_way_after_reopening(bpy, studio, add_wind):
    add_wind()
    leaves = add_particles(bpy, 1)
    leaves.name = "Leaves"
    dust = add_blown_points(bpy)
    studio.scene.frame_set(1)
    blend = studio.save()
    path, places = play(studio, dust), particles(studio, leaves, LAST, "location")
    bpy.ops.wm.open_mainfile(filepath=str(blend))
    np.testing.assert_allclose(play(studio, bpy.data.objects["Dust"]), path, atol=1e-5)
    np.testing.assert_allclose(particles(studio, bpy.data.objects["Leaves"], LAST, "location"), places, atol=1e-5)


def test_what_cannot_be_blown_says_why(bpy, add_wind):
    def refused(reason):
        with pytest.raises(RuntimeError, match=reason):
            bpy.ops.windsea.blow()

    add_points(bpy)
    refused("Add a wind first")
    wind = add_wind()
    refused("Select points, particles or a mesh")
    bpy.ops.object.camera_add()
    refused("is of type camera")
    add_blown_points(bpy)
    refused("already blown")
    wind.rotation_euler.z = 1
    add_points(bpy).modifiers.new("Leaves", "PARTICLE_SYSTEM")
    bpy.context.view_layer.update()
    refused("use its Direction and Size")


def test_a_point_with_lag_gathers_speed_exponentially(bpy, studio, add_wind):
    add_wind().windsea_air.gusts = 0
    dust = add_blown_points(bpy)
    from windsea.blender_addon.compat import set_modifier_input  # it needs bpy

    set_modifier_input(dust.modifiers[0], "Lag", 0.5)
    speeds = np.linalg.norm(np.diff(play(studio, dust)[:, 0], axis=0), axis=1) * FPS
    np.testing.assert_allclose(speeds, 1 - np.exp(-np.arange(1, LAST) / FPS / 0.5), atol=1e-4)
