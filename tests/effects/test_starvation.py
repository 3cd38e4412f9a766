"""Mass-conserving cavitation, and an inlet that has only a layer of oil."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ehlcore import LineContact, PointContact, Profile, simulate, solve
from equations import fluid, on_faces
from steel import ball, density, roller

coarse_grids = pytest.mark.filterwarnings("ignore::ehlcore.AccuracyWarning")


def flows(s, layer):
    """In through the inlet, and out through the outlet and the sides."""
    P, H, epsilon, fill = np.atleast_2d(s.P, s.H, fluid(s).epsilon, s.film_fraction)
    rows = slice(None) if s.Y is None else slice(1, -1)
    hx, hy = s.X[1] - s.X[0], 1 if s.Y is None else s.Y[1] - s.Y[0]
    carried = np.minimum(H[:, 0], layer)
    if layer == math.inf:
        carried = (H[:, 0] + (fluid(s).density * H)[:, 1]) / 2
    inflow = (carried - on_faces(epsilon, H, "integral")[:, 0] * P[:, 1] / hx)[rows].sum() * hy
    outflow = (fill * H)[rows, -2].sum() * hy
    for edge, inside in () if s.Y is None else ((0, 1), (-1, -2)):
        outflow += (on_faces(epsilon.T, H.T, "integral")[:, edge] * P[inside]).sum() * hx / hy
    return inflow, outflow


@coarse_grids
@pytest.mark.parametrize("kind", [LineContact, PointContact])
@pytest.mark.parametrize("share", [0.3, 1.1, 5, math.inf])
@pytest.mark.parametrize("depth", [0, 2])
def test_flow_in_equals_flow_out(kind, share, depth):
    film = solve(kind.from_moes(20, 10), cells=96).Hc
    dent = Profile.dent(depth=depth * film, diameter=0.8, x=-0.5, y=0.3 * (kind is PointContact))
    contact = kind.from_moes(
        20, 10, oil_layer=share * film, profiles=(dent if depth else None, None)
    )
    s = solve(contact, cells=96 if kind is PointContact else 1024)
    inflow, outflow = flows(s, share * film)
    assert outflow == pytest.approx(inflow, rel=1e-6)
    assert s.film_fraction.min() >= 0
    assert s.film_fraction[..., -2].max() < 1
    assert (s.film_fraction[s.P > 0] == 1).all()
    assert s.P.min() == 0


@coarse_grids
@pytest.mark.parametrize(("make", "cells"), [(roller, 1024), (ball, 192)])
@pytest.mark.parametrize("layer", [1e-4, math.inf])
def test_a_thick_layer_gives_the_flooded_film(make, cells, layer):
    flooded, fed = (solve(make(oil_layer=value), cells=cells) for value in (None, layer))
    assert flooded.film_fraction is None
    assert (fed.Hc, fed.Hm) == pytest.approx((flooded.Hc, flooded.Hm), rel=2e-4)
    assert_allclose(fed.P, flooded.P, atol=5e-3)


def test_a_line_contact_passes_all_of_a_thin_layer():
    for layer in (1.5e-7, 5e-8, 1e-8):
        s = solve(roller(oil_layer=layer))
        centre = np.interp(0, s.X, s.P) * s.contact.hertz_pressure
        assert s.central_film == pytest.approx(layer / density(centre), rel=1e-3)
        assert s.domain_error == 0


def test_a_point_contacts_film_tends_to_the_layer_over_the_density_ratio():
    shares = []
    for layer in (4e-7, 2e-7, 1e-7, 3e-8):
        s = solve(ball(oil_layer=layer))
        shares.append(s.central_film * density(s.contact.hertz_pressure) / layer)
    assert (np.diff(shares) > 0.01).all()
    assert shares[-1] == pytest.approx(1, abs=5e-3)


@coarse_grids
@pytest.mark.parametrize("layer", [0.5, 3])
def test_a_starved_light_load_has_the_film_of_a_uniform_grid(layer):
    contact = PointContact.from_moes(5, 2, oil_layer=layer)
    s, uniform = solve(contact), solve(contact, cells=256, domain=(-7, 3, -7, 7))
    assert (s.domain_error, uniform.domain_error) == (0, 0)
    assert (s.Hc, s.Hm) == pytest.approx((uniform.Hc, uniform.Hm), rel=0.005)


@coarse_grids
def test_the_oil_is_conserved_through_time():
    dent = Profile.dent(depth=0.3, diameter=0.8, x=-2)
    contact = LineContact.from_moes(20, 10, oil_layer=0.08, profiles=(dent, None))
    run = list(
        simulate(
            contact,
            duration=3,
            steps=600,
            tolerance=0.5,
            load=lambda t: 1 + 0.2 * t,
            cells=512,
            domain=(-3, 2),
        )
    )
    oil = [(fluid(s).density * s.H * s.film_fraction)[1:-1].sum() * 5 / 512 for s in run]
    gains = np.array([np.subtract(*flows(s, 0.08)) for s in run])
    assert np.abs(gains).max() > 1e-3
    rates = np.convolve(oil, [1.5, -2, 0.5], "valid") / 0.005
    assert_allclose(rates, gains[2:], atol=1e-6)


@coarse_grids
@pytest.mark.parametrize(("layer", "slide_roll"), [(math.inf, 0), (1.2, 1)])
def test_a_deep_dimple_passes_through_a_point_contact(layer, slide_roll):
    smooth = PointContact.from_moes(20, 10, oil_layer=layer)
    grid = {"cells": 64, "domain": (-3, 1.5, -2, 2)}
    film = solve(smooth, **grid).Hc
    dimple = Profile.dent(depth=10 * film, diameter=0.7, x=-3.5)
    contact = PointContact.from_moes(
        20, 10, oil_layer=layer, slide_roll=slide_roll, profiles=(dimple, None)
    )
    run = list(simulate(contact, duration=7, steps=90, **grid))
    assert max(s.Hc for s in run) > 4 * film
    assert min(s.Hm for s in run) > 0.1 * film
    assert run[-1].Hc == pytest.approx(film, rel=2e-3)


@coarse_grids
def test_a_deep_groove_cavitates_inside_a_starved_contact():
    groove = Profile.dent(depth=1, diameter=0.5)
    s = solve(LineContact.from_moes(20, 10, oil_layer=0.02, profiles=(groove, None)), cells=1024)
    assert np.divide(*flows(s, 0.02)) == pytest.approx(1, rel=1e-6)
    centre = np.searchsorted(s.X, -0.05)
    assert s.P[centre] == 0
    assert s.film_fraction[centre] < 0.5
    assert min(s.P[:centre].max(), s.P[centre:].max()) > 1


@pytest.mark.parametrize(
    ("layer", "message"), [(0, "positive"), (0.2, "in µm or nm"), (math.nan, "finite")]
)
def test_an_absurd_layer_is_refused(layer, message):
    with pytest.raises(ValueError, match=f"oil_layer.*{message}"):
        ball(oil_layer=layer)
