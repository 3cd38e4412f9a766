import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import closing
import steel
from ehlcore import (
    AccuracyWarning,
    Asperities,
    Body,
    LineContact,
    Lubricant,
    MixedLubricationError,
    PointContact,
    Profile,
    Rheology,
    Solution,
    simulate,
    solve,
    solve_dry,
)

coarse_grids = pytest.mark.filterwarnings("ignore:.*(a grid of|the films):ehlcore.AccuracyWarning")
no_heat = pytest.mark.filterwarnings("ignore:.*shear heating:ehlcore.AccuracyWarning")
EYRING = Lubricant(
    viscosity=0.05, alpha=1.7e-8, temperature=313.15, rheology=Rheology(eyring_stress=6e6)
)
BUMP = Profile(lambda x, y: 5e-7 * np.exp(-(x**2 + y**2) / 2e-5**2))


def load_of(s):
    """Over the contact's own."""
    if s.Y is None:
        return np.trapezoid(s.P, s.X) / (math.pi / 2)
    return np.trapezoid(np.trapezoid(s.P, s.X), s.Y) / (2 * math.pi / 3)


def soft(kind, profile, hardness, speed):
    shared = {"modulus": 210e9, "poisson": 0.3}
    first = Body(rx=0.01, speed=0, profile=profile, hardness=hardness, **shared)
    second = Body(rx=math.inf, speed=2 * speed, **shared)
    if kind == "line":
        return LineContact.from_bodies(first, second, load_per_length=2e5, lubricant=steel.oil())
    return PointContact.from_bodies(first, second, load=10, lubricant=steel.oil())


@coarse_grids
@pytest.mark.parametrize(
    ("contact", "cells"),
    [(closing.wavy_roller(0.005, 3e-6), 4096), (closing.random_contact("point", 12), 256)],
    ids=["line", "point"],
)
def test_a_profile_that_closes_the_film_has_dry_spots(contact, cells):
    with pytest.raises(MixedLubricationError, match="mixed=True"):
        solve(contact, cells=cells)
    s = solve(contact, mixed=True, cells=cells)
    assert s.H.min() > 0
    assert load_of(s) == pytest.approx(1, rel=1e-6)
    assert 0.3 < s.asperity_load_share <= 1
    film, pressure = s.H * s.minimum_film / s.Hm, s.P * contact.hertz_pressure
    assert_allclose(s.asperity_pressure[film < 2e-9], pressure[film < 2e-9])
    assert not s.asperity_pressure[film > 1e-8].any()
    assert "dry spots" in repr(s)


def test_the_same_oil_passes_every_crest_and_every_cavity():
    s = solve(closing.wavy_roller(0.02), mixed=True)
    pressure = s.P * s.contact.hertz_pressure
    carried = steel.density(pressure) * s.film_fraction * s.H
    # Nothing but the surfaces moves oil where it is as stiff as glass, or has no pressure.
    is_empty = np.convolve(s.P > 0, np.ones(9), "same") == 0
    is_stiff = np.convolve(pressure < 1e9, np.ones(9), "same") == 0
    is_inside = abs(s.X) < 1.3
    assert min((is_empty & is_inside).sum(), is_stiff.sum()) > 100
    assert_allclose(carried[(is_empty & is_inside) | is_stiff], carried[is_stiff].mean(), rtol=3e-3)


@no_heat
def test_no_oil_is_lost_while_dry_spots_come_and_go():
    """In a whole cycle of the speed, as much leaves the outlet as passes the centre."""
    contact = closing.wavy_roller(0.02, amplitude=2e-7, wavelength=1e-4)
    times = np.linspace(0, 0.4, 201)
    speeds = 0.03 * (1 - 0.97 * np.sin(np.pi * times / 0.2) ** 2)
    run = list(simulate(contact, mixed=True, times=times, mean_speed=(times, speeds)))
    shares = [s.asperity_load_share for s in run]
    assert min(shares) < 0.1 < 0.5 < max(shares)

    def passed(x):
        oil = [steel.density(s.P * contact.hertz_pressure) * s.film_fraction * s.H for s in run]
        flows = speeds * [np.interp(x, run[0].X, own) for own in oil]
        return np.trapezoid(flows[100:], times[100:])

    assert passed(1.3) == pytest.approx(passed(0), rel=0.01)


@coarse_grids
@pytest.mark.parametrize("kind", ["line", "point"])
def test_at_a_crawl_it_is_the_dry_contact_with_its_hardness(kind):
    profile = BUMP if kind == "point" else Profile.ridge(height=1.5e-6, width=6e-5)
    contact = soft(kind, profile, 2.5e9, 1e-6)
    grid = {"cells": 1024, "domain": (-2.5, 2.5)}
    if kind == "point":
        grid = {"cells": 96, "domain": (-1.75, 1.75) * 2}
    s, dry = solve(contact, mixed=Asperities(friction=0.13), **grid), solve_dry(contact, **grid)
    assert dry.plastic_share > 0
    assert s.max_pressure == pytest.approx(2.5e9)
    assert abs(s.P - dry.P).sum() < 0.02 * dry.P.sum()
    assert s.friction_coefficient == pytest.approx(0.13, rel=0.02)


@coarse_grids
@pytest.mark.parametrize(
    ("contact", "counts"),
    [
        (closing.wavy_roller(0.02), (2048, 4096, 8192, 16384)),
        (closing.sliding(steel.ball, BUMP, 0.003), (128, 256, 512)),
    ],
    ids=["line", "point"],
)
def test_the_dry_area_settles_as_the_grid_is_refined(contact, counts):
    def area(s):
        is_loaded = s.P > 0
        dry = s.asperity_pressure[is_loaded] / (s.P[is_loaded] * contact.hertz_pressure)
        return dry.sum() / math.prod(s.cells)

    domain = (-1.75, 1.5, -1.25, 1.25)[: 2 if isinstance(contact, LineContact) else 4]
    areas = [area(solve(contact, mixed=True, cells=count, domain=domain)) for count in counts]
    changes = abs(np.diff(areas)) / areas[-1]
    assert (changes[1:] < 0.5 * changes[:-1]).all()
    assert changes[-1] < 0.03


def test_a_measured_trace_gives_way_at_the_hardness():
    trace = Profile.from_array(np.random.default_rng(0).normal(0, 120e-9, 1728), spacing=1.736e-6)
    oil = Lubricant(viscosity=0.05, alpha=2e-8)
    rough, smooth = (
        closing.sliding(steel.roller, own, 0.5, reduced_modulus=230e9, lubricant=oil)
        for own in (trace, None)
    )
    s = solve(rough, mixed=True)
    assert s.max_pressure == pytest.approx(7e9)
    assert load_of(s) == pytest.approx(1, rel=5e-3)
    assert 0 < s.minimum_film < s.central_film < solve(smooth).central_film
    finer = solve(rough, mixed=True, tolerance=2e-3)
    assert s.central_film == pytest.approx(finer.central_film, rel=0.02)
    assert s.minimum_film == pytest.approx(finer.minimum_film, rel=0.02)


@no_heat
@pytest.mark.parametrize("make", [steel.roller, steel.ball])
def test_a_thick_film_is_the_full_film(make):
    waves = Profile.waviness(amplitude=4e-8, wavelength=1e-4)
    contact = closing.sliding(make, waves, 0.3, lubricant=EYRING)
    s, full = solve(contact, mixed=True), solve(contact)
    assert s.asperity_load_share == 0
    assert s.central_film == pytest.approx(full.central_film, rel=0.015)
    assert s.minimum_film == pytest.approx(full.minimum_film, rel=0.015)
    assert s.friction_coefficient == pytest.approx(full.friction_coefficient, rel=0.015)


@no_heat
def test_moving_waves_in_a_thick_film_are_those_of_the_full_film():
    waves = Profile.waviness(amplitude=5e-8, wavelength=1e-4)
    contact = steel.roller(slide_roll=0.5, profiles=(waves, None))
    *_, s = simulate(contact, mixed=True, duration=1e-3)
    *_, full = simulate(contact, duration=1e-3)
    inside = np.linspace(-0.8, 0.7, 50)
    assert_allclose(np.interp(inside, s.X, s.H), np.interp(inside, full.X, full.H), rtol=0.02)


@pytest.mark.parametrize("roughness", [None, 1e-7])
def test_the_heat_is_that_of_the_friction_once(roughness):
    contact = closing.wavy_roller(0.02, lubricant=EYRING, roughness=roughness)
    s = solve(contact, thermal=True, mixed=True)
    assert 0.3 < s.asperity_load_share < 0.95
    assert 0.05 < s.friction_coefficient < 0.1
    assert s.power_loss == pytest.approx(s.friction_coefficient * 2e5 * 0.04, rel=0.01)
    assert sum(s.heat_partition[:2]) == pytest.approx(1, abs=0.01)


@coarse_grids
def test_summits_on_a_profile_stay_within_the_hardness():
    waves = Profile.waviness(amplitude=1.5e-6, wavelength=3e-5)
    s = solve(closing.sliding(steel.roller, waves, 0.1, roughness=1e-7), mixed=True, cells=2048)
    assert s.max_pressure == pytest.approx(7e9, rel=1e-6)
    assert load_of(s) == pytest.approx(1, rel=1e-6)


def test_a_wavy_rough_roller_at_rest_stands_on_its_crests_without_a_warning():
    s = solve(closing.wavy_roller(0, roughness=1e-7), mixed=True)
    assert s.asperity_load_share == pytest.approx(1, abs=1e-3)
    assert s.max_pressure > 2 * s.contact.hertz_pressure


@coarse_grids
def test_the_ends_of_an_uncrowned_roller_touch_with_a_warning():
    roller = Profile.crowned_roller(length=0.01)
    with pytest.warns(AccuracyWarning, match="sharp end"):
        s = solve(steel.ball(load=2000, ry=math.inf, profiles=(roller, None)), mixed=True, cells=96)
    assert 0 < s.minimum_film < 2e-9
    assert abs(s.minimum_at[1]) == pytest.approx(s.Y[-1])


@coarse_grids
@no_heat
def test_a_dented_simulation_warns_and_resumes(tmp_path):
    contact = soft("line", Profile.ridge(height=1.5e-6, width=6e-5), 2.5e9, 0.01)
    options = {"mixed": True, "duration": 0.01, "steps": 8, "cells": 512}
    options["load"] = lambda t: 2e5 + 5e6 * t
    with pytest.warns(AccuracyWarning, match="spring back"):
        run = list(simulate(contact, **options))
    run[4].save(tmp_path / "half.npz")
    with pytest.warns(AccuracyWarning, match="spring back"):
        *_, last = simulate(contact, start=Solution.load(tmp_path / "half.npz"), **options)
    assert_allclose(last.P, run[-1].P, atol=1e-4)


@coarse_grids
def test_a_saved_solution_keeps_its_spots_and_starts_another(tmp_path):
    s = solve(closing.wavy_roller(0.02, lubricant=EYRING), mixed=True, cells=2048)
    s.save(tmp_path / "s.npz")
    loaded = Solution.load(tmp_path / "s.npz")
    for name in ("asperity_pressure", "film_fraction", "friction_coefficient"):
        assert_allclose(getattr(loaded, name), getattr(s, name))
    again = solve(loaded.contact, mixed=True, cells=2048, start=loaded)
    assert_allclose(again.H, s.H, rtol=1e-4)


@no_heat
@pytest.mark.parametrize("seed", range(1, 17))
def test_random_rollers_bear_their_load(seed):
    contact = closing.random_contact("line", seed)
    s = solve(contact, mixed=True)
    assert load_of(s) == pytest.approx(1, rel=0.01)
    assert s.max_pressure <= 7e9 * (1 + 1e-6)
    assert 0 <= s.asperity_load_share <= 1
    assert s.minimum_film > 0 or seed % 4 == 3
