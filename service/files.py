"""Writing files so that they appear whole or not at all, also in a folder that other processes share."""

import os
import re
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..core.errors import InputError

_DRAFT = re.compile(r"\.(.+)\.[0-9a-f]{12}\.windsea-part")
_LOCK_NAME = ".windsea-lock"
_STALE_LOCK_SECONDS = 5.0


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """A hidden draft to write, which takes the name `path` only if the block succeeds."""
    draft = path.with_name(f".{path.name}.{uuid.uuid4().hex[:12]}.windsea-part")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write a UTF-8 file whole, and on to the disk before it replaces an older one."""
    with whole_file(path) as draft, draft.open("w", encoding="utf-8", errors="replace", newline="\n") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())


def drafts(folder: Path) -> Iterator[tuple[Path, str]]:
    """Each draft in a folder, with the name that it was to have."""
    for path in folder.iterdir():
        if match := _DRAFT.fullmatch(path.name):
            yield path, match[1]


def nearest_folder(path: Path) -> Path:
    """`path` if it exists, else the nearest of its parents that does. Raises InputError if its drive is absent."""
    for place in (path, *path.absolute().parents):
        if os.path.lexists(place):
            return place
    drive = path.absolute().drive
    absence = f"the network share {drive} is out of reach" if drive.startswith("\\") else f"there is no drive {drive}"
    raise _unfit(path, absence)


def _unfit(folder: Path, reason: str | None) -> InputError:
    return InputError(f"out must be a folder that can be written; {folder} is not: {reason}")


def make_writable_folder(folder: Path) -> None:
    """Create the folder and prove that it takes files, or raise InputError."""
    nearest_folder(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe = folder / f".probe.{uuid.uuid4().hex[:12]}.windsea-part"
        probe.touch()
        probe.unlink(missing_ok=True)
    except OSError as error:
        reason = "it is a file" if isinstance(error, FileExistsError) else error.strerror
        raise _unfit(folder, reason) from error


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Exclude other processes, on any machine, for a moment.

    Making a directory is atomic on network shares too. A lock that stays unchanged for seconds was left
    by a killed process, and is broken; that is timed on our own clock, since machines' clocks differ.
    """
    lock = folder / _LOCK_NAME
    seen, since = None, time.monotonic()
    while True:
        try:
            lock.mkdir()
            break
        except FileExistsError:
            with suppress(FileNotFoundError):
                status = lock.stat()
                if seen != (status.st_ino, status.st_mtime_ns):
                    seen, since = (status.st_ino, status.st_mtime_ns), time.monotonic()
                elif time.monotonic() - since > _STALE_LOCK_SECONDS:
                    lock.rmdir()
            time.sleep(0.02)
    try:
        yield
    finally:
        with suppress(FileNotFoundError):
            lock.rmdir()
