"""Contacts whose asperities touch, against a separate solver, their limits and their balances."""

import json
import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import root

import hot
import rough
import steel
from ehlcore import (
    AccuracyWarning,
    Asperities,
    Body,
    LineContact,
    LineDeformation,
    PointDeformation,
    Profile,
    Solution,
    animate,
    simulate,
    solve,
)
from ehlcore._effects.mixed.flow_factors import mean_gap, shear_flow
from ehlcore._effects.mixed.summits import summit_pressure
from ehlcore._results.outputs import scalars
from places import ROOT

GRIDS = {
    "line": {"cells": 512, "domain": (-6, 3)},
    "point": {"cells": 64, "domain": (-5, 3, -4, 4)},
}
MODULUS = 210e9 / 0.91
OPPOSED = LineContact.from_bodies(
    *(Body(rx=0.01, speed=speed, roughness=1e-7, **hot.STEEL) for speed in (1, -1)),
    load_per_length=1e5,
    lubricant=hot.oil(),
)
ANY_GRID = pytest.mark.filterwarnings(
    "ignore:.*a grid of", "ignore:.*the inlet is too short", "ignore:.*may be off by"
)
pytestmark = pytest.mark.filterwarnings("ignore:.*shear heating")


def results(s):
    return np.array([s.central_film, s.minimum_film, s.asperity_load_share, s.friction_coefficient])


def film_unit(s):
    return s.central_film / s.Hc


@pytest.mark.parametrize("row", rough.ROWS, ids=range(len(rough.ROWS)))
def test_line_contacts_agree_with_a_separate_solver(row):
    s = solve(rough.reference_contact(row), mixed=True, domain=(row.x_min, row.x_max))
    assert_allclose([s.central_film, s.minimum_film], [row.central_film, row.minimum_film], 0.01)
    assert s.asperity_load_share == pytest.approx(row.asperity_load, abs=0.01)


@ANY_GRID
@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize("thermal", [False, True])
@pytest.mark.parametrize("rheology", ["eyring", "limited", "carreau"])
def test_a_slight_roughness_changes_nothing(kind, thermal, rheology):
    contact = rough.contact(kind, 0.6e9, 2, 0.3, hot.oil(rheology), rq=(1e-9, 1e-9))
    smooth, mixed = (
        solve(contact, mixed=on, thermal=thermal, **GRIDS[kind]) for on in (False, True)
    )
    assert_allclose(mixed.H, smooth.H, rtol=1e-4)
    assert mixed.friction_coefficient == pytest.approx(smooth.friction_coefficient, rel=1e-3)
    assert (mixed.asperity_load_share, smooth.asperity_load_share) == (0, None)


@ANY_GRID
@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize("layer", [None, 2e-7])
def test_both_pressures_bear_the_load_and_deform_the_bodies(kind, layer):
    s = solve(rough.contact(kind, oil_layer=layer), mixed=True, **GRIDS[kind])
    hx = s.X[1] - s.X[0]
    if kind == "line":
        load, shape = s.P.sum() * hx / (np.pi / 2), s.X**2 / 2 + LineDeformation(len(s.X), hx)(s.P)
    else:
        hy = s.Y[1] - s.Y[0]
        load = s.P.sum() * hx * hy / (2 * np.pi / 3)
        shape = (s.X**2 + s.Y[:, None] ** 2) / 2 + PointDeformation(s.P.shape, (hy, hx))(s.P)
    assert load == pytest.approx(1, abs=1e-6)
    assert np.ptp(s.H - shape) < 1e-5
    share = s.asperity_pressure.sum() / s.contact.hertz_pressure / s.P.sum()
    assert 0.2 < s.asperity_load_share == pytest.approx(share)


def test_a_creeping_contact_is_the_dry_rough_one():
    """Against a dense solve of Greenwood and Tripp's problem."""
    contact = rough.contact("line", 1.5e9, 1e-7)
    s = solve(contact, mixed=True, cells=200, domain=(-2.5, 2.5))
    hx, sigma = s.X[1] - s.X[0], math.sqrt(8e-14) / film_unit(s)
    deform = LineDeformation(len(s.X), hx)

    def pressure(H):
        return MODULUS / 1.5e9 * summit_pressure(Asperities(), 7e9 / MODULUS, H / sigma)

    def equations(unknowns):
        H, P = unknowns[1:], pressure(unknowns[1:])
        return [P.sum() * hx - np.pi / 2, *(unknowns[0] + s.X**2 / 2 + deform(P) - H)]

    dry = root(equations, [-0.6, *np.maximum(s.X**2 - 1, 0) / 3])
    assert dry.success
    assert_allclose(s.H, dry.x[1:], atol=1e-3 * sigma)
    assert s.Hc < 0
    assert results(s)[2:] == pytest.approx([1, 0.1], abs=1e-4)


@pytest.mark.parametrize(
    ("modulus", "load", "roughness"), [(220e9, 5e4, 7e-9), (220e9, 5e4, 3e-8), (1e7, 400, 2.8e-7)]
)
def test_very_smooth_or_soft_bodies_at_rest_have_hertz_s_pressure(modulus, load, roughness):
    contact = steel.roller(
        reduced_modulus=modulus, load_per_length=load, roughness=roughness, mean_speed=0
    )
    s = solve(contact, mixed=True, cells=4096)
    assert s.max_pressure == pytest.approx(contact.hertz_pressure, rel=0.05)
    assert s.asperity_load_share > 0.99


@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize("thermal", [False, True])
def test_rest_is_the_limit_of_creeping(kind, thermal, tmp_path):
    still, *creeping = (
        solve(rough.contact(kind, speed=speed), mixed=True, thermal=thermal)
        for speed in (0, 1e-14, 1e-7)
    )
    for s in creeping:
        assert_allclose(results(s)[:3], results(still)[:3], rtol=0.01)
    assert (still.friction_coefficient, still.power_loss) == pytest.approx((0, 0), abs=1e-12)
    assert "nan" not in str(still)
    json.dumps(scalars(still), allow_nan=False)
    still.save(tmp_path / "s.npz")
    assert Solution.load(tmp_path / "s.npz").Hc == still.Hc
    with pytest.raises(ValueError, match="no steady film"):
        solve(still.contact)


@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize("thermal", [False, True])
def test_a_stribeck_curve_falls_from_the_boundary_friction(kind, thermal):
    asperities = Asperities(friction=0.12)
    found = np.array(
        [
            results(solve(rough.contact(kind, 0.8e9, speed), mixed=asperities, thermal=thermal))
            for speed in np.geomspace(2e-5, 2, 6)
        ]
    )
    assert (np.diff(found[2:, 0]) > 0).all()  # below those, the film is the dry one
    assert (np.diff(found[:, 2:], axis=0) < 0).all()
    assert found[0, 3] == pytest.approx(0.12, rel=1e-3)
    assert found[-1, 3] < 0.12 / 2


def test_the_same_oil_passes_every_section():
    """By Patir and Cheng's equation as printed, with all the roughness on the faster body."""
    oil, sigma = hot.oil("newtonian", viscosity=0.1, alpha=1e-8, compressible=False), 3e-7
    contact = rough.contact("line", 0.3e9, 1, 1.2, oil, rq=(sigma, 0))
    s = solve(contact, mixed=True, cells=8192, domain=(-16, 3))
    h, p = s.H * film_unit(s), s.P * 0.3e9 - s.asperity_pressure
    H, gradient = h / sigma, np.gradient(p, s.X * contact.semi_axes[0])
    driven = (1 - 0.9 * np.exp(-0.56 * H)) * h**3 / (12 * oil.viscosity_at(p.clip(0))) * gradient
    sheared = 1.899 * H**0.98 * np.exp(-0.92 * H + 0.05 * np.minimum(H, 5) ** 2)
    flow = (sigma * mean_gap(H) - driven + 0.6 * sigma * sheared)[(p > 1e6) & (H < 5) & (s.X < 0.5)]
    assert H.min() > 0.5
    assert len(flow) > 500
    assert np.ptp(flow) < 2e-3 * flow.mean()


def test_a_rough_surface_carries_oil_with_it():
    faster, slower, both = (
        solve(rough.contact("line", slide_roll=1, rq=rq), mixed=True)
        for rq in ((2e-7, 0), (0, 2e-7), [2e-7 / math.sqrt(2)] * 2)
    )
    swapped = solve(rough.contact("line", 1e9, -0.5, -1, rq=(0, 2e-7)), mixed=True)
    # What the inlet admits passes through a thinner gap if the roughness helps to carry it.
    assert faster.Hc < both.Hc < slower.Hc
    assert swapped.Hc == pytest.approx(faster.Hc, rel=1e-6)
    assert shear_flow(np.array([faster.lambda_ratio]), 1) > 0.3


@pytest.mark.parametrize("kind", GRIDS)
def test_ridges_across_the_motion_hold_more_oil(kind):
    across, even, along = (
        solve(rough.contact(kind), mixed=Asperities(lay=lay)) for lay in (1 / 6, 1, 6)
    )
    assert across.Hc > even.Hc > along.Hc


@ANY_GRID
@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize("rheology", ["eyring", "limited"])
def test_the_isothermal_limit(kind, rheology):
    oil = hot.oil(rheology, viscosity_slope=0, thermal_expansion=0)
    contact = rough.contact(kind, 0.8e9, 1, 0.6, oil, rq=(2e-7, 1e-7))
    cold, warm = (solve(contact, mixed=Asperities(lay=0.5), thermal=on) for on in (False, True))
    assert_allclose(results(warm), results(cold), rtol=0.01)
    assert warm.power_loss == pytest.approx(cold.power_loss, rel=0.01)


def test_the_boundary_friction_heats_the_bodies_as_a_band_source():
    """So thin an oil bears little, and so slight a roughness leaves Hertz's pressure."""
    oil = hot.oil("newtonian", viscosity=2e-5, alpha=0, viscosity_slope=0, heat_capacity=50)
    contact = rough.contact("line", 1e9, 10, 0.02, oil, rq=(2e-8, 2e-8))
    s = solve(contact, mixed=True, thermal=True)
    flux = s.friction_coefficient * 1e9 * 0.2 / 2
    expected = 1.23462 * flux * math.sqrt(contact.semi_axes[0] / (21 * 7850 * 460 * 10))
    assert s.asperity_load_share > 0.5
    assert_allclose(np.array(s.max_surface_temperatures) - hot.INLET, expected, rtol=0.03)
    assert s.heat_partition == pytest.approx((0.5, 0.5, 0), abs=0.01)


@ANY_GRID
@pytest.mark.parametrize("kind", GRIDS)
def test_a_profile_that_closes_the_film_rests_on_its_asperities(kind):
    ridge = hot.STEEL | {"roughness": 5e-8, "profile": Profile.ridge(height=4e-7, width=1e-4)}
    bodies = hot.STEEL | {"roughness": 5e-8}, ridge
    s = solve(hot.contact(kind, 0.6e9, 0.001, 2, bodies=bodies), mixed=True)
    assert s.lambda_ratio < 0.5 < s.asperity_load_share
    assert s.max_pressure > 1.3 * 0.6e9


@ANY_GRID
@pytest.mark.filterwarnings("ignore:.*the heat changes faster")
@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize("thermal", [False, True])
def test_a_start_from_rest_and_a_reversal(kind, thermal):
    contact = rough.contact(kind, 0.7e9, 0.3)
    time = contact.semi_axes[0] / 0.3
    grid = {
        "cells": GRIDS[kind]["cells"] // 2,
        "domain": (-4, 4, -4, 4)[: 2 + 2 * (kind == "point")],
    }
    speeds = np.array([0, 5, 10, 20]) * time, [0, 0.3, -0.3, -0.3]
    run = {"duration": 20 * time, "steps": 40, "mean_speed": speeds, **grid}
    first, *_, last = simulate(contact, mixed=True, thermal=thermal, **run)
    steady = solve(contact, mixed=True, thermal=thermal, **grid)
    assert first.asperity_load_share == pytest.approx(1)
    assert_allclose(results(last), results(steady), rtol=0.01)
    assert_allclose(last.P[..., ::-1], steady.P, atol=0.01)


@ANY_GRID
@pytest.mark.parametrize("kind", GRIDS)
@pytest.mark.parametrize("thermal", [False, True])
def test_it_is_saved_copied_shown_and_started_from(kind, thermal, tmp_path):
    asked = {"mixed": Asperities(friction=0.07, lay=3), "thermal": thermal}
    s = solve(rough.contact(kind, speed=0.005), **asked, **GRIDS[kind])
    s.save(tmp_path / "s.npz")
    for copy in (Solution.load(tmp_path / "s.npz"), pickle.loads(pickle.dumps(s))):
        assert_array_equal(copy.asperity_pressure, s.asperity_pressure)
        assert_allclose(results(copy), results(s))
        assert str(copy) == str(s)
    assert "friction 0.07" in str(s)
    assert "hardness 7 GPa" in str(s)
    assert "asperities" in [line.get_label() for line in s.plot().axes[0].lines]
    s.export(tmp_path / "s.csv")
    assert "asperity_pressure_Pa" in (tmp_path / "s.csv").read_text()
    assert_allclose(results(solve(s.contact, start=s, **asked, **GRIDS[kind])), results(s), 1e-4)


@ANY_GRID
def test_the_version_4_sample_opens_and_is_found_again():
    saved = Solution.load(ROOT / "tests" / "data" / "mixed-v4.npz")
    asperities = Asperities(friction=0.08, lay=0.5)
    again = solve(saved.contact, mixed=asperities, cells=saved.cells, domain=saved.domain)
    assert_allclose(results(saved), results(again), rtol=1e-4)
    assert "coating" in str(saved)


@ANY_GRID
def test_a_contact_that_stands_on_its_asperities_is_animated(tmp_path):
    run = {"duration": 1e-3, "steps": 2, "mean_speed": 0, "cells": 64}
    animate(simulate(rough.contact("line"), mixed=True, **run), tmp_path / "still.gif")
    assert (tmp_path / "still.gif").read_bytes().startswith(b"GIF")


@ANY_GRID
def test_a_simulation_resumes_with_the_same_asperities_alone(tmp_path):
    contact = rough.contact("line")
    run = {"duration": 1e-3, "steps": 6, "mean_speed": ([0, 1e-3], [0.5, 0.1]), **GRIDS["line"]}
    *_, middle, _, last = simulate(contact, mixed=True, **run)
    middle.save(tmp_path / "s.npz")
    start = Solution.load(tmp_path / "s.npz")
    *_, resumed = simulate(contact, mixed=True, start=start, **run)
    assert_allclose(results(resumed), results(last), rtol=1e-6)
    with pytest.raises(ValueError, match="the same asperities"):
        simulate(contact, mixed=Asperities(friction=0.2), start=start, **run)


@pytest.mark.parametrize("seed", range(12))
def test_machines_need_no_settings(seed):
    contact = rough.random_contact("line", seed)
    s = solve(contact, mixed=True, thermal=True)
    assert s.friction_coefficient > 0.099 * s.asperity_load_share
    assert s.max_temperature >= max(s.max_surface_temperatures)
    assert sum(s.heat_partition[:2]) == pytest.approx(1, abs=0.25)


def test_the_summary_says_when_to_ask_for_it():
    touching, clear = (solve(rough.contact("line", rq=(rq, rq))) for rq in (2e-7, 1e-8))
    assert "pass mixed=True" in str(touching)
    assert "mixed=True" not in str(clear) + str(solve(touching.contact, mixed=True))


def test_summits_that_merge_are_doubted():
    soft = hot.STEEL | {"roughness": 3e-7, "hardness": 1.5e9}
    with pytest.warns(AccuracyWarning, match="of the hardness"):
        solve(hot.contact("line", 1e9, 1e-6, bodies=(soft, hot.STEEL)), mixed=True)


@ANY_GRID
def test_a_roughness_that_is_counted_twice_is_doubted():
    heights = 1e-7 * math.sqrt(2) * np.sin(np.arange(400) * np.pi / 20)
    trace = Profile.from_array(heights, spacing=3e-6, periodic=True)
    bodies = hot.STEEL, hot.STEEL | {"roughness": 1e-7, "profile": trace}
    with pytest.warns(AccuracyWarning, match="counted twice"):
        solve(hot.contact("line", 0.6e9, 0.2, 2, bodies=bodies), mixed=True, **GRIDS["line"])


@pytest.mark.parametrize(
    ("contact", "options", "error", "message"),
    [
        (rough.contact("line"), {"mixed": "yes"}, TypeError, "ehlcore.Asperities"),
        (LineContact.from_moes(20, 10), {}, ValueError, "needs a contact in SI units"),
        (OPPOSED, {}, ValueError, "the surfaces slide, but"),
        (hot.contact("line"), {}, ValueError, "needs a roughness"),
        (rough.contact("line", lubricant=hot.oil(None)), {"method": "Lhs1"}, ValueError, "mixed"),
    ],
)
def test_what_cannot_be_solved_is_refused(contact, options, error, message):
    with pytest.raises(error, match=message):
        solve(contact, **{"mixed": True} | options)
