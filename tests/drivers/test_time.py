"""Contacts that change with time."""

import math
from itertools import islice

import numpy as np
import pytest
from numpy.testing import assert_allclose

import reference
from ehlcore import (
    AccuracyWarning,
    ConvergenceError,
    LineContact,
    LineDeformation,
    Lubricant,
    MixedLubricationError,
    Profile,
    Solution,
    simulate,
    solve,
)
from ehlcore._solvers.time.stepping import Stepper
from steel import RADIUS, ball, oil, roller

coarse_grids = pytest.mark.filterwarnings("ignore::ehlcore.AccuracyWarning")
LINE = {"cells": 512, "domain": (-4, 2)}
POINT = {"cells": 64, "domain": (-3.5, 1.5, -2.5, 2.5)}
DENT = Profile.dent(depth=3e-7, diameter=6e-5, x=-2e-4)


def last(contact, **options):
    *_, final = simulate(contact, **options)
    return final


@coarse_grids
@pytest.mark.parametrize(
    ("contact", "grid"),
    [
        (roller(), LINE),
        (ball(), POINT),
        (ball(oil_layer=3e-7, slide_roll=1, lubricant=oil(eyring_stress=3e6)), POINT),
        (roller(slide_roll=-2, profiles=(Profile.ridge(height=2e-7, width=1e-4), None)), LINE),
    ],
)
def test_constant_conditions_hold_the_steady_solution(contact, grid):
    steady = solve(contact, **grid)
    run = list(simulate(contact, times=[0, 1e-6, 2e-6, 1e-5, 1e-4, 1e-3, 1e-2], **grid))
    assert [s.time for s in run] == [0, 1e-6, 2e-6, 1e-5, 1e-4, 1e-3, 1e-2]
    for s in run:
        assert_allclose(s.H, steady.H, rtol=1e-5)
        assert_allclose(s.P, steady.P, atol=2e-5)


@coarse_grids
@pytest.mark.parametrize("stretch", [0, 0.5], ids=["even", "uneven"])
def test_the_order_in_time_is_two(stretch):
    def film(steps):
        even = np.linspace(0, 1, steps + 1)
        return last(
            LineContact.from_moes(10, 5),
            times=3 * (even + stretch * even * (even - 1)),
            load=lambda t: 1 + 0.3 * math.sin(t) ** 2,
            mean_speed=lambda t: 1 - 0.2 * math.sin(t) ** 2,
            radius=lambda t: 1 + 0.1 * t * t,
            cells=256,
            domain=(-5, 2.5),
            face_value="mean",
        ).H

    changes = np.abs(np.diff([film(steps) for steps in (60, 120, 240, 480)], axis=0))
    assert_allclose(-np.diff(np.log2(changes[:, 130:190].mean(axis=1))), 2, atol=0.1)


@coarse_grids
def test_the_order_in_time_and_space_together_is_two_and_the_error_is_estimated():
    waviness = Profile.waviness(amplitude=0.03, wavelength=1.5)
    contact = LineContact.from_moes(10, 5, slide_roll=1, profiles=(waviness, None))
    ends = [
        last(contact, duration=2, steps=n // 8, cells=n, domain=(-4, 2), face_value="mean")
        for n in (384, 768, 1536, 3072)
    ]
    films = [np.interp(np.linspace(-1, 0.5, 49), s.X, s.H) for s in ends]
    assert_allclose(-np.diff(np.log2(np.abs(np.diff(films, axis=0)).mean(axis=1))), 2, atol=0.2)
    error = max(abs(ends[1].Hc / ends[-1].Hc - 1), abs(ends[1].Hm / ends[-1].Hm - 1))
    assert error / 2 < ends[1].grid_error < 2 * error


THICK = Lubricant(viscosity=1, alpha=0, compressible=False)


def test_a_rigid_cylinder_sinks_as_its_closed_form_says():
    contact = roller(load_per_length=100, mean_speed=0.01, lubricant=THICK)
    run = list(
        simulate(contact, duration=0.06, steps=60, mean_speed=0, initial_film=2e-5, cells=1024)
    )
    rate = 100 / (6 * math.sqrt(2) * math.pi * RADIUS**1.5)
    expected = [(2e-5**-0.5 + rate * s.time) ** -2 for s in run]
    assert expected[-1] < expected[0] / 3
    assert_allclose([s.central_film for s in run], expected, rtol=5e-3)


def test_a_rigid_ball_sinks_as_its_closed_form_says():
    contact = ball(load=0.02, mean_speed=0.001, lubricant=THICK)
    side = 16 * math.sqrt(2 * RADIUS * 1e-5) / contact.semi_axes[0]
    grid = {"cells": 320, "domain": (-side, side, -side, side)}
    run = list(simulate(contact, duration=0.05, steps=12, mean_speed=0, initial_film=1e-5, **grid))
    expected = [1e-5 * math.exp(-0.02 * s.time / (6 * math.pi * RADIUS**2)) for s in run]
    assert expected[-1] < 0.6 * expected[0]
    assert_allclose([s.central_film for s in run], expected, rtol=1e-2)


@pytest.mark.parametrize("wavelength", reference.VENNER)
def test_converged_waviness_meets_linear_theory(wavelength):
    simulated, linear = reference.converged_amplitude_ratios(wavelength)
    assert simulated == pytest.approx(linear, abs=0.005)


@coarse_grids
@pytest.mark.parametrize("slide_roll", [0, 0.8, -3])
@pytest.mark.parametrize("body", [0, 1])
def test_a_profile_moves_with_its_own_body(body, slide_roll):
    profiles = (DENT, None) if body == 0 else (None, DENT)
    contact = roller(slide_roll=slide_roll, profiles=profiles)
    options = {"duration": 2e-4, "steps": 12, "mean_speed": lambda t: 0.5 + 2500 * t, **LINE}
    s, smooth = last(contact, **options), last(roller(), **options)
    deform, (a,) = LineDeformation(513, 6 / 512), contact.semi_axes
    heights = (smooth.H - deform(smooth.P) - s.H + deform(s.P)) * a**2 / RADIUS
    travel = 0.75 * 2e-4 * (1 + (0.5 - body) * slide_roll)
    assert_allclose(heights - heights[0], DENT(s.X * a - travel), atol=1e-11)


@coarse_grids
@pytest.mark.parametrize("speed", [0.8, -0.8])
def test_slow_changes_give_the_steady_contact_of_the_moment(speed):
    def there(start, end):
        return [0, 50, 100, 200], [start, end, end, end]

    changes = {"duration": 200, "steps": 8, "radius": there(RADIUS, 0.015)}
    changes["mean_speed"] = there(math.copysign(0.5, speed), speed)
    for make, name, loads, radius, cells in (
        (roller, "load_per_length", (2e5, 3e5), {"radius": 0.015}, 1024),
        (ball, "load", (10, 15), {"rx": 0.015, "ry": RADIUS}, 64),
    ):
        s = last(make(), load=there(*loads), cells=cells, **changes)
        other = make(**{name: loads[1]}, mean_speed=speed, **radius)
        scales = np.repeat(np.divide(s.contact.semi_axes, other.semi_axes), 2)
        domain = s.domain if speed > 0 else (-s.domain[1], -s.domain[0], *s.domain[2:])
        steady = solve(other, cells=cells, domain=domain * scales)
        for result in ("central_film", "minimum_film", "power_loss"):
            assert getattr(s, result) == pytest.approx(getattr(steady, result), rel=1e-4)
        assert s.domain_error < 0.02


@coarse_grids
@pytest.mark.parametrize("oil_layer", [None, 1e-6])
def test_the_two_strokes_of_a_reciprocating_contact_mirror_each_other(oil_layer):
    def speed(t):
        return 0.5 * math.cos(2 * math.pi * t / 0.02)

    contact = roller(oil_layer=oil_layer)
    run = list(simulate(contact, duration=0.02, steps=80, mean_speed=speed, cells=768))
    assert run[0].domain[0] == -run[0].domain[1]
    assert abs(speed(run[20].time)) < 1e-15
    assert run[20].Hm > 0.02 * run[0].Hm
    # The squeeze film delays the thinnest central film until after the reversal.
    assert 20 < np.argmin([s.Hc for s in run[:40]]) < 28
    for forward, backward in zip(run[15:35], run[55:75], strict=True):
        assert_allclose(backward.H, forward.H[::-1], rtol=2e-3)


@coarse_grids
def test_at_start_up_the_oil_crosses_the_contact_at_the_mean_speed():
    contact = roller(load_per_length=6e5)
    crossing = contact.semi_axes[0] / 0.5
    run = list(simulate(contact, duration=5 * crossing, steps=100, initial_film=2e-8, cells=1024))
    assert run[0].central_film == pytest.approx(2e-8, rel=1e-3)
    assert_allclose(run[0].P, np.sqrt(np.maximum(1 - run[0].X ** 2, 0)), atol=0.03)
    arrival = next(s.time for s in run if s.central_film > 4e-8)
    assert 0.75 * crossing < arrival < 1.1 * crossing
    assert run[-1].Hc == pytest.approx(solve(contact).Hc, rel=0.02)


@coarse_grids
def test_a_step_that_fails_is_cut(monkeypatch):
    options = {"duration": 1e-3, "load": lambda t: 2e5 + 1e8 * t, **LINE}
    expected = last(roller(), steps=16, **options)
    step = Stepper.step_to

    def only_short_steps(self, time):
        return step(self, time) if time - self.levels[-1].time < 1e-4 else None

    monkeypatch.setattr(Stepper, "step_to", only_short_steps)
    first, final = simulate(roller(), steps=1, **options)
    assert (first.time, final.time) == (0, 1e-3)
    assert final.Hc == pytest.approx(expected.Hc, rel=1e-3)


@coarse_grids
def test_a_contact_that_stops_enters_mixed_lubrication_at_its_edge():
    run = simulate(
        roller(),
        times=[0, *np.geomspace(1e-3, 1e3, 40)],
        mean_speed=lambda t: 0.5 * max(1 - 100 * t, 0),
        cells=4096,
    )
    with pytest.raises(MixedLubricationError, match=r"vanishes at x = .* at time") as caught:
        list(run)
    stuck = caught.value.last_iterate
    assert not stuck.converged
    assert stuck.minimum_film < 3e-9 < stuck.central_film
    assert abs(stuck.minimum_at[0]) == pytest.approx(1, abs=0.1)


@coarse_grids
@pytest.mark.parametrize(
    ("steps", "load", "cells"),
    [(20, lambda t: 2e5 + 6e7 * t, 48), (1, lambda t: 2e4 + 1e8 * t, 128)],
    ids=["always coarse", "fine enough at the last estimate"],
)
def test_a_coarse_grid_is_not_mistaken_for_mixed_lubrication(steps, load, cells):
    run = simulate(roller(), duration=0.1, steps=steps, load=load, cells=cells, face_value="mean")
    with pytest.raises(ConvergenceError, match="cannot resolve") as caught:
        list(run)
    assert not isinstance(caught.value, MixedLubricationError)


def test_steps_that_are_too_long_warn_once():
    with pytest.warns(AccuracyWarning, match="more steps") as caught:
        last(roller(profiles=(DENT, None)), duration=1e-3, steps=8, face_value="mean", **LINE)
    assert len(caught) == 1


@coarse_grids
@pytest.mark.parametrize(
    ("contact", "grid"),
    [
        (roller(profiles=(Profile(lambda x: 2e-8 * np.sin(x / 2e-5)), None)), LINE),
        (ball(profiles=(DENT, None), oil_layer=5e-7, slide_roll=0.1), POINT),
        (roller(profiles=(Profile(lambda x: 2e-8 * np.sin(x / 2e-5)), None)), {}),
        (ball(oil_layer=math.inf), {"domain": POINT["domain"]}),
    ],
)
def test_a_saved_simulation_resumes_to_the_same_bits(tmp_path, contact, grid):
    options = {"duration": 4e-4, "steps": 10, "mean_speed": lambda t: 0.5 - 2000 * t, **grid}
    whole = list(simulate(contact, **options))
    for index in (0, 4, 7):
        whole[index].save(tmp_path / "saved.npz")
        start = Solution.load(tmp_path / "saved.npz")
        assert (start.time, start.power_loss) == (whole[index].time, whole[index].power_loss)
        rest = list(simulate(contact, start=start, **options))
        assert [s.time for s in rest] == [s.time for s in whole[index + 1 :]]
        assert np.array_equal(rest[-1].H, whole[-1].H)
        assert [s.grid_error for s in rest] == [s.grid_error for s in whole[index + 1 :]]
    make = roller if start.Y is None else ball
    for other, changes in ((make(), {}), (contact, {"mean_speed": 0.5}), (contact, {"cells": 128})):
        with pytest.raises(ValueError, match="start must"):
            simulate(other, start=start, **options | changes)
    if start.Y is None:
        with pytest.raises(ValueError, match="make the contact again"):
            simulate(start.contact, start=start, **options)


@coarse_grids
@pytest.mark.parametrize(
    ("contact", "grid"),
    [
        (roller(), LINE),
        (ball(profiles=(Profile.dent(depth=1e-7, diameter=1e-4, y=5e-5), None)), POINT),
    ],
)
def test_changing_a_streamed_solution_leaves_the_later_steps_alone(contact, grid):
    options = {"duration": 2e-4, "steps": 4, "mean_speed": lambda t: 0.5 + 1000 * t, **grid}
    untouched = list(simulate(contact, **options))
    for solution, expected in zip(simulate(contact, **options), untouched, strict=True):
        assert solution.grid_error == expected.grid_error
        for name in ("X", "P", "H"):
            assert np.array_equal(getattr(solution, name), getattr(expected, name))
            getattr(solution, name)[:] = np.nan


def test_results_stream_before_the_end():
    asked = []

    def load(t):
        asked.append(t)
        return 2e5

    run = simulate(roller(), duration=1, steps=10**5, load=load, **LINE)
    asked.clear()
    assert [s.time for s in islice(run, 3)] == pytest.approx([0, 1e-5, 2e-5])
    assert max(asked) < 3e-5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"duration": None}, "either duration"),
        ({"times": [0, 1]}, "either duration"),
        ({"duration": None, "times": [0, 2, 1]}, "each later"),
        ({"steps": 10**9}, "may be 10,000,000 steps"),
        ({"mean_speed": lambda t: t}, "give an initial_film"),
        ({"load": lambda t: 2e5 * (0.5 - t)}, "load at time 0.5 must be positive"),
        ({"load": ([0, 0.5], [2e5, 2e5])}, "is needed from 0 to 1"),
        ({"load": ([0, 1], [2e5])}, "one finite value for each"),
        ({"radius": 1000}, "same unit"),
        ({"tolerance": 0}, "tolerance must be from 1e-05"),
        ({"initial_film": 20}, "is it in µm or nm"),
        ({"initial_film": 1e-9}, "count as touching"),
        ({"method": "Lhs1"}, "not with method='Lhs1'"),
        ({"cells": 10**12}, "GB of memory"),
    ],
)
def test_bad_input_is_refused_before_the_first_step(options, message):
    with pytest.raises(ValueError, match=message):
        simulate(roller(), **{"duration": 1} | options)
