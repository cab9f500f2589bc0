"""A bake's folder: claiming it for a job, and deleting nothing but our own files from it."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..core.errors import InputError
from .file_names import contents
from .files import drafts, locked, make_writable_folder
from .frame_file import read_stamp
from .frames import format_frames
from .job import Job
from .ply import LATTICE_NAME
from .record import RECORD_NAME, Record, read_record, write_record


def claim(folder: Path, job: Job, statistics: dict[str, Any], overwrite: bool) -> None:
    """Make the folder this job's, or add the job's frames to the same bake already there."""
    make_writable_folder(folder)
    with locked(folder):
        old = _record(folder, overwrite)
        same = old is not None and old.job.fingerprint == job.fingerprint
        if not overwrite:
            if old and not same:
                ours, theirs = job.as_dict(), old.job.as_dict()
                names = [name for name in ours | theirs if name != "frames" and ours.get(name) != theirs.get(name)]
                raise InputError(
                    f"out folder {folder} holds another bake, with a different {', '.join(names)}; "
                    "choose another folder, or pass --overwrite"
                )
            _refuse_strangers(folder, job, old)
        if old and same:
            job = job.replace(frames=format_frames(old.job.frame_numbers + job.frame_numbers))
            statistics = old.statistics | statistics
        elif old:
            _delete_frames(folder, old.job)
        write_record(folder, Record(job, statistics))


def finish(folder: Path, job: Job, statistics: dict[str, Any]) -> None:
    """Add what was measured to the record, and clear drafts that a killed run left of this job's files."""
    with locked(folder):
        record = read_record(folder)
        if record.job.fingerprint != job.fingerprint:
            raise InputError(f"another bake took over the out folder {folder} while this one ran")
        _delete_drafts(folder, _names(job) | {RECORD_NAME, "probe"})
        write_record(folder, Record(record.job, record.statistics | statistics))


def delete_bake(folder: Path) -> None:
    """Delete a bake's files, and the folder if it then holds only stray files."""
    _delete_frames(folder, read_record(folder).job)
    (folder / RECORD_NAME).unlink()
    if not contents(folder):
        with suppress(OSError):  # a file browser may hold the folder, or have left something new in it
            for stray in list(folder.iterdir()):
                stray.unlink()
            folder.rmdir()


def _record(folder: Path, overwrite: bool) -> Record | None:
    if not os.path.lexists(folder / RECORD_NAME):
        return None
    try:
        return read_record(folder)
    except InputError as error:
        if overwrite:
            return None
        raise InputError(f"{error}; choose another out folder, or pass --overwrite") from error


def _names(job: Job) -> set[str]:
    return job.all_file_names() | (set() if job.settings.lattice == "grid" else {LATTICE_NAME})


def _refuse_strangers(folder: Path, job: Job, old: Record | None) -> None:
    """Refuse to write over a file that has a frame's name and that no record or stamp shows to be ours."""
    unrecorded = _names(job) - (_names(old.job) if old else set())
    for path in sorted(folder.iterdir()):
        if path.name in unrecorded:
            stamp = read_stamp(path, only_intact=False)
            if not stamp or stamp.fingerprint != job.fingerprint:
                raise InputError(
                    f"out folder {folder} holds {path.name}, which is not from this job; "
                    "choose another folder, or pass --overwrite"
                )


def _delete_frames(folder: Path, job: Job) -> None:
    names = _names(job)
    for path in list(folder.iterdir()):
        if path.name in names:
            path.unlink()
    _delete_drafts(folder, names)


def _delete_drafts(folder: Path, names: set[str]) -> None:
    for path, name in list(drafts(folder)):
        if name in names:
            path.unlink(missing_ok=True)
