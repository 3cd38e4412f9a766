"""Cropping, filtering and turning a surface, and seeing what was read."""

import json
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ehlcore import Case, Profile, Solution, solve
from steel import ball, roller

STEP, COUNT = 1e-6, 4000
X = STEP * (np.arange(COUNT) - (COUNT - 1) / 2)
TRACE = "x (mm),z (nm)\n" + "".join(
    f"{k / 1000},{100 * math.sin(math.pi * k / 10):.6f}\n" for k in range(400)
)


@pytest.mark.parametrize("periodic", [False, True])
@pytest.mark.parametrize("wavelength", [40e-6, 80e-6, 400e-6])
def test_the_filters_pass_half_at_their_cutoff(wavelength, periodic):
    wave, middle = np.sin(2 * np.pi * X / wavelength), slice(500, -500)
    share = math.exp(-math.pi * (0.4697186 * 80e-6 / wavelength) ** 2)
    for name, passed in (("s_filter", share), ("l_filter", 1 - share)):
        profile = Profile.from_array(wave, spacing=STEP, periodic=periodic, **{name: 80e-6})
        assert_allclose(profile(X)[middle], passed * wave[middle], atol=1e-6)


def test_an_areal_filter_is_the_gaussian_weighted_mean(rng):
    z, x, y = rng.normal(size=(61, 81)), np.arange(-40, 41), 2 * np.arange(-30, 31)
    weights = np.exp(-np.pi * (x**2 + y[:, None] ** 2) / (math.log(2) / np.pi * 20**2))
    smooth = Profile.from_array(z, spacing=(1, 2), s_filter=20)
    assert smooth(0, 0) == pytest.approx((weights * z).sum() / weights.sum(), abs=1e-8)


def test_a_filter_does_not_bend_a_slope_at_the_ends():
    assert_allclose(Profile.from_array(X, spacing=STEP, s_filter=1e-4)(X), X, atol=1e-15)


def test_a_crop_comes_before_the_filling_and_the_levelling(rng):
    z = rng.normal(size=(8, 10))
    z[:, 7:] = np.nan
    cropped = Profile.from_array(z, spacing=(1, 2), crop=(2, 6, 2, 6), remove="tilt")
    alone = Profile.from_array(z[1:4, 2:7], spacing=(1, 2), remove="tilt")
    assert_allclose(cropped(np.arange(-2, 3), [-2, 0, 2]), alone(np.arange(-2, 3), [-2, 0, 2]))


def test_turning_a_map_is_a_quarter_turn(rng):
    z, x, y = rng.normal(size=(3, 5)), np.arange(-2.0, 3), np.array([-3.0, 0, 3])
    turned = Profile.from_array(z, spacing=(1, 3), turn=True)
    assert_allclose(turned(-y, x), z.T, atol=1e-12)


@pytest.mark.filterwarnings("ignore::ehlcore.AccuracyWarning")
def test_a_turned_trace_is_a_waviness_along_the_motion(tmp_path):
    grid = {"cells": 96, "domain": (-3, 1.5, -2, 2)}
    trace = Profile.from_array(2e-8 * np.cos(2 * np.pi * X / 1e-4), spacing=STEP, turn=True)
    waves = Profile.waviness(amplitude=2e-8, wavelength=1e-4, angle=np.pi / 2)
    found, expected = (solve(ball(profiles=(p, None)), **grid) for p in (trace, waves))
    assert_allclose(found.H, expected.H, rtol=2e-3)
    found.save(tmp_path / "s.npz")
    assert str(Solution.load(tmp_path / "s.npz")) == str(found)
    with pytest.raises(ValueError, match="must not vary across"):
        roller(profiles=(trace, None))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"crop": (0, 1)}, "crop must rise and lie within"),
        ({"crop": (0, 1e-5, 0, 1e-5)}, r"crop must be \(x_from, x_to\), not"),
        ({"s_filter": 2.5}, "longer than the surface"),
        ({"l_filter": 1e-6}, "would leave nothing"),
        ({"s_filter": 8e-4, "l_filter": 2.5e-6}, "must be below l_filter"),
    ],
)
def test_mistakes(options, message):
    with pytest.raises(ValueError, match=message):
        Profile.from_array(X, spacing=STEP, **options)


def test_show_says_what_was_read(command, tmp_path):
    (tmp_path / "trace.csv").write_text(TRACE)
    done = command("show trace.csv --remove nothing --plot trace.png")
    assert done.out == f"{Profile.load('trace.csv', remove='nothing')}\n"
    for text in (
        "400 points",
        "399 um in x",
        "1 um in x",
        "Ra = 63.14 nm, Rq = 70.71 nm",
        "0.0221 in x",
        "1 nm, from the head 'z (nm)' in line 1",
        "'x (mm)'",
        "missing         none",
    ):
        assert text in done.out
    assert (tmp_path / "trace.png").stat().st_size > 10_000
    found = json.loads(command("show trace.csv --json --crop 5um 395um --s-filter 20um --turn").out)
    assert (found["points"], found["Rq"]) == ([1, 391], pytest.approx(35.36e-9, rel=0.03))
    assert command("show trace.csv --output trace.vtk").status == 2


def test_a_case_file_prepares_a_surface(tmp_path):
    (tmp_path / "trace.csv").write_text(TRACE)
    (tmp_path / "case.toml").write_text(
        'contact = "point"\nload = 10\nradius = 0.01\nreduced_modulus = 2e11\nmean_speed = 1\n'
        "[lubricant]\nviscosity = 0.05\nalpha = 2e-8\n"
        '[profile1.measured]\nfile = "trace.csv"\ncrop = ["0 um", "99 um"]\n'
        's_filter = "8 um"\nturn = true\n'
    )
    assert "HeightMap(1 x 100 points)" in repr(Case.load(tmp_path / "case.toml").contact)
