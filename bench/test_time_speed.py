"""Simulations, and Venner's waviness on grids too fine for the tests."""

import math
from pathlib import Path

import pytest

import ehlcore
import linear_waviness
import reference

pytestmark = pytest.mark.filterwarnings("ignore::ehlcore.AccuracyWarning")


def test_cam_cycle(race, time_yardstick, report):
    case = ehlcore.Case.load(Path(ehlcore.__file__).parent / "_examples" / "cam.toml")

    def cycle():
        assert sum(s.converged for s in case.simulate(cells=1024, steps=360)) == 361

    ours, yardstick = race(cycle, time_yardstick, rounds=3)
    report(f"{ours:7.2f} s, {ours / yardstick:.0f} yardsticks of {yardstick * 1e3:.1f} ms")
    assert ours <= 100 * yardstick


@pytest.mark.parametrize("y", [0, 0.3], ids=["central", "off-centre"])
def test_dimple_passage(y, race, time_yardstick, report):
    # Five films deep, from outside the inlet to beyond the outlet.
    dimple = ehlcore.Profile.dent(depth=0.65, diameter=0.6, x=-2.5, y=y)
    contact = ehlcore.PointContact.from_moes(100, 10, profiles=(dimple, None), oil_layer=math.inf)
    settings = {"duration": 4, "steps": 256, "cells": 256, "domain": (-2.5, 1.5, -2, 2)}

    def passage():
        assert sum(s.converged for s in ehlcore.simulate(contact, **settings)) == 257

    ours, yardstick = race(passage, time_yardstick, rounds=1)
    report(f"{ours:7.2f} s, {ours / yardstick:.0f} yardsticks of {yardstick * 1e3:.1f} ms")
    assert ours <= 1500 * yardstick


@pytest.mark.parametrize("wavelength", reference.VENNER)
def test_waviness_converges_to_linear_theory(wavelength, report):
    grid = {"cells": 4096, "domain": (-2, 1.25)}
    steady = ehlcore.solve(ehlcore.LineContact.from_moes(100, 11), **grid)
    linear = linear_waviness.amplitude_ratio(steady, wavelength)
    steps = round((1.5 + wavelength) * max(256 / wavelength, 128))
    usual = reference.amplitude_ratio(wavelength, cells=1536)
    fine = reference.amplitude_ratio(wavelength, steps=steps, limiter=None, **grid)
    report(
        f"published {reference.VENNER[wavelength]:.3f}, on 1536 cells {usual:.3f}, "
        f"refined {fine:.3f}, linear theory {linear:.3f}"
    )
    assert fine == pytest.approx(linear, abs=0.01)
