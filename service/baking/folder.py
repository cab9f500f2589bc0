"""A bake's folder: claiming it for a job, and deleting nothing but our own files from it."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...core.errors import InputError, WindseaError
from ..formats.frame_file import read_stamp
from ..formats.ply import LATTICE_NAME
from ..jobs.bake_record import RECORD_NAME, Record, write_record
from ..jobs.frame_ranges import format_frames
from ..jobs.job import Job
from ..storage.held_files import FileHeldError, delete
from ..storage.locks import locked
from ..storage.removal import empty_bins, remove_if_empty, remove_together
from ..storage.whole_files import PROBE_NAME, drafts, make_writable_folder
from .takeover import TakeoverGuard, read_record_patiently


def claim(folder: Path, job: Job, statistics: dict[str, Any], overwrite: bool) -> None:
    """Make the folder this job's, or add the job's frames to the same bake there. A failure changes nothing."""
    make_writable_folder(folder, max(_names(job), key=len))
    try:
        with locked(folder) as keep_alive:
            old = _record(folder, overwrite)
            if not overwrite:
                _refuse_another_bake(folder, job, old)
                _refuse_strangers(folder, _strangers(folder, job, old, keep_alive))
            if old and old.job.fingerprint == job.fingerprint:
                frames = format_frames(old.job.frame_numbers + job.frame_numbers)
                write_record(folder, Record(job.replace(frames=frames), old.statistics | statistics))
            elif overwrite:
                _replace(folder, Record(job, statistics), old, keep_alive)
            else:
                write_record(folder, Record(job, statistics))
            empty_bins(folder, keep_alive)
    except FileHeldError as error:
        raise WindseaError(f"{error}. Nothing was changed") from error


def finish(folder: Path, job: Job, statistics: dict[str, Any]) -> list[int]:
    """Add what was measured to the record, and clear drafts that a killed run left of this job's files.

    Returns the sizes of the job's frame files, taken while no other bake can remove them.
    """
    try:
        with locked(folder) as keep_alive:
            record = TakeoverGuard(folder, job).record()
            _delete_drafts(folder, _names(job) | {RECORD_NAME, PROBE_NAME}, keep_alive)
            write_record(folder, Record(record.job, record.statistics | statistics))
            sizes = []
            for name in job.all_file_names():
                keep_alive()
                sizes.append((folder / name).stat().st_size)
            return sizes
    except FileHeldError as error:
        raise WindseaError(f"{error}. All the frames are finished, and are kept") from error


def delete_bake(folder: Path) -> None:
    """Delete all of a bake's files or none, and the folder if it then holds only stray files."""
    try:
        names = _names(read_record_patiently(folder).job)
        remove_together(folder, _present(folder, names), commit=lambda: delete(folder / RECORD_NAME))
    except FileHeldError as error:
        raise WindseaError(f"{error}. Nothing was deleted") from error
    _clear_latecomers(folder, names)
    empty_bins(folder)
    remove_if_empty(folder)


def _replace(folder: Path, new: Record, old: Record | None, keep_alive: Callable[[], None]) -> None:
    """Swap the record, and remove the old bake's files and any others that are in the new one's way."""
    names = (_names(old.job) if old else set()) | set(_strangers(folder, new.job, old, keep_alive))
    remove_together(folder, _present(folder, names), lambda: write_record(folder, new), keep_alive)
    _clear_latecomers(folder, names, keep_alive)


def _clear_latecomers(folder: Path, names: set[str], keep_alive: Callable[[], None] = lambda: None) -> None:
    """Delete what the old bake, if it still runs, made before it saw the change. `takeover` explains the order."""
    _delete_drafts(folder, names, keep_alive)
    for name in _present(folder, names):
        keep_alive()
        with suppress(FileHeldError):
            delete(folder / name)


def _record(folder: Path, overwrite: bool) -> Record | None:
    if not os.path.lexists(folder / RECORD_NAME):
        return None
    try:
        return read_record_patiently(folder)
    except InputError as error:
        if overwrite:
            return None
        raise InputError(f"{error}; choose another out folder, or pass --overwrite") from error


def _names(job: Job) -> set[str]:
    return job.all_file_names() | (set() if job.settings.on_grid else {LATTICE_NAME})


def _present(folder: Path, names: set[str]) -> list[str]:
    """Those of the names that files in the folder have."""
    with os.scandir(folder) as entries:
        return sorted(entry.name for entry in entries if entry.name in names and not entry.is_dir())


def _strangers(folder: Path, job: Job, old: Record | None, keep_alive: Callable[[], None]) -> list[str]:
    """The files that have a frame's name and that no record or stamp shows to be ours."""
    unrecorded = _names(job) - (_names(old.job) if old else set())
    strangers = []
    for path in sorted(folder.iterdir()):
        if path.name in unrecorded:
            keep_alive()
            stamp = read_stamp(path, only_intact=False)
            if not stamp or stamp.fingerprint != job.fingerprint:
                strangers.append(path.name)
    return strangers


def _refuse_another_bake(folder: Path, job: Job, old: Record | None) -> None:
    if old and old.job.fingerprint != job.fingerprint:
        ours, theirs = job.as_dict(), old.job.as_dict()
        names = [name for name in ours | theirs if name != "frames" and ours.get(name) != theirs.get(name)]
        raise InputError(
            f"out folder {folder} holds another bake, with a different {', '.join(names)}; "
            "choose another folder, or pass --overwrite"
        )


def _refuse_strangers(folder: Path, strangers: list[str]) -> None:
    if strangers:
        raise InputError(
            f"out folder {folder} holds {strangers[0]}, which is not from this job; "
            "choose another folder, or pass --overwrite"
        )


def _delete_drafts(folder: Path, names: set[str], keep_alive: Callable[[], None]) -> None:
    for path, name in list(drafts(folder)):
        if name in names:
            keep_alive()
            with suppress(FileHeldError):  # its writer is still at work, and will clear it
                delete(path)
