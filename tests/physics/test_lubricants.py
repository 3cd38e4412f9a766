import math

import numpy as np
import pytest
import scipy.interpolate

from ehlcore import AccuracyWarning, LineContact, Lubricant, PointContact, solve

VG46 = {"viscosity_40": 46e-6, "viscosity_100": 6.8e-6, "density": 875}


def roelands(p):
    return 0.05 * np.exp(1.7e-8 * 1.98e8 / 0.68 * ((1 + p / 1.98e8) ** 0.68 - 1))


def dowson_higginson(p):
    return 870 * (0.59e9 + 1.34 * p) / (0.59e9 + p)


def roller(oil):
    return LineContact(
        load_per_length=3e5, radius=0.01, reduced_modulus=220e9, mean_speed=1, lubricant=oil
    )


def centistokes(celsius, **sheet):
    oil = Lubricant.from_data_sheet(
        **VG46 | sheet, temperature=273.15 + celsius, thermal_expansion=0, alpha=0
    )
    return oil.viscosity / 875 * 1e6


@pytest.mark.parametrize(("cold", "hot"), [(46, 6.8), (1000, 50), (1.2, 0.6)])
def test_the_data_sheets_own_viscosities_come_back(cold, hot):
    sheet = {"viscosity_40": cold * 1e-6, "viscosity_100": hot * 1e-6}
    assert (centistokes(40, **sheet), centistokes(100, **sheet)) == pytest.approx((cold, hot))


@pytest.mark.parametrize("celsius", [-10, 20, 70, 120])
def test_other_temperatures_follow_walthers_line(celsius):
    line = np.polyfit(np.log10([313.15, 373.15]), np.log10(np.log10([46.7, 7.5])), 1)
    expected = 10**10 ** np.polyval(line, np.log10(273.15 + celsius)) - 0.7
    assert centistokes(celsius) == pytest.approx(expected, rel=1e-6)


def test_the_density_falls_from_15_degrees_and_alpha_is_that_of_a_mineral_oil():
    oil = Lubricant.from_data_sheet(**VG46, temperature=313.15)
    assert oil.viscosity == pytest.approx(46e-6 * 875 * (1 - 7e-4 * 25), rel=3e-4)
    cold, hot = np.log10(np.log10([39.55, 5.606]) + 1.2)
    assert oil.z == pytest.approx((7.81 * (cold - hot)) ** 1.5 * (0.885 - 0.864 * cold), rel=1e-3)
    assert oil.alpha == pytest.approx(5.05e-9 * oil.z * (math.log(oil.viscosity) + 9.67), rel=1e-3)
    assert "alpha estimated" in str(solve(roller(oil)))


@pytest.mark.parametrize("density", [dowson_higginson, None])
def test_functions_give_the_built_in_laws_answer(density):
    own = Lubricant.from_functions(viscosity=roelands, density=density)
    built_in = Lubricant(viscosity=0.05, alpha=1.7e-8, z=0.68, compressible=density is not None)
    assert own.alpha == pytest.approx(1.7e-8, rel=1e-4)
    for contact, grid in (
        (roller, {"cells": 2048, "domain": (-6, 1.5)}),
        (
            lambda oil: PointContact(
                load=8, rx=0.01, reduced_modulus=2e11, mean_speed=0.5, lubricant=oil
            ),
            {"cells": 160, "domain": (-5, 1.5, -3.5, 3.5)},
        ),
    ):
        found, expected = (solve(contact(oil), **grid) for oil in (own, built_in))
        assert pytest.approx(expected.H, rel=1e-5) == found.H


def test_a_scalar_function_that_overflows_is_barus_law():
    own = Lubricant.from_functions(
        viscosity=lambda p: 0.05 * math.exp(2e-8 * p), density=dowson_higginson
    )
    barus = Lubricant(viscosity=0.05, alpha=2e-8, z=1)
    found, expected = (solve(roller(oil), cells=2048, domain=(-6, 1.5)).Hc for oil in (own, barus))
    assert found == pytest.approx(expected, rel=1e-5)


def test_going_beyond_measured_data_warns():
    pressures = np.linspace(0, 0.5e9, 50)
    logarithm = scipy.interpolate.CubicSpline(
        pressures, np.log(roelands(pressures)), extrapolate=False
    )
    oil = Lubricant.from_functions(
        viscosity=lambda p: np.exp(logarithm(p)), density=dowson_higginson
    )
    with pytest.warns(AccuracyWarning, match=r"fails or falls above 0\.[45]\d* GPa"):
        film = solve(roller(oil)).central_film
    whole = Lubricant(viscosity=0.05, alpha=1.7e-8, z=0.68)
    assert film == pytest.approx(solve(roller(whole)).central_film, rel=2e-3)


@pytest.mark.parametrize(
    ("viscosity", "error", "message"),
    [
        (0.05, TypeError, "must be a function"),
        (lambda p: "thick", TypeError, "must be a real number"),
        (lambda p: p, ValueError, "fails at 0 Pa"),
        (lambda p: 1 / (1 + p), ValueError, "must not fall"),
        (lambda p: 0.05 * math.exp(22 * p), ValueError, "fails at 10050.2 Pa"),
    ],
)
def test_bad_functions(viscosity, error, message):
    with pytest.raises(error, match=message):
        Lubricant.from_functions(viscosity=viscosity)
