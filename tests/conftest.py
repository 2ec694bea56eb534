import gc
import os
import sys
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

from orgbalt_geo.cli import main

# Before NumPy is loaded. The tests run on every core, so its threads would only compete with them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # or every full collection searches all the loaded libraries


@pytest.fixture
def cli(monkeypatch, capsys):
    """Run a command as a user would. Any exception but an exit fails the test."""

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["orgbalt-geo", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        printed = capsys.readouterr()
        return SimpleNamespace(status=stop.value.code or 0, out=printed.out, err=printed.err)

    return run
