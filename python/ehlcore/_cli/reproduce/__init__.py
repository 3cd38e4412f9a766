"""Regenerates the figures and tables of Singh and Dutt's paper. Needs matplotlib and SciPy."""

import multiprocessing
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from . import contacts, linear, speedup
from .report import Report


def reproduce(folder: Path, quick: bool, announce: Callable[[Path], None]) -> None:
    report = Report(folder, announce)
    # First, while nothing else is running.
    speedup.run(report, quick)
    pool = ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn"))
    try:
        linear.run(report, quick, pool)
        contacts.run(report, quick, pool)
    finally:
        pool.shutdown(cancel_futures=True)
