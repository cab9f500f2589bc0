"""Files that another program has open. On Windows they really are held; elsewhere the refusals are imitated."""

import errno
import io
import os
import pickle
import stat
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest

from windsea.core import WindseaError
from windsea.service.baking import folder
from windsea.service.baking.folder import delete_bake
from windsea.service.formats.exr import write_exr
from windsea.service.storage import held_files

OLD = "bake --resolution 8 --frames 1-5"
NEW = "bake --resolution 8 --frames 4-6 --seed 3 --overwrite"


def contents(place):
    return {path.name: path.is_file() and path.read_bytes() for path in place.iterdir()}


@contextmanager
def held(path, readable=True):
    """As a viewer holds a file; or, if it is not `readable`, as a virus scanner does."""
    if sys.platform == "win32":
        import _winapi

        share_read = 1
        handle = _winapi.CreateFile(
            str(path), _winapi.GENERIC_READ, share_read * readable, 0, _winapi.OPEN_EXISTING, 0, 0
        )
        try:
            yield
        finally:
            _winapi.CloseHandle(handle)
        return

    def refusing(function):
        def call(*arguments, **named):
            if str(path) in map(str, arguments):
                raise OSError(errno.EBUSY, "Device or resource busy")  # as from a mounted Windows share
            return function(*arguments, **named)

        return call

    with pytest.MonkeyPatch.context() as patch:
        for module, name in [(os, "replace"), (os, "unlink")] + [(io, "open")] * (not readable):
            patch.setattr(module, name, refusing(getattr(module, name)))
        yield


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The waits that were asked for. None of them takes any time."""
    asked = []
    monkeypatch.setattr(held_files, "sleep", asked.append)
    return asked


@pytest.fixture
def hold_briefly(monkeypatch, pauses):
    """Holds a file until it has been waited for three times."""

    def hold(path, readable=True):
        pauses.clear()
        holder = held(path, readable)
        holder.__enter__()

        def pause(seconds):
            pauses.append(seconds)
            if len(pauses) == 3:
                holder.__exit__(None, None, None)

        monkeypatch.setattr(held_files, "sleep", pause)

    return hold


@pytest.fixture
def sea(cli, tmp_path):
    """An old bake, beside a stranger's file that has the name of a new frame."""
    assert cli(OLD, "--out", tmp_path)[0] == 0
    (tmp_path / "height_0006.exr").write_text("mine")
    return tmp_path


EVERY_KIND = ["height_0001.exr", "height_0005.exr", "height_0006.exr", "bake.json"]


@pytest.mark.parametrize("readable", [True, False])
@pytest.mark.parametrize("name", EVERY_KIND)
def test_an_overwrite_waits_for_a_file_that_is_held_briefly(cli, sea, hold_briefly, pauses, name, readable):
    hold_briefly(sea / name, readable)
    assert cli(NEW, "--out", sea)[0] == 0
    assert len(pauses) >= 3
    assert contents(sea).keys() == {"bake.json", "height_0004.exr", "height_0005.exr", "height_0006.exr"}
    assert cli("verify", sea)[0] == 0


@pytest.mark.parametrize("readable", [True, False])
@pytest.mark.parametrize("name", EVERY_KIND)
def test_an_overwrite_that_meets_a_held_file_names_it_and_changes_nothing(cli, sea, name, readable):
    before = contents(sea)
    with held(sea / name, readable):
        status, out, err = cli(NEW, "--out", sea)
    assert (status, out, err.count("\n")) == (1, "", 1)
    assert f"{name} is open in another program" in err and "Nothing was changed" in err
    assert contents(sea) == before
    assert cli(NEW, "--out", sea)[0] == 0


@pytest.mark.parametrize("name", ["height_0003.exr", "bake.json"])
def test_freeing_deletes_all_of_a_bake_or_none(sea, pauses, name):
    before = contents(sea)
    with held(sea / name), pytest.raises(WindseaError, match=f"{name} is open in another .* Nothing was deleted"):
        delete_bake(sea)
    assert sum(pauses) == pytest.approx(2, abs=0.05)
    assert contents(sea) == before
    delete_bake(sea)
    assert contents(sea) == {"height_0006.exr": b"mine"}


def test_a_damaged_frame_that_stays_held_stops_the_bake_which_then_resumes(cli, sea):
    before = contents(sea)
    (sea / "height_0002.exr").write_text("damaged")
    with held(sea / "height_0002.exr"):
        status, _, err = cli(OLD, "--out", sea)
    assert status == 1 and "height_0002.exr: it is open in another program" in err and "resume" in err
    assert contents(sea).keys() == before.keys()
    assert "4 of the frames kept" in cli(OLD, "--out", sea)[1]
    assert cli("verify", sea)[0] == 0


def test_an_intact_frame_that_a_viewer_holds_hinders_nothing(cli, sea, pauses):
    with held(sea / "height_0002.exr"):
        assert "5 of the frames kept" in cli(OLD, "--out", sea)[1]
        assert cli("verify", sea)[0] == 0
    assert not pauses


def test_a_frame_that_is_being_scanned_is_not_taken_for_damaged(cli, sea, hold_briefly):
    with held(sea / "height_0002.exr", readable=False):
        status, out, err = cli("verify", sea)
    assert status == 1 and "height_0002.exr is open in another program" in err and "damaged" not in out
    hold_briefly(sea / "height_0002.exr", readable=False)
    assert "5 of the frames kept" in cli(OLD, "--out", sea)[1]


@pytest.mark.parametrize("readable", [True, False])
def test_a_new_frame_waits_for_a_scanner_that_opens_its_draft(
    cli, tmp_path, monkeypatch, hold_briefly, pauses, readable
):
    def write_and_scan(draft, *more):
        write_exr(draft, *more)
        hold_briefly(draft, readable)

    monkeypatch.setattr("windsea.service.formats.frame_file.write_exr", write_and_scan)
    assert cli("bake --resolution 8 --out", tmp_path)[0] == 0
    assert len(pauses) == 3 and contents(tmp_path).keys() == {"bake.json", "height_0001.exr"}


def test_an_overwrite_that_is_interrupted_puts_the_old_bake_back(cli, sea, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    before = contents(sea)
    monkeypatch.setattr(folder, "write_record", interrupt)
    assert cli(NEW, "--out", sea)[0] == 130
    assert contents(sea) == before


def test_what_a_killed_overwrite_left_is_cleared_by_the_next_bake(cli, sea):
    before = contents(sea).keys()
    (sea / ".windsea-old-0123abcd").mkdir()
    (sea / "height_0001.exr").rename(sea / ".windsea-old-0123abcd" / "height_0001.exr")
    assert cli(OLD, "--out", sea)[0] == 0
    assert contents(sea).keys() == before


def test_an_overwrite_makes_its_own_room_on_a_full_disk(cli, sea, monkeypatch):
    write_record = folder.write_record

    def needs_room(place, record):
        if list(Path(place).rglob("height_0001.exr")):
            raise OSError(errno.ENOSPC, "No space left on device")
        write_record(place, record)

    monkeypatch.setattr(folder, "write_record", needs_room)
    assert cli(NEW, "--out", sea)[0] == 0
    assert cli("verify", sea)[0] == 0


def test_read_only_frames_leave_nothing_hidden_behind(cli, sea):
    (sea / "height_0001.exr").chmod(stat.S_IREAD)
    assert cli(NEW, "--out", sea)[0] == 0
    assert len(contents(sea)) == 4


def test_the_error_survives_the_journey_from_a_clusters_worker(tmp_path):
    error = held_files.FileHeldError(tmp_path / "bake.json")
    assert str(pickle.loads(pickle.dumps(error))) == str(error)
