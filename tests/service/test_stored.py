"""What earlier versions stored must open with the same sea. Never remake these fixtures."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from windsea.service.formats.exr import read_exr
from windsea.service.jobs.job import FORMAT, Job
from windsea.service.jobs.job_file import read_job_values

FIXTURES = Path(__file__).parents[1] / "fixtures"


def test_every_released_format_has_fixtures():
    folders = {path.parent.name for path in FIXTURES.glob("*/*.toml")}
    assert folders == {f"format-{n}" for n in range(1, FORMAT + 1)}


@pytest.mark.parametrize("job", sorted(FIXTURES.glob("*/*.toml")), ids=lambda path: f"{path.parent.name} {path.stem}")
def test_a_stored_job_has_the_fingerprint_that_its_frames_bear(job):
    fingerprint = Job.from_dict(read_job_values(job)).fingerprint
    assert fingerprint.encode() in next(job.with_suffix("").glob("*.exr")).read_bytes()


@pytest.mark.parametrize("job", sorted(FIXTURES.glob("*/*.toml")), ids=lambda path: f"{path.parent.name} {path.stem}")
def test_a_stored_job_bakes_its_stored_sea_which_verifies_and_resumes(cli, tmp_path, job):
    stored = job.with_suffix("")
    assert cli("bake", job, "--out", tmp_path / "new")[0] == 0
    assert {path.name for path in (tmp_path / "new").iterdir()} == {path.name for path in stored.iterdir()}
    for path in stored.glob("*.exr"):
        # Another processor may round a half float the other way, and a patch sums up many roundings.
        slack = 2e-3 if path.name.startswith(("coast", "hero", "wake")) else 2e-5
        np.testing.assert_allclose(read_exr(tmp_path / "new" / path.name), read_exr(path), rtol=2**-10, atol=slack)
    assert cli("verify", stored)[0] == 0
    assert "kept from before" in cli("bake", job, "--out", shutil.copytree(stored, tmp_path / "old"))[1]
