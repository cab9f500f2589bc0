"""What Blender's own exporters write, read back from the files."""

import json
import shutil
import subprocess

import numpy as np
import pytest

from windsea.core import Sea

SEA = {"size": 160, "resolution": 16, "wind": 12}

VALIDATE = """
const bytes = new Uint8Array(require("fs").readFileSync(process.argv[1]));
require("gltf-validator").validateBytes(bytes).then(report => console.log(JSON.stringify(report)));
"""


def write(bpy, path, **options):
    wm, scene = bpy.ops.wm, bpy.ops.export_scene
    exporters = {".abc": wm.alembic_export, ".usdc": wm.usd_export, ".obj": wm.obj_export, ".ply": wm.ply_export}
    (exporters | {".glb": scene.gltf, ".fbx": scene.fbx})[path.suffix](filepath=str(path), **options)


def read(bpy, path):
    """The file's one mesh object, in a new scene."""
    bpy.ops.wm.read_homefile(use_empty=True)
    wm, scene = bpy.ops.wm, bpy.ops.import_scene
    importers = {".abc": wm.alembic_import, ".usdc": wm.usd_import, ".obj": wm.obj_import, ".ply": wm.ply_import}
    (importers | {".glb": scene.gltf, ".fbx": scene.fbx})[path.suffix](filepath=str(path))
    (obj,) = (obj for obj in bpy.context.scene.objects if obj.type == "MESH")
    return obj


def assert_same_points(studio, obj, frame, expected, tolerance=2e-3):
    """In the world, and in any order: exporters split and sort vertices."""
    matrix = np.array(studio.evaluated(obj, frame).matrix_world)
    found = studio.vertices(obj) @ matrix[:3, :3].T + matrix[:3, 3]
    distances = np.linalg.norm(found[:, None] - expected, axis=-1)
    assert max(distances.min(axis=0).max(), distances.min(axis=1).max()) < tolerance


def tiles(studio, time, **more):
    """Two tiles side by side."""
    one = studio.tile(Sea(**SEA | more).displacement(time), 160)
    return np.concatenate([one - (160, 0, 0), one])


@pytest.mark.parametrize(
    ("suffix", "options"),
    [
        (".abc", {}),
        (".usdc", {}),
        (".obj", {}),
        (".ply", {}),
        (".fbx", {}),
        (".glb", {"export_apply": True, "export_current_frame": True}),
    ],
)
def test_repeats_are_exported(bpy, studio, suffix, options):
    studio.add(**SEA, repeat_x=2)
    write(bpy, studio.folder / f"sea{suffix}", **options)
    assert_same_points(studio, read(bpy, studio.folder / f"sea{suffix}"), 1, tiles(studio, 1 / 24))


def test_obj_has_the_renders_mesh_when_it_is_asked_for(bpy, studio):
    ocean = studio.add(**SEA, repeat_x=2, viewport_resolution=4)
    write(bpy, studio.folder / "sea.obj", export_eval_mode="DAG_EVAL_RENDER")
    ocean.location.z = 0  # an edit, after which the viewport is its coarse self again
    assert_same_points(studio, ocean, None, tiles(studio, 1 / 24, resolution=4))
    assert_same_points(studio, read(bpy, studio.folder / "sea.obj"), 1, tiles(studio, 1 / 24))


@pytest.mark.parametrize("baked", [False, True])
def test_alembic_has_each_frames_foam_as_a_colour(bpy, studio, baked):
    settings = SEA | {"wind": 22, "foam_amount": 3, "choppiness": 0}
    studio.add(**settings)
    studio.scene.render.fps = 1
    if baked:
        studio.save()
        bpy.ops.windsea.bake()
    write(bpy, studio.folder / "sea.abc", vcolors=True)
    obj = read(bpy, studio.folder / "sea.abc")
    studio.scene.render.fps = 1
    for frame in (1, 4):
        mesh = studio.evaluated(obj, frame).data
        found = [corner.color[0] for corner in mesh.color_attributes["foam_colour"].data]
        i, j = np.rint([mesh.vertices[loop.vertex_index].co[:2] for loop in mesh.loops]).astype(int).T // 10 % 16
        foam = Sea(**settings).foam(frame)
        assert foam.max() > 0.5
        np.testing.assert_allclose(found, foam[j, i], atol=0.005)  # half a step of 8-bit sRGB, at its coarsest


@pytest.fixture
def plain(bpy, studio):
    """A plain mesh of a looping, repeated and moved ocean, whose viewport is coarse. The ocean is gone."""
    ocean = studio.add(**SEA, repeat_x=2, viewport_resolution=4, copies="instances", loop=7.5)
    ocean.location.z, studio.scene.render.fps = 3, 2
    assert bpy.ops.windsea.make_plain_mesh(step=2, loop=True) == {"FINISHED"}
    assert (ocean.windsea.viewport_resolution, ocean.windsea.copies, studio.scene.frame_current) == (4, "instances", 1)
    bpy.data.objects.remove(ocean)
    studio.scene.frame_end = 16
    return bpy.context.object


@pytest.mark.parametrize("suffix", [".blend", ".glb", ".fbx"])
def test_a_plain_mesh_moves_as_the_sea_does_through_the_default_exporters(bpy, studio, plain, suffix):
    assert not plain.modifiers and len(plain.data.shape_keys.key_blocks) == 10
    frames = {frame: frame for frame in (1, 5, 6, 16)}
    if suffix != ".blend":
        write(bpy, studio.folder / f"sea{suffix}")
        plain = read(bpy, studio.folder / f"sea{suffix}")
        # glTF counts seconds, here of 24 frames. The FBX importer takes the file's rate.
        frames = {frame: 12 * frame if suffix == ".glb" else frame for frame in frames}

    def sea(frame):
        return tiles(studio, frame / 2, loop=7.5) + (0, 0, 3)

    for frame, expected in ((1, sea(1)), (5, sea(5)), (6, (sea(5) + sea(7)) / 2), (16, sea(1))):
        assert_same_points(studio, plain, frames[frame], expected)


def test_a_plain_meshs_gltf_passes_the_khronos_validator(bpy, studio, plain, root):
    if not (shutil.which("node") and (root / ".venv-node" / "node_modules" / "gltf-validator").exists()):
        pytest.skip("needs Node.js, and: npm install --prefix .venv-node gltf-validator")
    write(bpy, studio.folder / "sea.glb")
    command = ["node", "-e", VALIDATE, str(studio.folder / "sea.glb")]
    report = json.loads(subprocess.run(command, cwd=root / ".venv-node", capture_output=True, check=True).stdout)
    assert report["issues"]["numErrors"] == report["issues"]["numWarnings"] == 0, report["issues"]
    assert report["info"]["hasMorphTargets"] and report["info"]["animationCount"] == 1


def test_a_plain_mesh_that_cannot_be_made_says_why_and_adds_nothing(bpy, studio):
    studio.add()
    with pytest.raises(RuntimeError, match="does not loop"):
        bpy.ops.windsea.make_plain_mesh(loop=True)
    studio.scene.frame_end = 5000
    with pytest.raises(RuntimeError, match="raise the step"):
        bpy.ops.windsea.make_plain_mesh()
    assert len(bpy.data.meshes) == 1


def test_the_sidebar_lists_what_a_farm_needs(bpy, studio, sidebar):
    ocean = studio.add()
    bpy.ops.mesh.primitive_cube_add()
    bpy.ops.windsea.float()
    bpy.context.view_layer.objects.active = ocean
    assert all(step in sidebar() for step in ("Bake Ocean", "Bake to Keys: Cube", "Save the file"))
    studio.save()
    bpy.ops.windsea.bake()
    bpy.ops.windsea.bake_float()
    assert "Send //shot_windsea/Ocean with the file. Pack Resources leaves it out" in sidebar()
    assert "Bake Ocean" not in sidebar() and "Cube" not in sidebar()
