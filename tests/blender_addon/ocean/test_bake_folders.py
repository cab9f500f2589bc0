import sys

import numpy as np
import pytest

from windsea.core import Sea


def assert_plays(studio, ocean, **settings):
    """The live sea would differ, since the wind has changed since the bake."""
    studio.assert_shows(studio.set(ocean, wind=3), Sea(resolution=16, **settings), 2)


def reopened(bpy, blend):
    bpy.ops.wm.open_mainfile(filepath=str(blend))
    return bpy.data.objects["Ocean"]


@pytest.mark.parametrize("saved", [False, True])
def test_a_bake_on_a_share_plays_with_and_without_the_add_on_and_is_freed(bpy, studio, share, saved):
    ocean = studio.add(bake_folder=str(share / "maps"))
    live = studio.vertices(ocean, 2)
    if saved:
        studio.save()
    bpy.ops.windsea.bake()
    assert ocean.windsea.baked == str(share / "maps")
    assert_plays(studio, ocean)
    blend = studio.save()
    np.testing.assert_allclose(studio.vertices_without_addon(blend, "Ocean", [2])[0], live, atol=1e-3)
    assert_plays(studio, reopened(bpy, blend))
    bpy.context.view_layer.objects.active = bpy.data.objects["Ocean"]
    bpy.ops.windsea.free_bake()
    assert (share / "maps").exists() != saved  # only the file that made a bake deletes it


def test_a_file_saved_from_a_share_to_a_disk_keeps_playing_the_bake_on_the_share(bpy, studio, share):
    ocean = studio.add()
    studio.save(share / "shot.blend")
    bpy.ops.windsea.bake()
    assert ocean.windsea.baked == "//shot_windsea/Ocean"
    ocean = reopened(bpy, studio.save("local.blend"))
    assert_plays(studio, ocean)
    assert ocean.windsea.baked == str(share / "shot_windsea" / "Ocean")


def test_a_share_that_an_older_file_stored_with_slashes_plays_again(bpy, studio, share, cli):
    cli("bake --resolution 16 --frames 1-4 --maps displacement --out", share)
    ocean = studio.add()
    blend = studio.save()
    studio.set(ocean, baked=share.as_posix(), baked_by="shot.blend", wind=3)
    studio.assert_shows(ocean, Sea(wind=3, resolution=16), 2)  # nothing says that this is a server
    studio.set(ocean, bake_folder=str(share))
    studio.save()
    ocean = reopened(bpy, blend)
    assert_plays(studio, ocean)
    assert (ocean.windsea.baked, ocean.windsea.baked_by) == (str(share), "shot.blend")


def test_a_bake_beside_the_file_is_never_taken_for_a_share(bpy, studio, share, cli, tmp_path):
    cli("bake --resolution 16 --frames 1-4 --maps displacement --wind 5 --out", share)
    cli("bake --resolution 16 --frames 1-4 --maps displacement --out", tmp_path / share.as_posix().lstrip("/"))
    ocean = studio.add(bake_folder=str(share))
    studio.save()
    assert_plays(studio, studio.set(ocean, baked=share.as_posix()))


def test_an_absent_drive_gets_a_message_when_baking_and_when_playing(bpy, studio, sidebar, absent_drive):
    ocean = studio.add(bake_folder=f"{absent_drive}\\maps")
    with pytest.raises(RuntimeError, match=f"there is no drive {absent_drive}"):
        bpy.ops.windsea.bake()
    studio.assert_shows(studio.set(ocean, baked=f"{absent_drive}/maps"), Sea(resolution=16), 2)
    assert "bake.json" in sidebar()
    assert bpy.ops.windsea.free_bake() == {"FINISHED"}


@pytest.mark.skipif(sys.platform == "win32", reason="these paths are at home on Windows")
@pytest.mark.parametrize("chosen", [r"C:\bakes", "D:/bakes", r"\\nas\share\bakes"])
def test_a_windows_folder_is_refused_on_other_systems(bpy, studio, tmp_path, monkeypatch, chosen):
    monkeypatch.chdir(tmp_path)
    studio.add(bake_folder=chosen)
    with pytest.raises(RuntimeError, match="is a Windows path"):
        bpy.ops.windsea.bake()
    assert not any(tmp_path.iterdir())


def test_a_relative_folder_chosen_on_windows_is_the_same_folder_everywhere(bpy, studio, tmp_path):
    ocean = studio.add(bake_folder="//cache\\sea\\")
    studio.save()
    bpy.ops.windsea.bake()
    assert (tmp_path / "cache" / "sea" / "bake.json").exists()
    assert_plays(studio, ocean)


@pytest.mark.parametrize(
    ("name", "folder"),
    [("Aux", "Aux_"), ("CON", "CON_"), ("nul", "nul_"), ("COM¹", "COM¹_"), ("lpt9", "lpt9_"), ("a:b?. ", "a_b___")],
)
def test_an_ocean_of_any_name_bakes_into_a_folder_that_windows_can_hold(bpy, studio, name, folder):
    ocean = studio.add()
    ocean.name = name
    studio.save()
    bpy.ops.windsea.bake()
    assert ocean.windsea.baked == f"//shot_windsea/{folder}"
    assert_plays(studio, ocean)


def test_stray_files_change_neither_the_choice_of_a_folder_nor_its_freeing(bpy, studio, tmp_path, litter):
    folder = tmp_path / "shot_windsea" / "Ocean"
    folder.mkdir(parents=True)
    litter(folder)
    ocean = studio.add()
    studio.save()
    bpy.ops.windsea.bake()
    assert ocean.windsea.baked == "//shot_windsea/Ocean"
    litter(folder)
    assert_plays(studio, ocean)
    bpy.ops.windsea.free_bake()
    assert not folder.exists()


def test_a_file_saved_into_its_bakes_folder_keeps_playing(bpy, studio, tmp_path):
    studio.add()
    studio.save()
    bpy.ops.windsea.bake()
    assert_plays(studio, reopened(bpy, studio.save("shot_windsea/Ocean/inside.blend")))


def test_a_bake_that_another_ocean_plays_under_another_path_is_not_deleted(bpy, studio, tmp_path):
    first = studio.add()
    studio.save()
    bpy.ops.windsea.bake()
    other_path = tmp_path / "SHOT_WINDSEA"
    if not other_path.exists():
        other_path.symlink_to(tmp_path / "shot_windsea")
    second = studio.add()
    bpy.ops.windsea.load_bake(filepath=str(other_path / "Ocean" / "bake.json"))
    bpy.context.view_layer.objects.active = first
    bpy.ops.windsea.free_bake()
    assert_plays(studio, second)
