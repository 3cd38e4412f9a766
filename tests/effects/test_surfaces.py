"""Height profiles, in steady contacts."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ehlcore import (
    AccuracyWarning,
    Body,
    LineContact,
    MixedLubricationError,
    PointContact,
    PointDeformation,
    Profile,
    solve,
)
from ehlcore._contact.contacts import scaled_of
from ehlcore._solvers.planning import plan
from steel import MODULUS, RADIUS, ball, oil, roller

coarse_grids = pytest.mark.filterwarnings("ignore::ehlcore.AccuracyWarning")
POINT = {"cells": 64, "domain": (-3, 1.5, -2, 2)}
CROWNED = Profile.crowned_roller(length=0.01, crown_radius=0.5)


def at_rest(profile):
    return {"profiles": (None, profile), "slide_roll": 2}


def test_the_shapes():
    waves = Profile.waviness(amplitude=2, wavelength=4, x=1)
    assert_allclose(waves([1, 2, 3], [0, 7]), [[2, 0, -2]] * 2, atol=1e-15)
    dent = Profile.dent(depth=3, diameter=4, shoulder=0.5, x=1, y=-1)
    assert_allclose(dent(1, [-1, 0, 1, 2, 3, 9]), [-3, -1.5, 0, 0.5, 0, 0], atol=1e-15)
    ridge = Profile.ridge(height=1, width=2, angle=math.pi / 4)
    assert_allclose(ridge([-5, 0, 5], [5, -5]), [[1, 0, 0], [0, 0, 1]])
    crown = Profile.crowned_roller(
        length=10, flat_length=4, crown_radius=50, edge_radius=2, edge_length=1
    )
    assert_allclose(crown(0, [-5, -2, 0, 4]), [-0.09 - 0.25, 0, 0, -0.04])
    assert (waves + dent)(1, -1) == -1


@coarse_grids
def test_a_function_an_array_and_a_shape_agree():
    x, y = np.linspace(-3e-4, 3e-4, 801), np.linspace(-2e-4, 2e-4, 401)
    shape = Profile.waviness(amplitude=4e-8, wavelength=1.5e-4, angle=0.5)

    def heights(x, y):
        return 4e-8 * math.cos(2 * math.pi / 1.5e-4 * (x * math.cos(0.5) + y * math.sin(0.5)))

    array = Profile.from_array(shape(x, y), spacing=(x[1] - x[0], y[1] - y[0]))
    first, *others = (solve(ball(**at_rest(p)), **POINT) for p in (shape, Profile(heights), array))
    assert np.abs(first.H - first.H[::-1]).max() > 0.02 * first.Hc
    assert_allclose(others[0].H, first.H, rtol=1e-6)
    assert_allclose(others[1].H, first.H, rtol=2e-3)
    a, b = first.contact.semi_axes
    deformation = PointDeformation(first.P.shape, (4 / 64, 4.5 / 64))(first.P)
    gap = (first.X**2 + first.Y[:, None] ** 2) / 2 - shape(first.X * a, first.Y * b) * RADIUS / a**2
    assert np.ptp(first.H - gap - deformation) < 1e-10


def test_an_array_repeats_or_goes_on_level():
    period = np.sin(np.arange(32) * np.pi / 16)
    x = np.linspace(-100, 100, 57)
    assert_allclose(
        Profile.from_array(period, spacing=1, x=15.5, periodic=True)(x),
        np.sin(x * np.pi / 16),
        atol=1e-5,
    )
    assert_allclose(Profile.from_array([1, 2, 3], spacing=1)([-9, -0.5, 9]), [1, 1.5, 3])


def test_detail_finer_than_a_cell_does_not_pass_for_a_long_wave():
    grid = {"cells": 512, "domain": (-4, 2)}
    cell = 6 / 512 * roller().semi_axes[0]
    # Sampled at the nodes, this would be a wave 50 cells long.
    fine = 5e-8 * np.sin(2 * np.pi * 1.02 * np.arange(6000) / 8)
    with pytest.warns(AccuracyWarning, match="cells for a wavelength"):
        s = solve(roller(**at_rest(Profile.from_array(fine, spacing=cell / 8))), **grid)
    assert s.Hm == pytest.approx(solve(roller(), **grid).Hm, rel=0.01)


def test_missing_points_are_filled_with_a_warning(rng):
    plane = np.add.outer(np.arange(12.0), 2 * np.arange(15.0))
    holes = np.pad(rng.random((10, 13)) < 0.2, 1)
    for heights in (np.where(holes, np.nan, plane), np.ma.array(plane, mask=holes)):
        with pytest.warns(AccuracyWarning, match=f"{holes.sum()} of 180 heights are missing"):
            profile = Profile.from_array(heights, spacing=1, x=7, y=5.5)
        assert_allclose(profile(np.arange(15), np.arange(12)), plane, atol=1e-12)


def test_a_stationary_wave_is_flattened_by_westergaards_pressure():
    waviness = Profile.waviness(amplitude=1e-7, wavelength=1e-4)
    settings = {"load_per_length": 1e6, "lubricant": oil(compressible=False)}
    smooth = solve(roller(**settings), cells=4096, domain=(-2, 1.5))
    wavy = solve(roller(**settings, **at_rest(waviness)), cells=4096, domain=smooth.domain)
    inside = np.abs(wavy.X) < 0.4
    ripple = (wavy.P - smooth.P)[inside] * wavy.contact.hertz_pressure
    expected = np.pi * MODULUS / 2 / 1e-4 * waviness(wavy.X[inside] * wavy.contact.semi_axes[0])
    assert_allclose(ripple, expected, atol=0.02 * expected.max())
    assert np.ptp(wavy.H[inside]) < 1e-3 * wavy.Hc


@pytest.mark.parametrize(
    ("profile", "is_symmetric"),
    [
        (Profile.dent(depth=1, diameter=1, x=3), True),
        (Profile.dent(depth=1, diameter=1, y=0.1), False),
        (Profile.waviness(amplitude=1, wavelength=1, angle=math.pi / 2), True),
        (Profile.waviness(amplitude=1, wavelength=1, angle=1), False),
        (Profile.ridge(height=1, width=1, y=1), True),
        (Profile.ridge(height=1, width=1, angle=math.pi / 2, y=1), False),
        (Profile(np.sin), True),
        (Profile(lambda x, y: y), False),
        (Profile(lambda x, y=0: y), False),
        (Profile.from_array([[1, 2], [3, 4], [1, 2]], spacing=1), True),
        (Profile.from_array([[1, 2], [3, 4], [1, 2]], spacing=1, y=1), False),
        (Profile(np.sin) + Profile.from_array([[1, 2], [3, 4]], spacing=1), False),
    ],
)
def test_symmetry_is_used_only_where_it_holds(profile, is_symmetric):
    scaled = scaled_of(PointContact.from_moes(20, 10, profiles=(profile, None)))
    assert plan(scaled, 64, None, None, True, None).grids[-1].mirrored == is_symmetric
    x = np.linspace(-4, 4, 33)
    assert np.allclose(profile(x, x), profile(x, -x)) == is_symmetric


@coarse_grids
def test_mirrored_profiles_give_mirrored_solutions():
    left, right = (
        solve(ball(**at_rest(Profile.dent(depth=4e-7, diameter=7e-5, y=y))), **POINT)
        for y in (-3e-5, 3e-5)
    )
    assert_allclose(left.H, right.H[::-1], rtol=1e-5)
    assert right.minimum_at == pytest.approx((left.minimum_at[0], -left.minimum_at[1]))


def test_a_high_waviness_needs_no_help_from_the_user():
    contact = LineContact.from_moes(
        100, 10, **at_rest(Profile.waviness(amplitude=0.13, wavelength=0.5))
    )
    s = solve(contact, cells=2048)
    assert s.Hm == pytest.approx(solve(contact).Hm, rel=1.5 * s.grid_error)
    # Ten times the film: the valleys stay open, and carry no pressure.
    assert s.P[np.abs(s.X) < 0.8].min() == 0
    assert s.P.max() > 2
    assert s.Hm > 0.003


def test_a_film_that_would_vanish_is_reported_with_its_place():
    ridge = Profile.ridge(height=8e-6, width=5e-5, angle=math.pi / 2, y=3e-5)
    with pytest.raises(
        MixedLubricationError, match="mixed lubrication: the film vanishes at x"
    ) as caught:
        solve(ball(profiles=(ridge, None)), cells=128, domain=POINT["domain"])
    last = caught.value.last_iterate
    assert not last.converged
    assert last.minimum_at[1] * last.contact.semi_axes[1] == pytest.approx(3e-5, abs=2e-5)


def test_a_profile_on_a_moving_body_warns_in_a_steady_solve():
    with pytest.warns(AccuracyWarning, match="first body's surface moves"):
        solve(
            roller(profiles=(Profile.ridge(height=1e-8, width=1e-4), None), slide_roll=2),
            cells=1024,
        )


@coarse_grids
def test_a_short_crown_is_an_ellipse():
    crown = Profile.crowned_roller(length=0.1, crown_radius=0.2)
    steel = {"modulus": MODULUS * 0.91, "poisson": 0.3, "speed": 0.5, "ry": math.inf}
    bodies = Body(rx=RADIUS, profile=crown, **steel), Body(rx=math.inf, **steel)
    crowned, ellipse = (
        solve(c, cells=96)
        for c in (
            PointContact.from_bodies(*bodies, load=50, lubricant=oil()),
            ball(load=50, ry=0.2),
        )
    )
    assert crowned.contact.semi_axes == pytest.approx(ellipse.contact.semi_axes)
    assert_allclose(crowned.H, ellipse.H, rtol=1e-5)


@coarse_grids
def test_a_roller_is_a_line_contact_in_the_middle_and_thinnest_near_its_ends():
    crown = Profile.crowned_roller(length=0.01, edge_radius=0.1, edge_length=2e-3)
    s = solve(ball(load=1000, ry=math.inf, mean_speed=1, profiles=(crown, None)), cells=(192, 256))
    a, b = s.contact.semi_axes
    assert s.Y[-1] * b == pytest.approx(0.005)
    middle = s.P[128].sum() * (s.X[1] - s.X[0]) * a * s.contact.hertz_pressure
    line = solve(roller(load_per_length=middle, mean_speed=1))
    assert s.central_film == pytest.approx(line.central_film, rel=0.02)
    assert s.minimum_film < 0.95 * line.minimum_film
    assert 0.003 < s.minimum_at[1] * b < 0.005


@coarse_grids
def test_the_ends_of_an_uncrowned_roller_touch():
    contact = ball(load=2000, ry=math.inf, profiles=(Profile.crowned_roller(length=0.01), None))
    with pytest.raises(MixedLubricationError, match="y = 5 mm"):
        solve(contact, cells=96)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: roller(profiles=(CROWNED, None)), "make it a point contact"),
        (lambda: roller(**at_rest(Profile(lambda x, y: y))), "must not vary across"),
        (lambda: roller(**at_rest(Profile.dent(depth=0.5, diameter=1e-4))), "in µm or nm"),
        (lambda: roller(**at_rest(Profile(lambda x: x * math.nan))), "one finite height"),
        (lambda: roller(profiles=CROWNED), r"profiles must be \(first, second\)"),
        (lambda: roller(profiles=(np.sin, None)), "must be an ehlcore.Profile"),
        (lambda: ball(ry=math.inf), "Profile.crowned_roller"),
        (lambda: PointContact.from_moes(20, 10, **at_rest(CROWNED)), "SI units"),
        (
            lambda: solve(ball(ry=math.inf, **at_rest(CROWNED)), domain=(-3, 2, -99, 99)),
            "roller's ends",
        ),
        (
            lambda: solve(ball(ry=math.inf, **at_rest(CROWNED)), method="Lhs1"),
            "not with method='Lhs1'",
        ),
        (lambda: solve(ball(oil_layer=1e-7), method="Ls4"), "not with method='Ls4'"),
        (lambda: solve(ball(lubricant=oil(eyring_stress=1e6)), method="Lhs2"), "not with method"),
        (lambda: Profile.waviness(amplitude=1, wavelength=1, angle=90), "in degrees"),
        (lambda: Profile.crowned_roller(length=1, edge_radius=1), "or neither"),
        (lambda: Profile.from_array([1], spacing=1), "from 2 points"),
        (lambda: Profile.from_array([1, math.nan, math.nan], spacing=1), "too many to fill"),
    ],
)
def test_what_is_not_supported_is_refused(make, message):
    with pytest.raises((ValueError, TypeError), match=message):
        make()
