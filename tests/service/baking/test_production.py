"""Real processes, really killed."""

import json
import os
import random
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

from windsea.core import Settings, WindseaError
from windsea.service.baking.whole_bake import bake
from windsea.service.formats.exr import read_exr
from windsea.service.formats.frame_file import read_stamp
from windsea.service.jobs.job import Job

WINDOWS = sys.platform == "win32"
SEA = "--wind 16 --resolution 128 --maps displacement,foam --half"
FLAGS = f"{SEA} --frames 1-240"


# Windows sends Ctrl-C only to a whole console, so there the program raises the signal in itself when told to.
INTERRUPTIBLE = """
import os, runpy, signal, threading, time
def interrupt():
    while not os.path.exists("interrupt"):
        time.sleep(0.001)
    signal.raise_signal(signal.SIGINT)
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Thread(target=interrupt, daemon=True).start()
runpy.run_module("windsea", run_name="__main__")
"""


def start(flags, folder, program=("-m", "windsea"), **options):
    command = [sys.executable, *program, "bake", *flags.split(), "--out", folder]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.001)


def frames_in(folder):
    return sorted(folder.glob("*.exr"))


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    assert start(f"{FLAGS} --workers 1", folder).wait() == 0
    return {path.name: read_exr(path) for path in frames_in(folder)}


def assert_frames_are_whole(folder, unbroken):
    for path in frames_in(folder):
        np.testing.assert_array_equal(read_exr(path), unbroken[path.name])


def assert_complete(folder, unbroken):
    assert {path.name for path in folder.iterdir()} == {"bake.json", *unbroken}
    assert json.loads((folder / "bake.json").read_text())["job"]["frames"] == "1-240"
    assert_frames_are_whole(folder, unbroken)


def test_a_bake_killed_again_and_again_ends_with_the_same_pixels(tmp_path, unbroken):
    folder, rng = tmp_path / "my sea 海 ёж", random.Random(0)
    for files in (None, 0, 1, *sorted(rng.sample(range(2, 400), 9))):
        process = start(FLAGS, folder)
        wait_until(lambda files=files: folder.exists() if files is None else len(frames_in(folder)) > files)
        time.sleep(rng.uniform(0, 0.004))
        process.kill()
        process.communicate()
        assert all(read_stamp(path) for path in frames_in(folder))
    kept = {path: path.stat().st_mtime_ns for path in frames_in(folder)}
    assert start(FLAGS, folder).wait() == 0
    assert kept == {path: path.stat().st_mtime_ns for path in kept}
    assert_complete(folder, unbroken)


def test_ctrl_c_stops_cleanly(tmp_path, unbroken):
    folder = tmp_path / "sea"
    if WINDOWS:
        process = start(FLAGS, folder, program=("-c", INTERRUPTIBLE), cwd=tmp_path)
        wait_until(lambda: frames_in(folder))
        (tmp_path / "interrupt").touch()
    else:
        process = start(FLAGS, folder, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
        wait_until(lambda: frames_in(folder))
        process.send_signal(signal.SIGINT)
    err = process.communicate()[1]
    assert process.returncode == 130 and "interrupted" in err and "Traceback" not in err
    assert len(frames_in(folder)) < len(unbroken) and not list(folder.glob(".*"))
    assert_frames_are_whole(folder, unbroken)


def test_damaged_missing_and_misplaced_frames_are_redone_and_other_files_left(cli, tmp_path, unbroken):
    cli("bake", FLAGS, "--workers 3 --out", tmp_path)
    one, two, three, four, five = frames_in(tmp_path)[:5]
    one.unlink()
    two.write_bytes(two.read_bytes()[:-1])
    three.write_bytes(three.read_bytes()[:5000] + b"\xff\x00" + three.read_bytes()[5002:])
    four.write_bytes(five.read_bytes())
    mine = [tmp_path / name for name in (".displacement_0001.exr.part", "displacement_0001.exr.bak")]
    for path in mine:
        path.write_text("mine")
    assert "236 of the frames kept" in cli("bake", FLAGS, "--out", tmp_path)[1]
    for path in mine:
        path.unlink()
    assert_complete(tmp_path, unbroken)


@pytest.mark.parametrize("half", [False, True])
@pytest.mark.parametrize("short_by", [1, 100, 5000, 30_000])
def test_a_write_that_runs_out_of_room_never_leaves_a_frame(tmp_path, half, short_by):
    """The last bytes matter most: they are written on closing, where OpenEXR hides errors."""
    resource = pytest.importorskip("resource", reason="Windows cannot limit the size of a process's files")
    job = Job(settings=Settings(resolution=160), half=half)
    room = bake(job, tmp_path / "whole").bytes - short_by
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        with pytest.raises(WindseaError, match=r"cannot write .*height_0001.exr.*resume"):
            bake(job, tmp_path / "full")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert [path.name for path in (tmp_path / "full").iterdir()] == ["bake.json"]


@pytest.mark.skipif(sys.platform != "linux", reason="a small disk of its own is mounted only on Linux")
def test_a_disk_that_fills_up_stops_the_bake_which_then_resumes(tmp_path, unbroken):
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=40m", "tmpfs", tmp_path], capture_output=True).returncode:
        pytest.skip("a small disk of its own needs root")
    try:
        process = start(FLAGS, tmp_path / "sea")
        wait_until(lambda: frames_in(tmp_path / "sea"))
        with pytest.raises(OSError, match="No space"):
            (tmp_path / "hog").write_bytes(bytes(40 * 2**20))
        err = process.communicate()[1]
        assert process.returncode == 1 and "cannot write" in err and "Traceback" not in err
        assert_frames_are_whole(tmp_path / "sea", unbroken)
        (tmp_path / "hog").unlink()
        assert start(FLAGS, tmp_path / "sea").wait() == 0
        assert_complete(tmp_path / "sea", unbroken)
    finally:
        subprocess.run(["umount", "--lazy", tmp_path], check=True)


def test_a_local_worker_that_dies_fails_the_bake_and_loses_nothing(cli, tmp_path, unbroken, monkeypatch):
    at = Job.at

    def dying(job, frame):
        if frame == 30:
            raise MemoryError
        return at(job, frame)

    with monkeypatch.context() as patch:
        patch.setattr(Job, "at", dying)
        status, _, err = cli("bake", FLAGS, "--out", tmp_path)
    assert status == 1 and "out of memory" in err
    assert cli("bake", FLAGS, "--out", tmp_path)[0] == 0
    assert_complete(tmp_path, unbroken)


@pytest.mark.parametrize("place", ["tmp_path", "share"])
def test_processes_share_a_folder_at_the_same_time(request, unbroken, place):
    folder, parts = request.getfixturevalue(place) / "farm", ("1-60", "61-120", "100-200", "181-240")
    processes = [start(f"{SEA} --frames {frames}", folder) for frames in parts]
    errors = [process.communicate()[1] for process in processes]
    assert [process.returncode for process in processes] == [0] * 4, errors
    assert_complete(folder, unbroken)


def test_an_overwrite_stops_the_process_that_still_bakes_into_the_folder(cli, tmp_path):
    older = start(f"{SEA} --frames 1-20000 --resolution 16", tmp_path)  # far more than it will have time for
    try:
        wait_until(lambda: len(frames_in(tmp_path)) > 10)
        assert cli("bake", SEA, "--seed 3 --frames 1-3,19999 --overwrite --out", tmp_path)[0] == 0
        err = older.communicate(timeout=60)[1]
    finally:
        older.kill()
    assert older.returncode == 2 and "another bake took over" in err and "Traceback" not in err
    assert len(list(tmp_path.iterdir())) == 9
    assert cli("verify", tmp_path)[0] == 0


def test_a_lock_left_by_a_killed_process_is_broken(cli, tmp_path, monkeypatch, litter):
    monkeypatch.setattr("windsea.service.storage.locks._STALE_LOCK_SECONDS", 0.1)
    (tmp_path / ".windsea-lock").mkdir()
    litter(tmp_path / ".windsea-lock")
    assert cli("bake --resolution 8 --out", tmp_path)[0] == 0


@pytest.fixture
def cluster():
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as made:
        yield made


def test_a_dask_cluster_gives_the_same_pixels_though_a_worker_is_killed(cluster, tmp_path, unbroken):
    process = start(f"{FLAGS} --scheduler {cluster.scheduler_address}", "sea", cwd=tmp_path)
    wait_until(lambda: len(frames_in(tmp_path / "sea")) > 40)
    os.kill(cluster.workers[0].pid, signal.SIGTERM if WINDOWS else signal.SIGKILL)
    assert len(frames_in(tmp_path / "sea")) < len(unbroken)
    assert process.wait(timeout=120) == 0
    assert_complete(tmp_path / "sea", unbroken)


@pytest.mark.parametrize("flags", ["--scheduler nonsense://127.0.0.1:1", "--scheduler tcp://127.0.0.1:1 --workers 2"])
def test_a_bad_scheduler_is_refused_before_any_file_is_made(cli, tmp_path, flags):
    pytest.importorskip("distributed", reason="the dask extra is not installed")
    status, _, err = cli("bake", flags, "--out", tmp_path / "sea")
    assert status == 2 and "scheduler" in err and not list(tmp_path.iterdir())
