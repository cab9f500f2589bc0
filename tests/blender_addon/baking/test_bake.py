import shutil
import time

import numpy as np
import pytest

from windsea.core import Sea
from windsea.service.formats.exr import read_exr


def test_live_baked_and_command_line_vertices_agree(bpy, studio, cli, tmp_path):
    ocean = studio.add(wind=12.3, direction=40, seed=2, resolution=32)
    live = [studio.vertices(ocean, frame) for frame in (1, 4)]
    studio.save()
    assert bpy.ops.windsea.bake() == {"FINISHED"}
    assert ocean.windsea.baked == "//shot_windsea/Ocean"
    cli(
        "bake --wind 12.3 --direction 40 --seed 2 --resolution 32 --frames 1-4 --maps displacement --out",
        tmp_path / "sh",
    )
    for frame, expected in zip((1, 4), live, strict=True):
        shell = studio.tile(read_exr(tmp_path / "sh" / f"displacement_000{frame}.exr"), Sea(wind=12.3).size)
        np.testing.assert_allclose(studio.vertices(ocean, frame), expected, atol=1e-3)
        np.testing.assert_allclose(shell, expected, atol=1e-3)


@pytest.mark.parametrize("applied", [False, True])
def test_a_moved_baked_file_plays_keys_and_drivers_without_the_add_on(bpy, studio, tmp_path, applied):
    if applied:
        bpy.ops.mesh.primitive_grid_add(size=200)
        bpy.ops.windsea.apply()
    ocean = studio.set(bpy.context.object, resolution=16) if applied else studio.add()
    studio.key(ocean, "wind", {1: 5, 4: 11})
    studio.key(ocean, "time_scale", {1: 1, 4: 6})
    ocean.driver_add("windsea.choppiness").driver.expression = "frame / 4"
    live = [studio.vertices(ocean, frame) for frame in range(1, 5)]
    (tmp_path / "here").mkdir()
    studio.save("here/shot.blend")
    bpy.ops.windsea.bake()
    studio.scene.frame_set(90)  # outside the bake, where the live sea stands in
    studio.save("here/shot.blend")
    shutil.move(tmp_path / "here", tmp_path / "färm 海")
    played = studio.vertices_without_addon(tmp_path / "färm 海" / "shot.blend", ocean.name, range(1, 5))
    np.testing.assert_allclose(played, live, atol=1e-3)


def wait_for(background):
    deadline = time.monotonic() + 60
    while background.poll():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def test_a_background_bake_reports_progress_and_attaches_itself(bpy, studio, sidebar):
    from windsea.blender_addon.baking import background

    ocean = studio.add()
    studio.key(ocean, "depth", {1: 0, 4: 9})
    studio.save()
    background.start(ocean, studio.scene)
    run = background.run_of(ocean)
    assert "Cancel" in sidebar()
    wait_for(background)
    assert run.progress == (4, 4)
    assert "Playing" in sidebar() and "out of date" not in sidebar()


def test_a_cancelled_bake_leaves_the_ocean_live_and_a_failed_one_says_why(bpy, studio, sidebar, tmp_path):
    from windsea.blender_addon.baking import background

    ocean = studio.add(bake_folder=str(tmp_path / "maps"))
    studio.scene.frame_end = 50_000
    background.start(ocean, studio.scene)
    while not (tmp_path / "maps" / "foam_0002.exr").exists():
        assert background.poll()
        time.sleep(0.02)
    bpy.ops.windsea.cancel_bake()
    assert not ocean.windsea.baked and background.poll() is None
    assert "Partial bake" in sidebar() and "Resume 1-50000" in sidebar()
    studio.scene.frame_end = 4
    background.start(studio.add(wind=3, bake_folder=str(tmp_path / "maps")), studio.scene)
    wait_for(background)
    assert "holds another bake" in sidebar() and "Partial" not in sidebar()
    bpy.context.view_layer.objects.active = ocean
    bpy.ops.windsea.free_bake()
    assert not (tmp_path / "maps").exists()


def test_an_unsaved_file_gets_a_message(bpy, studio, sidebar):
    studio.add()
    assert "Save the .blend file first" in sidebar()
    with pytest.raises(RuntimeError, match=r"Save the \.blend file first"):
        bpy.ops.windsea.bake()


@pytest.fixture
def baked(bpy, studio):
    ocean = studio.add()
    studio.save()
    bpy.ops.windsea.bake()
    return ocean


@pytest.mark.parametrize("fault", ["missing", "damaged"])
def test_a_lost_frame_gets_a_message_and_the_live_sea(bpy, studio, sidebar, baked, tmp_path, fault):
    file = tmp_path / "shot_windsea" / "Ocean" / "displacement_0003.exr"
    file.unlink() if fault == "missing" else file.write_bytes(file.read_bytes()[:-50])
    studio.assert_shows(baked, Sea(resolution=16), 3)
    assert f"isplacement_0003.exr is {fault}" in sidebar()
    studio.assert_shows(baked, Sea(resolution=16), 2)
    assert fault not in sidebar()
    bpy.ops.windsea.bake()
    studio.assert_shows(baked, Sea(resolution=16), 3)
    assert fault not in sidebar()


def test_a_bake_shows_when_it_is_out_of_date_and_baking_again_mends_it(bpy, studio, sidebar, baked):
    assert "out of date" not in sidebar()
    studio.set(baked, wind=5)
    assert "out of date: Wind" in sidebar()
    studio.assert_shows(baked, Sea(resolution=16), 1)
    bpy.ops.windsea.bake()
    assert "out of date" not in sidebar()
    studio.assert_shows(baked, Sea(wind=5, resolution=16), 1)
    studio.key(baked, "direction", {4: 90, 1: 0})
    assert "out of date: Direction" in sidebar()
    studio.scene.frame_end = 9
    assert "out of date: Frame Range" in sidebar()


def test_freeing_deletes_only_the_oceans_own_unshared_bake(bpy, studio, baked, tmp_path):
    folder = tmp_path / "shot_windsea" / "Ocean"
    (folder / "notes.txt").write_text("mine")
    bpy.ops.object.duplicate()
    bpy.ops.windsea.free_bake()
    assert len(list(folder.iterdir())) > 8
    bpy.context.view_layer.objects.active = baked
    bpy.ops.windsea.free_bake()
    assert [path.name for path in folder.iterdir()] == ["notes.txt"]
    studio.assert_shows(studio.set(baked, wind=6), Sea(wind=6, resolution=16), 50)
    assert not studio.orphans()


def test_a_height_bake_from_a_shell_loads_and_is_never_deleted(bpy, studio, sidebar, cli, tmp_path):
    cli("bake --wind 6 --resolution 24 --frames 1-4 --out", tmp_path / "sh")
    ocean = studio.add()
    bpy.ops.windsea.load_bake(filepath=str(tmp_path / "sh" / "bake.json"))
    assert (ocean.windsea.wind, ocean.windsea.resolution) == (6, 24)
    studio.assert_shows(ocean, Sea(wind=6, resolution=24, choppiness=0), 3)
    assert "out of date" not in sidebar()
    bpy.ops.windsea.free_bake()
    assert len(list((tmp_path / "sh").iterdir())) == 5


def test_an_exported_job_and_the_object_flag_bake_the_keyed_sea(bpy, studio, cli, tmp_path):
    from windsea.blender_addon import command

    ocean = studio.add(size=200)
    studio.key(ocean, "wind", {1: 5, 4: 11})
    bpy.ops.windsea.export_job(filepath=str(tmp_path / "job.toml"))
    assert cli("bake", tmp_path / "job.toml", "--out", tmp_path / "a")[0] == 0
    assert command.main(["bake", "--object", "Ocean", "--out", str(tmp_path / "b")]) == 0
    for folder in "ab":
        baked = studio.tile(read_exr(tmp_path / folder / "displacement_0002.exr"), 200)
        np.testing.assert_allclose(baked, studio.vertices(ocean, 2), atol=1e-3)
    assert command.main(["bake", "--object", "Oceen", "--out", str(tmp_path / "c")]) == 2


def test_a_file_saved_elsewhere_keeps_playing_its_bake_and_never_overwrites_it(bpy, studio, sidebar, baked, tmp_path):
    original = (tmp_path / "shot_windsea" / "Ocean" / "bake.json").read_text()
    (tmp_path / "later").mkdir()
    studio.save()
    for name in ("second.blend", "later/third.blend"):
        bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "shot.blend"))
        bpy.ops.wm.open_mainfile(filepath=str(studio.save(name)))
        ocean = studio.set(bpy.data.objects["Ocean"], wind=5)
        studio.assert_shows(ocean, Sea(resolution=16), 2)
        bpy.ops.windsea.bake()
        studio.assert_shows(ocean, Sea(wind=5, resolution=16), 2)
    assert (tmp_path / "shot_windsea" / "Ocean" / "bake.json").read_text() == original
