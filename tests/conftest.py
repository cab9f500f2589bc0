from pathlib import Path

import pytest
from hypothesis import settings

from windsea.service.cli import main

settings.register_profile("seeded", derandomize=True, max_examples=60, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[1]


@pytest.fixture
def cli(capfd):
    """Runs a command line and returns (status, standard output, standard error)."""

    def run(*words):
        capfd.readouterr()
        status = main([part for word in words for part in (word.split() if isinstance(word, str) else [str(word)])])
        return status, *capfd.readouterr()

    return run
