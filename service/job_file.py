"""Job files: TOML with one key for each flag."""

import tomllib
from pathlib import Path
from typing import Any

from ..core.errors import InputError
from .job import FORMAT, check_format
from .record import RECORD_NAME, read_record
from .text import read_text

_SIZE_LIMIT = 32 * 2**20


def read_job_values(path: Path) -> dict[str, Any]:
    """The names and values in a job file, or those of the job that made a `bake.json` or its folder."""
    if path.suffix.lower() == ".json" or (path / RECORD_NAME).is_file():
        return read_record(path).job.as_dict()
    text = read_text(path, "job file", _SIZE_LIMIT)
    try:
        values = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"the job file {path} is not valid TOML: {error}") from error
    if not values:
        raise InputError(f"the job file {path} holds no settings")
    check_format(values.pop("format", FORMAT), path)
    return values
