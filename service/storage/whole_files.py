"""Writing files so that they appear whole or not at all, also in a folder that other processes share."""

import os
import re
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PureWindowsPath

from ...core.errors import InputError
from .file_names import fault_on_windows
from .held_files import delete, patiently

PROBE_NAME = "probe"
"""The name whose draft shows that a folder can be written."""

_DRAFT = re.compile(r"\.(.+)\.[0-9a-f]{12}\.windsea-part")
_LONGEST_WINDOWS_PATH = 259


@contextmanager
def whole_file(path: Path, check: Callable[[], None] = lambda: None) -> Iterator[Path]:
    """A hidden draft to write, which takes the name `path` only if the block succeeds and `check` then does."""
    check_name(path)
    draft = _draft_of(path)

    def publish() -> None:
        check()
        draft.replace(path)

    try:
        yield draft
        patiently(publish, path)
    finally:
        with suppress(OSError):  # the next bake clears it
            delete(draft)


def _draft_of(path: Path) -> Path:
    return path.with_name(f".{path.name}.{uuid.uuid4().hex[:12]}.windsea-part")


def check_name(path: Path) -> None:
    """Raise InputError if this system cannot have a file or folder at `path`."""
    if os.name == "nt" and (fault := fault_on_windows(PureWindowsPath(path))):
        raise InputError(f"cannot write {path}: {fault}; choose another name")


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
    """`path` if it exists, else the nearest of its parents that does. Raises InputError if it never could."""
    check_name(path)
    for place in (path, *path.absolute().parents):
        if os.path.lexists(place):
            return place
    drive = path.absolute().drive
    absence = f"the network share {drive} is out of reach" if drive.startswith("\\") else f"there is no drive {drive}"
    raise _unfit(path, absence)


def _unfit(folder: Path, reason: str | None) -> InputError:
    return InputError(f"out must be a folder that can be written; {folder} is not: {reason}")


def make_writable_folder(folder: Path, longest_name: str = PROBE_NAME) -> None:
    """Create the folder and prove that it takes files with names up to this long, or raise InputError."""
    nearest_folder(folder)
    probe = _draft_of(folder / longest_name)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.touch()
        delete(probe)
    except FileExistsError as error:
        raise _unfit(folder, "it is a file") from error
    except OSError as error:
        too_long = os.name == "nt" and len(str(probe.absolute())) > _LONGEST_WINDOWS_PATH
        raise _unfit(folder, "its path is too long for Windows" if too_long else error.strerror) from error
