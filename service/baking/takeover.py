"""How a running bake learns that its folder has been given to another, before it can spoil the new one.

A bake finishes a draft, checks that the record is still its own, and only then gives the draft its name.
An overwrite replaces the record, then deletes the old bake's drafts, then any file that got its name meanwhile.
So a draft that passed the check too early is deleted under one name or the other, and frames need no lock.
"""

from pathlib import Path

from ...core.errors import InputError, WindseaError
from ..jobs.bake_record import RECORD_NAME, Record, read_record
from ..jobs.job import Job
from ..storage.held_files import is_held, patiently


class TakeoverGuard:
    """Watches a folder for a job that has claimed it."""

    def __init__(self, folder: Path, job: Job) -> None:
        self._folder = folder
        self._job = job
        self._approved: bytes | None = None

    def check(self) -> None:
        """Raise unless the folder is still the job's. The record is parsed only when its bytes have changed."""
        path = self._folder / RECORD_NAME
        try:
            stored = patiently(path.read_bytes, path)
        except FileNotFoundError:
            stored = None
        if stored is None or stored != self._approved:
            self.record()
            self._approved = stored

    def record(self) -> Record:
        """The folder's record, which must still list the job's frames."""
        try:
            record = read_record_patiently(self._folder)
        except InputError as error:
            if isinstance(error.__cause__, FileNotFoundError):
                raise WindseaError(
                    f"the bake in {self._folder} was deleted or went out of reach while it ran, so it has stopped"
                ) from error
            raise
        same_sea = record.job.fingerprint == self._job.fingerprint
        if not same_sea or not set(self._job.frame_numbers) <= set(record.job.frame_numbers):
            raise InputError(
                f"another bake took over the out folder {self._folder} while this one ran, so this one has stopped; "
                "bake it into another folder"
            )
        return record


def read_record_patiently(folder: Path) -> Record:
    """The folder's record. One that another program holds is waited for, and never taken for damaged."""

    def read() -> Record:
        try:
            return read_record(folder / RECORD_NAME)
        except InputError as error:
            if isinstance(error.__cause__, OSError) and is_held(error.__cause__):
                raise error.__cause__ from None
            raise

    return patiently(read, folder / RECORD_NAME)
