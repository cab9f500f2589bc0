import numpy as np
import pytest

from windsea.core import Sea
from windsea.core.surface.queries import interpolated, summed


@pytest.fixture
def horizon(bpy, studio):
    bpy.ops.object.camera_add(location=(3.3, -7.1, 5))
    studio.scene.camera = bpy.context.object
    return studio.add(cascades=3, resolution=64, horizon=True, horizon_vertices=40_000, viewport_shading=True)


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
        found.append(studio.heights_under(points))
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
