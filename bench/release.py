"""Runs the same calls in this version and in release 0.1.0, each in a process of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
COMMIT = "51e5ee1"

_SERVER = """
import json, math, sys, time, warnings
import numpy as np
start = time.perf_counter()
import ehlcore
import_seconds = time.perf_counter() - start
from ehlcore import *
from steel import ball, oil, roller
from promises import contacts
warnings.simplefilter("ignore", AccuracyWarning)
for line in sys.stdin:
    start = time.perf_counter()
    value = eval(line)
    seconds = time.perf_counter() - start
    print(json.dumps([seconds, value], default=lambda _: None), flush=True)
"""


def built_release():
    """The folder to import it from. The first call builds it from the repository's history."""
    folder = ROOT / "build" / f"release-{COMMIT}"
    if not (folder / "ehlcore").exists():
        install = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--target"]
        subprocess.run([*install, folder, f"git+{ROOT.as_uri()}@{COMMIT}"], check=True)
    return folder


class Version:
    """Evaluates expressions. `folder` is the one to import ehlcore from, if not the usual one."""

    def __init__(self, folder=None):
        paths = filter(None, [folder, ROOT / "tests", os.environ.get("PYTHONPATH")])
        self._process = subprocess.Popen(
            [sys.executable, "-c", _SERVER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, paths))},
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._process.communicate()

    def run(self, expression):
        """The seconds that it took, and its value."""
        print(expression, file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())
