import math

import numpy as np
import pytest

from windsea.service.formats.exr import read_exr

SEA = {"wind": 3, "size": 20, "resolution": 8}


def red_boat(yard, **values):
    from windsea.blender_addon.compat import node_tree_of

    boat, paint = yard.barge(decked=False), yard.bpy.data.materials.new("Red")
    tree = node_tree_of(paint)
    glow = tree.nodes.new("ShaderNodeEmission")
    glow.inputs[0].default_value = (1, 0, 0, 1)
    tree.links.new(glow.outputs[0], tree.get_output_node("CYCLES").inputs[0])
    boat.data.materials.append(paint)
    boat.rotation_euler.z, boat.scale.x = 0.5, 1.2
    return yard.afloat(yard.key(boat, {1: (10, 10, 0), 4: (11, 10, 0)}), **values)


def red_pixels(studio, render=True):
    if render:
        studio.bpy.ops.render.render(animation=True)
    return np.array([read_exr(path)[..., 0] > 0.9 for path in sorted((studio.folder / "render").glob("*.exr"))])


@pytest.mark.parametrize("tilt", [0, 50])
@pytest.mark.parametrize(
    "mesh", [{}, {"resolution": 128}, {"horizon": True, "horizon_cell": 1}, {"water": "tropical"}], ids=str
)
def test_no_sea_shows_inside_a_moving_hull_and_none_is_missing_outside(bpy, studio, yard, mesh, tilt):
    tree = studio.add(**SEA | mesh).active_material.node_tree
    for link in tree.get_output_node("CYCLES").inputs["Volume"].links:  # one sample of a volume is all noise
        tree.links.remove(link)
    boat = red_boat(yard)
    studio.look_down(10, 96)
    camera, angle = studio.scene.camera, math.radians(tilt)
    camera.location, camera.rotation_euler.x = (10.5, 10 - 30 * math.sin(angle), 30 * math.cos(angle)), angle
    studio.scene.frame_end, studio.scene.cycles.max_bounces = 2, 0
    wet = red_pixels(studio)
    boat.windsea_float.dry = True
    dry = red_pixels(studio)
    # A lid on the boat shows which pixels look into it.
    lid = yard.barge(draft=-0.499, name="Lid")
    lid.data.materials.append(boat.active_material)
    lid.parent, boat.windsea_float.dry = boat, False
    lidded = red_pixels(studio)
    assert wet.sum() < 0.9 * lidded.sum()
    assert not (lidded & ~dry).any() and (dry & ~lidded).sum() < 0.01 * lidded.sum()


def test_the_mesh_itself_lies_under_the_hull_and_is_untouched_outside(studio, yard):
    ocean, boat = studio.add(**SEA | {"resolution": 160}), red_boat(yard)
    plain = yard.surface(ocean, 2)
    boat.windsea_float.dry = True
    points = yard.surface(ocean, 2)
    to_hull = np.array(studio.evaluated(boat).matrix_world.inverted())
    x, y, z = np.abs(in_hull := points @ to_hull[:3, :3].T + to_hull[:3, 3]).T
    inside, near_the_side = (x < 2.7) & (y < 0.75), (x > 2.9) | (y > 0.88)
    assert inside.sum() > 500 and (in_hull[inside, 2] < -0.4).all() and z[inside].max() < 0.45
    np.testing.assert_array_equal(points[near_the_side], plain[near_the_side])


def test_a_farm_keeps_it_dry_and_deleting_the_boat_leaves_nothing(bpy, studio, yard):
    ocean, boat = studio.add(**SEA), red_boat(yard, dry=True)
    studio.look_down(20, 64)
    studio.scene.cycles.max_bounces = 0
    live = red_pixels(studio)
    studio.save()
    with bpy.context.temp_override(object=ocean):
        bpy.ops.windsea.bake()
    bpy.ops.windsea.bake_float()
    boat.name = "Renamed"
    studio.without_addon(studio.save(), "bpy.ops.render.render(animation=True)")
    assert live.sum() > 500 and (red_pixels(studio, render=False) != live).sum() < 5
    bpy.ops.object.delete()
    studio.pause()
    assert set(studio.orphans()) <= {"Boat"}
    assert not [image for image in bpy.data.images if "Dry" in image.name]
    assert not red_pixels(studio).any()


def test_a_ball_leaves_no_gap_around_its_shoulders(studio, yard, bpy):
    ocean = studio.add(**SEA | {"wind": 0})
    bpy.ops.mesh.primitive_uv_sphere_add(radius=2, location=(9.75, 9.75, -1.2))
    ball = yard.afloat(bpy.context.object, dry=True)
    studio.look_down(20, 80)
    studio.scene.frame_end = 1
    studio.glow(ocean, "Dry")
    ball.visible_camera = False
    assert studio.render()[0][..., 0].sum() / 16 == pytest.approx(np.pi * (2**2 - 1.2**2), rel=0.06)


def test_a_material_of_the_artists_own_gets_a_word(bpy, studio, yard, sidebar):
    ocean = studio.add(**SEA)
    red_boat(yard, dry=True)
    assert "Dry output" not in sidebar()
    ocean.active_material = bpy.data.materials.new("Mine")
    assert "Dry output" in sidebar()
