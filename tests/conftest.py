import fcntl
import shlex
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from ehlcore._cli import main


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    """Beside another worker, ranks that outnumber the cores are several times slower."""
    with Path(__file__).open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX if item.path.name == "test_mpi.py" else fcntl.LOCK_SH)
        try:
            return (yield)
        finally:
            # Closing would not do if a forked child is still there.
            fcntl.flock(lock, fcntl.LOCK_UN)


@pytest.fixture
def rng():
    return np.random.default_rng(2020)


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs `ehlcore` in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        status = main(shlex.split(line))
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run
