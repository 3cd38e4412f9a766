import shlex
from types import SimpleNamespace

import numpy as np
import pytest

from ehlcore._cli import main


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
