"""Simulations, each with its own estimate of its error."""

import math
import warnings
from pathlib import Path

import numpy as np
import pytest

import ehlcore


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
