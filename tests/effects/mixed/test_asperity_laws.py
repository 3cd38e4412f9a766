"""The summits' laws and the flow factors, against their formulas and separate quadratures."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.ndimage import gaussian_filter, maximum_filter
from scipy.stats import norm

import rough
from ehlcore import Asperities, Profile
from ehlcore._contact.building import asking
from ehlcore._contact.contacts import scaled_of
from ehlcore._effects.mixed.flow_factors import mean_gap, passage, shear_flow
from ehlcore._effects.mixed.summits import summit_pressure

WIDE = np.linspace(-5, 12, 1701)


def test_the_elastic_plastic_pressure():
    found = summit_pressure(Asperities(), 0.01, np.arange(5.0))
    assert_allclose(found, [2.657e-3, 7.309e-4, 1.007e-4, 6.02e-6, 1.40e-7], rtol=4e-3)


@pytest.mark.parametrize("H", [-2, 0, 1.5, 3, 5])
def test_greenwood_and_tripps_pressure(H):
    integral, _ = quad(lambda s: (s - H) ** 2.5 * norm.pdf(s), H, H + 20, epsabs=0)
    expected = 16 * math.sqrt(2) / 15 * math.pi * 0.04**2 * math.sqrt(0.002) / 2 * integral
    own = Asperities(density=0.04, sharpness=0.002, summits="greenwood-tripp")
    assert summit_pressure(own, 1, np.array([H]))[0] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("H", [-4, -1, 0, 2, 10])
def test_the_mean_gap(H):
    expected, _ = quad(lambda z: (H + z) * norm.pdf(z), -H, 12, epsabs=0)
    assert mean_gap(np.array([H], float))[0] == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(
    ("lay", "factor"),
    [(1, 1 - 0.9 * math.exp(-1.12)), (1 / 6, 1 - 1.38 * math.exp(-0.84)), (9, 1 + 0.87 / 2**1.5)],
)
def test_the_pressure_flow_is_patir_and_chengs(lay, factor):
    H = np.array([2.0])
    assert passage(H, lay) * mean_gap(H) ** 3 == pytest.approx(8 * factor)


@pytest.mark.parametrize("lay", [1 / 9, 0.25, 1, 1.01, 2, 9])
def test_the_factors_stay_valid_as_the_gap_closes(lay):
    flow = passage(WIDE, lay) * mean_gap(WIDE) ** 3
    assert (np.diff(np.log(flow)) > 0).all()
    assert abs(np.diff(np.log(passage(WIDE, lay)))).max() < 0.1
    assert 0 < shear_flow(WIDE, lay).min() <= shear_flow(WIDE, lay).max() <= 1
    assert (np.diff([passage(np.array([2.0]), lay * k)[0] for k in (0.9, 1, 1.1)]) >= 0).all()


@pytest.mark.parametrize("seed", range(4))
def test_the_table_holds_the_laws_and_their_slopes(seed):
    rng = np.random.default_rng(seed)
    own = Asperities(density=rng.uniform(0.03, 0.1), lay=9 ** rng.uniform(-1, 1))
    contact = rough.contact("point", rq=(3e-7, 1e-7))
    solid = scaled_of(contact, asking(mixed=own)).effects.solid
    H = rng.uniform(-3, 5, (1, 200))
    film = solid.film_at(solid.usual_gap * H)
    touch, above, below = (solid.touch(film * (1 + step)) for step in (0, 1e-6, -1e-6))
    assert_allclose(touch.separation / solid.usual_gap, H, atol=1e-6)
    modulus = 210e9 / 0.91
    expected = modulus * summit_pressure(own, 7e9 / modulus, H[0]) / contact.hertz_pressure
    assert_allclose(touch.pressure[0], expected, rtol=1e-4)
    assert_allclose(touch.texture[3, 0], passage(H, 1 / own.lay), rtol=5e-3)
    assert_allclose(touch.texture[4, 0], 0.4 * shear_flow(H, own.lay), rtol=5e-3)
    slopes = (above.texture - below.texture)[:, 0] / 2e-6
    assert_allclose(touch.texture[:, 1] * film, slopes, rtol=1e-4, atol=1e-6)


def test_the_statistics_of_a_surface_against_its_counted_summits(rng):
    heights = 2e-6 * gaussian_filter(rng.normal(size=(600, 600)), 4, mode="wrap")
    found = Asperities.from_profile(Profile.from_array(heights, spacing=1e-6), friction=0.12)
    is_summit = heights == maximum_filter(heights, 3, mode="wrap")
    bends = sum(np.roll(heights, way, axis) - heights for way in (1, -1) for axis in (0, 1))
    radius = -2e-12 / bends[is_summit].mean()
    assert found.sharpness == pytest.approx(heights.std() / radius, rel=0.05)
    assert found.density == pytest.approx(is_summit.mean() * 1e12 * radius * heights.std(), rel=0.1)
    assert (found.lay, found.friction) == (pytest.approx(1, abs=0.1), 0.12)


def test_the_lay_of_a_surface(rng):
    heights = 2e-6 * gaussian_filter(rng.normal(size=(400, 900)), (2, 8), mode="wrap")
    found = Asperities.from_profile(Profile.from_array(heights, spacing=1e-6))
    assert found.lay == pytest.approx(4, rel=0.1)


@pytest.mark.parametrize(
    ("make", "error", "message"),
    [
        (lambda: Asperities(friction=-0.1), ValueError, "friction"),
        (lambda: Asperities(density=1e10), ValueError, "nβσ"),
        (lambda: Asperities(lay=20), ValueError, "lay"),
        (lambda: Asperities(summits="gt"), ValueError, "greenwood-tripp"),
        (lambda: Asperities.from_profile("trace.csv"), TypeError, "ehlcore.Profile"),
        (lambda: Asperities.from_profile(Profile(np.cos)), ValueError, "one measured surface"),
        (
            lambda: Asperities.from_profile(Profile.from_array(np.zeros(40), spacing=1e-6)),
            ValueError,
            "no summits",
        ),
    ],
)
def test_mistakes_are_explained(make, error, message):
    with pytest.raises(error, match=message):
        make()
