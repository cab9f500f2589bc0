import numpy as np
import pytest

from windsea.core import Sea
from windsea.core.meshes.tile import tile_mesh
from windsea.service.formats.exr import read_exr


def expected(sea, time):
    mesh = tile_mesh(sea.tiles[0].sampling)
    return np.pad(mesh.vertices * sea.size, ((0, 0), (0, 1))) + sea.displacement(time)[mesh.samples]


@pytest.mark.parametrize("kind", ["fibonacci", "hexagonal"])
def test_a_lattice_ocean_moves_bakes_and_plays_without_the_add_on(bpy, studio, kind):
    ocean, sea = studio.add(lattice=kind, points=600), Sea(lattice=kind, points=600)
    np.testing.assert_allclose(studio.vertices(ocean, 3), expected(sea, 3 / 24), atol=1e-3)
    mesh = studio.evaluated(ocean).data
    assert len(mesh.polygons) == 2 * sea.height().size and mesh.uv_layers and mesh.materials[0]
    assert not ocean.data.validate()
    studio.save()
    bpy.ops.windsea.bake()
    played = studio.vertices_without_addon(studio.save(), "Ocean", [1, 4])
    np.testing.assert_allclose(played, [expected(sea, 1 / 24), expected(sea, 4 / 24)], atol=1e-3)


@pytest.mark.parametrize("kind", ["grid", "hexagonal"])
def test_repeated_tiles_render_with_no_crack_or_shading_seam(studio, kind):
    ocean = studio.add(lattice=kind, size=100, repeat_x=3, repeat_y=3)
    studio.look_down(100, 100)
    studio.scene.camera.location[:2] = (0, 0)  # four tiles meet at the centre
    studio.scene.frame_end = 1
    studio.glow(ocean, "Normal")
    (normal,) = studio.render()
    assert normal[..., 2].min() > 0.9 and normal[..., 0].std() > 0.02
    for axis in (0, 1):
        steps = np.abs(np.diff(normal, axis=axis)).mean(axis=(1 - axis, 2))
        assert steps.max() < 2 * np.median(steps)


def test_a_lattice_written_onto_an_object_gives_its_mesh_back(bpy, studio):
    bpy.ops.mesh.primitive_monkey_add()
    bpy.context.object.modifiers.new("Mine", "WELD")
    bpy.ops.windsea.apply()
    obj = studio.set(bpy.context.object, lattice="hexagonal", points=600)
    np.testing.assert_allclose(
        studio.vertices(obj, 2), expected(Sea(lattice="hexagonal", points=600), 2 / 24), atol=1e-3
    )
    bpy.ops.wm.open_mainfile(filepath=str(studio.save()))
    obj = studio.set(bpy.data.objects["Suzanne"], lattice="grid")
    assert (len(obj.data.vertices), obj.modifiers.keys()) == (507, ["Mine", "Windsea"])
    studio.set(obj, lattice="fibonacci")
    bpy.ops.windsea.remove()
    assert (len(obj.data.vertices), obj.modifiers.keys(), len(bpy.data.meshes)) == (507, ["Mine"], 1)


def test_a_headless_lattice_bake_has_a_ply_that_blender_reads_and_padded_maps(bpy, studio, cli, tmp_path):
    status, _, err = cli("bake --lattice fibonacci --points 600 --maps displacement --out", tmp_path)
    assert status == 0 and "610 points, the Fibonacci number nearest to 600" in err
    sea = Sea(lattice="fibonacci", points=610)
    values = read_exr(tmp_path / "displacement_0001.exr").reshape(-1, 3)
    np.testing.assert_array_equal(values[:610], sea.displacement(1 / 24))
    assert len(values) == 625 and not values[610:].any()
    bpy.ops.wm.ply_import(filepath=str(tmp_path / "lattice.ply"))
    np.testing.assert_allclose(studio.vertices(bpy.context.object)[:610, :2], sea.points(), atol=1e-4)
    assert len(bpy.context.object.data.polygons) == 1220
