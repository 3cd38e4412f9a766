"""Simulations, each with its own estimate of its error."""

import math
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import cycles
import ehlcore
import published
from ehlcore._solvers.time.fitting import fitted_grid


@pytest.fixture
def time_run(race, time_yardstick, report):
    """Returns the yardsticks that a simulation takes, and reports its error and its warnings."""

    def timed(simulate, steps, rounds):
        errors, doubts = [], []

        def run():
            with warnings.catch_warnings(record=True, action="always") as caught:
                errors[:] = [s.grid_error for s in simulate()]
            doubts[:] = caught

        ours, yardstick = race(run, time_yardstick, rounds=rounds)
        assert len(errors) == steps + 1
        report(f"{ours:7.2f} s; grid_error {np.median(errors):.1%}, at worst {max(errors):.1%}")
        for doubt in doubts:
            report(f"warns: {doubt.message}")
        return ours / yardstick

    return timed


def test_cam_cycle(time_run, target):
    case = ehlcore.Case.load(Path(ehlcore.__file__).parent / "_examples" / "cam.toml")
    taken = time_run(lambda: case.simulate(cells=1024, steps=360), 360, rounds=3)
    target("yardsticks", taken, at_most=100)


@pytest.mark.parametrize("y", [0, 0.3], ids=["central", "off-centre"])
def test_dimple_passage(y, time_run, target):
    # Five films deep, from outside the inlet to beyond the outlet.
    dimple = ehlcore.Profile.dent(depth=0.65, diameter=0.6, x=-2.5, y=y)
    contact = ehlcore.PointContact.from_moes(100, 10, profiles=(dimple, None), oil_layer=math.inf)
    settings = {"duration": 4, "steps": 256, "cells": 256, "domain": (-2.5, 1.5, -2, 2)}
    taken = time_run(lambda: ehlcore.simulate(contact, **settings), 256, rounds=1)
    target("yardsticks", taken, at_most=1500)


def cycle(seed):
    """Its seconds, the most iterations between two solutions, its worst estimated error, and
    whether the surfaces touch, which ends it."""
    start, found, touches = time.perf_counter(), [], False
    with warnings.catch_warnings(action="ignore"):
        try:
            for s in cycles.cam() if seed is None else cycles.random_cycle(seed, threads=1):
                found.append((len(s.history), s.grid_error))
        except ehlcore.MixedLubricationError as error:
            if not (touches := error.last_iterate.minimum_film < 1e-9):
                raise
    counts, errors = np.transpose(found)
    return time.perf_counter() - start, counts[1:].max(), errors.max(), touches


def test_a_reversing_cam(time_yardstick, target):
    seconds, iterations, _, touches = min(cycle(None) for _ in range(2))
    assert not touches
    target("iterations in a step", iterations, at_most=59)
    target("yardsticks", seconds / time_yardstick(), at_most=200)


def test_random_cycles(time_yardstick, report, target):
    """Two at a time, on one thread each."""
    with ProcessPoolExecutor(2) as pool:
        seconds, iterations, errors, touches = np.transpose(list(pool.map(cycle, range(200))))
    taken = seconds / time_yardstick()
    report(f"median {np.median(taken):.0f} yardsticks; {np.sum(taken > 200)} above 200")
    report(f"{np.sum(iterations >= 60)} with 60 iterations in a step; {np.sum(errors > 0.05)} warn")
    report(f"worst grid_error {errors.max():.0%}; {touches.sum():.0f} end with a film below 1 nm")
    target("iterations in a step", iterations.max(), at_most=59)
    target("yardsticks of the slowest", taken.max(), at_most=200)


@pytest.fixture
def refine(monkeypatch):
    """From its call on, default grids have so many times the cells each way, and so the steps."""

    def by(factor):
        def finer(*arguments):
            grid = fitted_grid(*arguments)
            return grid.with_cells([2 * round(factor * axis.cells / 2) for axis in grid.axes])

        monkeypatch.setattr("ehlcore._drivers.simulate.fitted_grid", finer)

    return by


def test_mouriers_dimple(refine, time_yardstick, report, target):
    def films():
        run = ehlcore.simulate(published.mourier_contact(), duration=365e-6 / 0.09)
        return np.array([(s.Hc, s.Hm) for s in run])

    start = time.perf_counter()
    usual = films()
    target("yardsticks", (time.perf_counter() - start) / time_yardstick(), at_most=500)
    refine(2)
    target("% from a run with twice the cells", 100 * np.abs(usual / films() - 1).max(), at_most=2)


@pytest.mark.parametrize(
    ("M", "wavelength"), [(20, 1), (20, 0.25), (200, 0.5), (1000, 1), (1000, 0.25)]
)
def test_waviness_in_a_point_contact(M, wavelength, refine, report, target):
    amplitude = 0.1 * ehlcore.solve(ehlcore.PointContact.from_moes(M, 10)).Hc
    waves = ehlcore.Profile.waviness(amplitude=amplitude, wavelength=wavelength)
    contact = ehlcore.PointContact.from_moes(M, 10, profiles=(waves, None))

    def share_left():
        run = ehlcore.simulate(contact, duration=1.5 + wavelength)
        phases, films = np.transpose(
            [(2 * np.pi * s.time / wavelength, s.Hc) for s in run if s.time > 1.5]
        )
        terms = np.column_stack([np.cos(phases), np.sin(phases), np.ones_like(phases)])
        return np.hypot(*np.linalg.lstsq(terms, films)[0][:2]) / amplitude

    usual = share_left()
    refine(1.5)
    finer = share_left()
    report(f"{usual:.3f} of the amplitude is left, and {finer:.3f} with 1.5 times the cells")
    target("% from that", 100 * abs(usual / finer - 1), at_most=5)
