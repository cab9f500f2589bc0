import shutil

import pytest

from windsea.core import Sea
from windsea.service.baking import frame_baker

PARTIAL = "Partial bake: 2 of 4 frames"


@pytest.fixture
def fail_bake(bpy, monkeypatch):
    """Bakes on a disk that fills after the second frame."""
    write = frame_baker.write_frame_file

    def write_two_frames(folder, stamp, *more):
        if stamp.name[-8:-4] > "0002":
            raise OSError("No space left on device")
        write(folder, stamp, *more)

    def bake():
        with monkeypatch.context() as patch, pytest.raises(RuntimeError, match="No space left"):
            patch.setattr(frame_baker, "write_frame_file", write_two_frames)
            bpy.ops.windsea.bake()

    return bake


@pytest.fixture
def folder(studio, tmp_path, fail_bake):
    """Holds a partial bake, of a file that was last saved before it began."""
    studio.add()
    studio.save()
    fail_bake()
    return tmp_path / "shot_windsea" / "Ocean"


def test_a_partial_bake_shows_in_a_moved_file_that_never_heard_of_it_and_resumes(bpy, studio, sidebar, folder):
    moved = studio.folder / "moved"
    moved.mkdir()
    for name in ("shot.blend", "shot_windsea"):
        shutil.move(studio.folder / name, moved)
    bpy.ops.wm.open_mainfile(filepath=str(moved / "shot.blend"))
    assert PARTIAL in sidebar() and "Resume 1-4" in sidebar()
    first = moved / "shot_windsea" / "Ocean" / "foam_0001.exr"
    written = first.stat().st_mtime_ns
    bpy.ops.windsea.bake()
    assert first.stat().st_mtime_ns == written and len(list(first.parent.iterdir())) == 4 * 3 + 1
    assert "Partial" not in sidebar() and "Playing" in sidebar()


def test_a_renamed_ocean_frees_its_partial_bake_and_nothing_else(bpy, sidebar, folder):
    (folder / "notes.txt").write_text("mine")
    bpy.context.object.name = "Bay"
    assert PARTIAL in sidebar()
    bpy.ops.windsea.free_bake()
    assert [path.name for path in folder.iterdir()] == ["notes.txt"] and "Partial" not in sidebar()


def test_a_changed_sea_replaces_its_partial_bake(bpy, studio, sidebar, folder):
    ocean = studio.set(bpy.context.object, wind=5)
    assert "starts anew, after a change to Wind" in sidebar() and "Resume" not in sidebar()
    bpy.ops.windsea.bake()
    assert list(folder.parent.iterdir()) == [folder]
    studio.assert_shows(studio.set(ocean, wind=9), Sea(wind=5, resolution=16), 1)


def test_resuming_is_not_promised_once_the_fitted_size_is_given_as_a_number(bpy, sidebar, folder):
    bpy.ops.windsea.give_number(setting="size")
    assert "after a change to Tile Size" in sidebar() and "Resume" not in sidebar()


@pytest.mark.parametrize("other", ["duplicate", "file"])
def test_a_partial_bake_is_not_that_of_a_duplicate_or_of_another_file(bpy, studio, sidebar, folder, other):
    bpy.ops.object.duplicate() if other == "duplicate" else studio.save("second.blend")
    assert "Partial" not in sidebar() and not bpy.ops.windsea.free_bake.poll()


def test_frames_added_to_a_bake_from_a_shell_never_make_it_the_oceans(bpy, studio, sidebar, cli, fail_bake, tmp_path):
    cli("bake --resolution 16 --frames 1 --maps displacement,normal,foam --out", tmp_path / "sh")
    studio.add(bake_folder=str(tmp_path / "sh"))
    fail_bake()
    assert PARTIAL in sidebar()
    bpy.ops.windsea.free_bake()
    assert len(list((tmp_path / "sh").iterdir())) == 2 * 3 + 1 and "Partial" not in sidebar()


def test_a_partial_bake_that_another_ocean_plays_is_not_deleted(bpy, studio, folder):
    first = bpy.context.object
    studio.add()
    bpy.ops.windsea.load_bake(filepath=str(folder / "bake.json"))
    bpy.context.view_layer.objects.active = first
    bpy.ops.windsea.free_bake()
    assert len(list(folder.glob("*.exr"))) == 2 * 3


@pytest.mark.parametrize("elsewhere", [False, True])
def test_a_second_bake_that_fails_is_freed_with_or_without_the_first(bpy, studio, sidebar, fail_bake, elsewhere):
    ocean = studio.add()
    studio.save()
    bpy.ops.windsea.bake()
    studio.set(ocean, wind=5, bake_folder="//second" if elsewhere else "")
    fail_bake()
    assert PARTIAL in sidebar() and ("Free Partial Bake" in sidebar()) == elsewhere
    bpy.ops.windsea.free_bake(only_partial=elsewhere)
    assert not (studio.folder / "second").exists()
    assert (studio.folder / "shot_windsea" / "Ocean").exists() == bool(ocean.windsea.baked) == elsewhere


def test_a_bake_that_is_refused_leaves_no_trace(bpy, studio, tmp_path, monkeypatch):
    studio.add(bake_folder=str(tmp_path / "maps"))
    monkeypatch.setattr(shutil, "disk_usage", lambda path, usage=shutil.disk_usage: usage(path)._replace(free=0))
    with pytest.raises(RuntimeError, match="of disk"):
        bpy.ops.windsea.bake()
    assert not (tmp_path / "maps").exists()
