"""Films against values computed or published elsewhere, and against closed forms."""

import numpy as np
import pytest
import scipy.optimize

import ehlcore
import reference

# The references are for their own domains, and some of those starve the contact.
pytestmark = pytest.mark.filterwarnings("ignore:the inlet is too short")

LINES = [row for row in reference.STEADY if row.is_line]
POINTS = [row for row in reference.STEADY if not row.is_line]


def films(contact, **settings):
    solution = ehlcore.solve(contact, **settings)
    return np.array([solution.Hc, solution.Hm])


@pytest.mark.parametrize("row", LINES, ids=reference.label)
def test_line_contacts(row):
    contact, grid = reference.moes_contact(row), {"cells": int(row.cells), "domain": row.domain}
    same_scheme = films(contact, limiter=None, kappa=-1, **grid)
    assert same_scheme == pytest.approx([row.Hc_on_grid, row.Hm_on_grid], rel=2e-5)
    assert films(contact, **grid) == pytest.approx([row.Hc_limit, row.Hm_limit], rel=0.005)


@pytest.mark.filterwarnings("ignore::ehlcore.AccuracyWarning")
@pytest.mark.parametrize("row", POINTS, ids=reference.label)
def test_point_contacts_are_within_their_estimated_error(row):
    s = ehlcore.solve(reference.moes_contact(row), cells=256, domain=row.domain)
    error = max(abs(s.Hc / row.Hc_limit - 1), abs(s.Hm / row.Hm_limit - 1))
    # A second-order scheme's error here is four times that on the reference's grid.
    assert error < 4 * max(1 - row.Hc_on_grid / row.Hc_limit, 1 - row.Hm_on_grid / row.Hm_limit)
    assert s.grid_error / 4 < error < 1.5 * s.grid_error


def test_point_contact_on_the_same_grid_and_scheme():
    contact = ehlcore.PointContact.from_moes(M=20, L=10)
    found = films(contact, cells=256, domain=(-4.5, 1.5, -3, 3), limiter=None, kappa=-1)
    assert found == pytest.approx([0.42408, 0.29059], abs=1e-5)


@pytest.mark.parametrize(("row", "scaled"), list(zip(reference.SI, reference.STEADY, strict=True)))
def test_si_values_give_the_same_contact(row, scaled):
    contact = reference.si_contact(row)
    assert pytest.approx((scaled.M, scaled.L), rel=1e-5) == (contact.M, contact.L)
    if scaled.M < 200 or row.is_line:
        s = ehlcore.solve(contact, cells=4096 if row.is_line else 256, domain=row.domain)
        expected = (row.central_film, row.minimum_film)
        assert (s.central_film, s.minimum_film) == pytest.approx(expected, rel=0.005)


def test_venner_and_bos():
    assert reference.venner_bos_line_film(4096) == pytest.approx(
        reference.VENNER_BOS_LINE_FILM, rel=1e-3
    )
    assert reference.venner_bos_film_ratio(256) == pytest.approx(
        reference.VENNER_BOS_FILM_RATIO, rel=5e-3
    )


def test_a_light_load_meets_martins_rigid_cylinder():
    # With x = sqrt(2 R h) tan(g), Reynolds' equation has the pressure below, up to a factor.
    def pressure(g, outlet):
        square = (g + np.pi / 2) / 2 + np.sin(2 * g) / 4
        fourth = 3 * (g + np.pi / 2) / 8 + np.sin(2 * g) / 4 + np.sin(4 * g) / 32
        return square - fourth / np.cos(outlet) ** 2

    outlet = scipy.optimize.brentq(lambda g: pressure(g, g), 0.1, 1)
    g = np.linspace(-np.pi / 2 + 1e-4, outlet, 20_001)
    load_times_film = 24 * np.mean(pressure(g, outlet) / np.cos(g) ** 2) * np.ptp(g)
    assert load_times_film == pytest.approx(4.895, abs=2e-3)

    oil = ehlcore.Lubricant(viscosity=0.1, alpha=0, compressible=False)
    contact = ehlcore.LineContact(
        load_per_length=100, radius=0.01, reduced_modulus=2e11, mean_speed=1, lubricant=oil
    )
    s = ehlcore.solve(contact, cells=16384, domain=(-30_000, 300))
    assert s.minimum_film == pytest.approx(load_times_film * 0.1 * 0.01 / 100, rel=1e-3)
    rigid_length = np.sqrt(2 * s.Hm)
    assert s.X[np.flatnonzero(s.P)[-1]] / rigid_length == pytest.approx(np.tan(outlet), abs=0.01)


def test_a_heavy_load_has_the_hertz_pressure():
    oil = ehlcore.Lubricant(viscosity=0.05, alpha=1.7e-8)
    contact = ehlcore.LineContact(
        load_per_length=2e6, radius=0.01, reduced_modulus=220e9, mean_speed=1, lubricant=oil
    )
    hertz_pressure = np.sqrt(2e6 * 110e9 / (np.pi * 0.01))
    assert ehlcore.solve(contact).max_pressure == pytest.approx(hertz_pressure, rel=0.005)
