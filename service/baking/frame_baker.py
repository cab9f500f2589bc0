"""Baking one frame. Every route, local or on a cluster, comes down to this."""

import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np

from ...core.arrays import FloatArray
from ...core.errors import WindseaError
from ...core.sea import Sea
from ...core.settings import Settings
from ..formats.frame_file import Stamp, read_stamp, write_frame_file
from ..jobs.job import Job
from ..jobs.maps import picture

_WITH_HEIGHT = ("height", "displacement")


class Baker:
    """Bakes a job's frames into a folder, from any number of threads, which share the sea.

    `check` raises if the folder is no longer the job's. It is called before a frame is computed, and again just
    before each file gets its name.
    """

    def __init__(self, job: Job, folder: Path, threads: int = 1, check: Callable[[], None] = lambda: None) -> None:
        self._job = job
        self._folder = folder
        self._threads = threads
        self._check = check
        self._sea: Sea | None = None
        self._lock = threading.Lock()

    def bake(self, frame: int) -> tuple[float, bool]:
        """Make the frame's files unless they are intact. Returns its height variance, and if it was kept."""
        names = self._job.file_names(frame)
        stamps = {key: self._intact(name) for key, name in names.items()}
        variances = {cascade: stamp.variance for (_, cascade), stamp in stamps.items() if stamp}
        if all(stamps.values()):
            return sum(variances.values()), True
        self._check()
        settings, time = self._job.at(frame)
        sea = self._sea_of(settings)
        for (kind, cascade), name in names.items():
            if not stamps[kind, cascade]:
                surface = sea.surfaces[cascade]
                pixels = picture(kind, surface, time)
                if cascade not in variances:
                    height = (pixels if kind in _WITH_HEIGHT else picture("height", surface, time))[..., -1]
                    variances[cascade] = float(np.einsum("ij,ij->i", height, height).sum(dtype=np.float64))
                    variances[cascade] /= surface.modes.sampling.count
                    del height
                self._write(Stamp(self._job.fingerprint, name, variances[cascade]), pixels)
                del pixels
        return sum(variances.values()), False

    def _intact(self, name: str) -> Stamp | None:
        stamp = read_stamp(self._folder / name)
        return stamp if stamp and (stamp.fingerprint, stamp.name) == (self._job.fingerprint, name) else None

    def _sea_of(self, settings: Settings) -> Sea:
        with self._lock:
            if self._sea is None or self._sea.settings != settings:
                self._sea = None  # free the old one first
                self._sea = Sea(settings, threads=self._threads)
            return self._sea

    def _write(self, stamp: Stamp, pixels: FloatArray) -> None:
        try:
            write_frame_file(self._folder, stamp, pixels, self._job.half, self._check)
        except OSError as error:
            # Our draft may have been cleared: by an overwrite, or by another process that baked the same frame.
            with suppress(OSError):
                self._check()
            if not self._intact(stamp.name):
                raise WindseaError(
                    f"cannot write {self._folder / stamp.name}: {error.strerror or error}. "
                    "Finished frames are kept: run the same bake again to resume"
                ) from error
