from pathlib import Path

import pytest
from hypothesis import settings

from windsea.service.cli import main

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def data(root):
    """Real buoy and model files, which are not part of the project."""
    folder = root.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the real wave spectra (../shared/data) are not here")
    return folder


@pytest.fixture
def cli(capfd):
    """Runs a command line and returns (status, standard output, standard error)."""

    def run(*words):
        capfd.readouterr()
        status = main([part for word in words for part in (word.split() if isinstance(word, str) else [str(word)])])
        return status, *capfd.readouterr()

    return run
