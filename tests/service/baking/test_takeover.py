"""An overwrite that arrives while an older bake runs. Each test stops one of them at the worst moment."""

import os
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from windsea.core import Settings, WindseaError
from windsea.service.baking import folder
from windsea.service.baking.folder import delete_bake
from windsea.service.baking.whole_bake import bake
from windsea.service.jobs.bake_record import read_record
from windsea.service.jobs.job import Job
from windsea.service.reports.verification import verify_bake
from windsea.service.storage import locks

OLD = Job(settings=Settings(resolution=8), frames="1-40")
NEW = Job(settings=Settings(resolution=8, seed=3), frames="3-4,39-40")
TAKEN_OVER = "another bake took over the out folder .* so this one has stopped"


def assert_holds_only(place, job, *more):
    assert read_record(place).job == job
    assert {path.name for path in place.iterdir()} == {"bake.json", *job.all_file_names(), *more}
    assert verify_bake(place).passed


class Gate:
    """Stops the first thread that reaches it, until it is opened."""

    def __init__(self):
        self.reached, self.opened = threading.Event(), threading.Event()

    def stop_here(self):
        if not self.reached.is_set():
            self.reached.set()
            assert self.opened.wait(60)


def gate_at_naming(monkeypatch, name):
    """A gate just before a draft becomes the file `name`, when its bake has last looked at the record."""
    gate, replace = Gate(), os.replace

    def gated(source, target):
        if Path(target).name == name and str(source).endswith("-part"):
            gate.stop_here()
        replace(source, target)

    monkeypatch.setattr(os, "replace", gated)
    return gate


def gate_at_frame(monkeypatch, number):
    """A gate before the old bake computes a frame."""
    gate, at = Gate(), Job.at

    def gated(job, frame):
        if (job, frame) == (OLD, number):
            gate.stop_here()
        return at(job, frame)

    monkeypatch.setattr(Job, "at", gated)
    return gate


@pytest.fixture(params=["one worker", "three workers", "dask"])
def route(request):
    """The arguments of a bake. The cluster's workers are threads of this process, so gates stop them too."""
    if request.param != "dask":
        yield {"workers": 1 if request.param == "one worker" else 3}
        return
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    options = {"processes": False, "protocol": "tcp", "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **options) as cluster:
        yield {"scheduler": cluster.scheduler_address}


def interrupted(gate, old_bake, interruption):
    """Run `interruption` while the old bake waits at the gate, and return how the old bake then ends."""
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(old_bake)
        try:
            assert gate.reached.wait(60)
            interruption()
        finally:
            gate.opened.set()
        return running.result()


@pytest.mark.parametrize("moment", ["computing", "naming a file of both", "naming a file of its own"])
def test_the_older_bake_stops_and_says_why_and_the_newer_verifies(tmp_path, monkeypatch, route, moment):
    name = "height_0003.exr" if moment == "naming a file of both" else "height_0005.exr"
    gate = gate_at_frame(monkeypatch, 3) if moment == "computing" else gate_at_naming(monkeypatch, name)
    with pytest.raises(WindseaError, match=TAKEN_OVER):
        interrupted(gate, lambda: bake(OLD, tmp_path, **route), lambda: bake(NEW, tmp_path, overwrite=True))
    assert_holds_only(tmp_path, NEW)


def test_frames_that_arrive_during_the_overwrite_go_too(tmp_path, monkeypatch):
    old_gate, new_gate = gate_at_frame(monkeypatch, 3), gate_at_frame(monkeypatch, 9)
    write_record = folder.write_record

    def after_more_old_frames(place, record):
        if record.job == NEW:
            old_gate.opened.set()
            assert new_gate.reached.wait(60)
        write_record(place, record)

    def overwrite():
        bake(NEW, tmp_path, overwrite=True)
        new_gate.opened.set()

    monkeypatch.setattr(folder, "write_record", after_more_old_frames)
    with pytest.raises(WindseaError, match=TAKEN_OVER):
        interrupted(old_gate, lambda: bake(OLD, tmp_path, workers=1), overwrite)
    assert_holds_only(tmp_path, NEW)


def test_an_older_bake_does_not_replace_the_newer_ones_lattice(tmp_path, monkeypatch):
    old, new = (Job(settings=Settings(lattice="fibonacci", points=points)) for points in (100, 400))
    gate = gate_at_naming(monkeypatch, "lattice.ply")
    with pytest.raises(WindseaError, match=TAKEN_OVER):
        interrupted(gate, lambda: bake(old, tmp_path), lambda: bake(new, tmp_path, overwrite=True))
    assert_holds_only(tmp_path, new, "lattice.ply")


def test_a_bake_stops_though_its_own_sea_has_come_back_without_its_frames(tmp_path, monkeypatch):
    again = OLD.replace(frames="1")

    def overwrite_twice():
        bake(NEW, tmp_path, overwrite=True)
        bake(again, tmp_path, overwrite=True)

    with pytest.raises(WindseaError, match=TAKEN_OVER):
        interrupted(gate_at_frame(monkeypatch, 3), lambda: bake(OLD, tmp_path, workers=1), overwrite_twice)
    assert_holds_only(tmp_path, again)


def test_an_overwrite_with_the_same_sea_stops_nobody(tmp_path, monkeypatch):
    gate, part = gate_at_naming(monkeypatch, "height_0003.exr"), OLD.replace(frames="3-4")
    interrupted(gate, lambda: bake(OLD, tmp_path), lambda: bake(part, tmp_path, overwrite=True))
    assert_holds_only(tmp_path, OLD)


def test_a_bake_that_is_freed_while_it_runs_stops_and_leaves_nothing(tmp_path, monkeypatch, route):
    gate = gate_at_naming(monkeypatch, "height_0003.exr")
    with pytest.raises(WindseaError, match="was deleted or went out of reach while it ran"):
        interrupted(gate, lambda: bake(OLD, tmp_path / "sea", **route), lambda: delete_bake(tmp_path / "sea"))
    assert not list(tmp_path.glob("sea/*"))


def test_a_long_overwrite_keeps_its_lock_fresh(tmp_path, monkeypatch):
    bake(OLD, tmp_path)
    lock, replace, stale = tmp_path / ".windsea-lock", os.replace, []

    def after_a_long_time(source, target):
        if str(source).endswith(".exr"):
            stale.append(lock.stat().st_mtime == 1e9)
            os.utime(lock, (1e9, 1e9))
        replace(source, target)

    monkeypatch.setattr(locks, "_STALE_LOCK_SECONDS", 0)
    monkeypatch.setattr(os, "replace", after_a_long_time)
    bake(NEW, tmp_path, overwrite=True)
    assert stale == [False] * 40
