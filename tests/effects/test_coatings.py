"""Coated contacts, against closed forms, a table, and uncoated contacts in the limits."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ive, j0

import ehlcore
from ehlcore import AccuracyWarning, Body, Coating, _core
from ehlcore._contact.contacts import scaled_of
from ehlcore._numerics.grid import Grid
from ehlcore._numerics.scheme import Scheme
from ehlcore._solvers.dry.pressure import EXACT, DryProblem

OIL = ehlcore.Lubricant(viscosity=0.04, alpha=2e-8, temperature=313.15)
BALL = Body(rx=0.02, modulus=210e9, poisson=0.3, speed=1)
FLAT = replace(BALL, rx=math.inf)
STIFF_BALL = replace(BALL, modulus=3e12)
RUBBER, FOIL = replace(FLAT, modulus=1e7, poisson=0.5), (210e9, 0.3)
FACE_RULE = Scheme.for_contact("auto", None, "auto", "newton", False).face_rule
KINDS = pytest.mark.parametrize("is_line", [True, False], ids=["line", "point"])


def pressed(is_line, first, second, load=1.0, lubricant=OIL):
    if is_line:
        return ehlcore.LineContact.from_bodies(
            first, second, load_per_length=1e5 * load, lubricant=lubricant
        )
    return ehlcore.PointContact.from_bodies(first, second, load=30 * load, lubricant=lubricant)


def coated(body, *layer, **others):
    return replace(body, coating=Coating(*layer, **others))


def films(solution):
    return solution.central_film, solution.minimum_film


def dry_size(dry):
    return dry.contact_area / 2 if dry.Y is None else math.sqrt(dry.contact_area / math.pi)


@pytest.mark.parametrize(
    ("ratio", "radius", "sphere", "cylinder"),
    [
        (0.25, 1.4470, 0.5071, 0.6659),
        (0.5, 1.2066, 0.7047, 0.8111),
        (2, 0.8185, 1.4754, 1.2763),
        (4, 0.6581, 2.2835, 1.7232),
    ],
)
def test_a_layer_as_thick_as_the_contact_is_wide(ratio, radius, sphere, cylinder):
    """From a separate solver, for a rigid indenter."""
    base = replace(FLAT, modulus=1e8)
    for is_line, pressure in ((False, sphere), (True, cylinder)):
        bare = pressed(is_line, STIFF_BALL, base, 0.005)
        layered = coated(base, bare.semi_axes[0], ratio * base.modulus, 0.3)
        dry = ehlcore.solve_dry(pressed(is_line, STIFF_BALL, layered, 0.005))
        assert dry.max_pressure / bare.hertz_pressure == pytest.approx(pressure, rel=2e-3)
        if not is_line:
            assert dry_size(dry) / bare.semi_axes[0] == pytest.approx(radius, rel=2e-3)


@KINDS
def test_a_thin_soft_layer_is_a_bed_of_springs(is_line):
    thickness, modulus, poisson = 2e-6, 1e7, 0.3
    contact = pressed(is_line, STIFF_BALL, coated(FLAT, thickness, modulus, poisson), 0.02)
    sinking = thickness * (1 + poisson) * (1 - 2 * poisson) / (modulus * (1 - poisson))
    # Under the pressure (a² - r²)/(2 R sinking).
    size = (
        (1.5 * 2e3 * 0.02 * sinking) ** (1 / 3)
        if is_line
        else (4 * 0.6 * 0.02 * sinking / math.pi) ** (1 / 4)
    )
    dry = ehlcore.solve_dry(contact)
    assert dry_size(dry) == pytest.approx(size, rel=0.01)
    assert dry.max_pressure == pytest.approx(size**2 / (0.04 * sinking), rel=0.01)


@KINDS
def test_a_thin_incompressible_layer_is_squeezed_out_like_a_viscous_film(is_line):
    thickness, modulus = 5e-6, 1e4
    base = replace(FLAT, modulus=3e12)
    contact = pressed(is_line, STIFF_BALL, coated(base, thickness, modulus, 0.5), 0.1, None)
    # It sinks by -t³/E times the Laplacian of the pressure, which goes as (a² - r²)².
    factor = modulus / (0.02 * thickness**3) / (24 if is_line else 32)
    size = (15 / 16 * 1e4 / factor) ** (1 / 5) if is_line else (9 / (math.pi * factor)) ** (1 / 6)
    assert ehlcore.solve_dry(contact).max_pressure == pytest.approx(factor * size**4, rel=0.01)
    assert contact.semi_axes[0] == pytest.approx(size, rel=0.01)


def deflection_by_navier(body, k):
    """Under cos(kx): the state (u, w, τ, σ) is carried down through the layer by the exponential of
    Navier's equations, and must then die away in the base."""
    from scipy.linalg import expm, null_space

    def system(modulus, poisson):
        shear, m = modulus / (2 + 2 * poisson) / body.modulus, poisson / (1 - poisson)
        normal = (1 - 2 * poisson) / (2 * shear * (1 - poisson))
        along = 2 * shear / (1 - poisson)
        return np.array([[0, 1, 1 / shear, 0], [-m, 0, 0, normal], [along, 0, 0, m], [0, 0, -1, 0]])

    layer = body.coating
    base = system(body.modulus, body.poisson) + np.eye(4)
    top = expm(-k * layer.thickness * system(layer.modulus, layer.poisson))
    states = top @ null_space(base @ base, rcond=1e-10)
    return (states @ np.linalg.solve(states[2:], [0, -1]))[1] / (k * body.modulus)


@KINDS
@pytest.mark.parametrize("seed", range(4))
def test_the_kernel_solves_naviers_equations(is_line, seed):
    rng = np.random.default_rng(seed)
    modulus, poisson = 10 ** rng.uniform(8, 12), rng.choice([0.1, 0.3, 0.45, 0.5])
    bodies = (
        coated(BALL, 10 ** rng.uniform(-5.5, -4.5), 10 ** rng.uniform(9, 12), 0.25),
        coated(replace(FLAT, modulus=70e9, poisson=0.33), 2e-5, modulus, poisson),
    )
    contact = pressed(is_line, *bodies)
    scaled, (a, *_), width = scaled_of(contact), contact.semi_axes, 1.0
    grid = Grid.spanning([-5, 5] * (2 - is_line), [400, 320][: 2 - is_line], may_mirror=False)
    reynolds = _core.Reynolds(
        grid.for_core(1, FACE_RULE),
        scaled.fluid(),
        scaled.effects.elastic.for_core(scaled.ellipse),
        1,
        None,
        grid.slabs.starts,
        grid.stretch_for_core(),
    )
    bell = np.exp(-(grid.columns**2 + grid.rows[:, None] ** 2) / width**2)
    found = reynolds.deform(grid.without_edge(bell))[len(grid.rows) // 2, 200::40]
    k = np.arange(0.01, 9, 0.02)
    sinking = np.array([sum(deflection_by_navier(b, one / a) for b in bodies) for one in k])
    sinking *= contact.hertz_pressure * 0.02 / a**2 * np.exp(-((k * width) ** 2) / 4) * 0.02
    phases = np.outer(grid.columns[200::40], k)
    exact = (
        np.cos(phases) @ sinking / math.sqrt(math.pi) if is_line else j0(phases) @ (k * sinking / 2)
    )
    assert found - found[0] == pytest.approx(exact - exact[0], abs=1e-3 * np.ptp(exact))


@pytest.mark.parametrize("width", [0.01, 1, 15.9, 16.1, 70, 3000])
def test_a_gaussian_on_a_grid_is_a_bessel_function(width):
    grid, point = Grid.spanning([0, 1024], [1024], may_mirror=False), np.zeros((1, 1025))
    point[0, 1] = 1
    kernel = _core.layered_bodies(1, 0, np.array([width], float), np.ones(1))
    found = _core.dry_deformation(grid.for_core(1, FACE_RULE), kernel, point, 1)
    assert found[0, 1:-1] == pytest.approx(ive(np.arange(1023), width**2), rel=1e-9, abs=1e-15)


@KINDS
@pytest.mark.parametrize(("modulus", "poisson"), [(3e9, 0.5), (800e9, 0.2)])
def test_a_very_thin_and_a_very_thick_layer(is_line, modulus, poisson):
    own = replace(FLAT, modulus=modulus, poisson=poisson)
    for thickness, like in ((1e-9, FLAT), (0.1, own)):
        contact, bare = (
            pressed(is_line, BALL, flat, 0.3)
            for flat in (coated(FLAT, thickness, modulus, poisson), like)
        )
        assert films(ehlcore.solve(contact)) == pytest.approx(films(ehlcore.solve(bare)), rel=2e-3)
        assert ehlcore.solve_dry(contact).max_pressure == pytest.approx(
            bare.hertz_pressure, rel=1e-3
        )


@KINDS
def test_the_far_field_agrees_with_a_uniform_grid(is_line):
    contact = pressed(is_line, BALL, coated(FLAT, 3e-5, 1e9, 0.48))
    usual = ehlcore.solve(contact)
    cells, domain = (2**13, (-30, 1.5)) if is_line else ((512, 768), (-4, 1.3, -2.5, 2.5))
    uniform = ehlcore.solve(contact, cells=cells, domain=domain)
    allowed = sum(s.grid_error + s.domain_error for s in (usual, uniform))
    assert allowed < 0.02
    assert films(usual) == pytest.approx(films(uniform), rel=allowed)


@pytest.mark.parametrize("seed", range(24))
def test_random_soft_layers_are_solved_as_well_as_is_claimed(seed):
    rng = np.random.default_rng(seed)
    modulus, thickness = 10 ** rng.uniform(7, 9.5), 10 ** rng.uniform(-5, -2.5)
    layered = coated(FLAT, thickness, modulus, rng.choice([0.3, 0.45, 0.49, 0.5]))
    contact = pressed(True, BALL, layered, rng.uniform(0.1, 1) * math.sqrt(modulus / 3e9))
    usual = ehlcore.solve(contact)
    assert films(usual) == pytest.approx(films(ehlcore.solve(contact, tolerance=5e-5)), rel=2e-3)
    # The scaling puts the edge where the grids expect it.
    assert dry_size(ehlcore.solve_dry(contact)) == pytest.approx(contact.semi_axes[0], rel=0.1)


@pytest.mark.parametrize("ry", [0.005, 0.02, 0.3])
def test_rubber_under_an_ellipsoid(ry):
    contact = pressed(False, replace(BALL, ry=ry), coated(FLAT, 2e-4, 1e7, 0.5), 0.2)
    assert ehlcore.solve(contact).grid_error < 0.005
    dry = ehlcore.solve_dry(contact)
    reach = max(dry.X[dry.P.any(axis=0)].max(), dry.Y[dry.P.any(axis=1)].max())
    assert reach == pytest.approx(1, abs=0.1)


def test_a_simulation_settles_on_the_steady_film_of_another_load():
    layered = coated(FLAT, 1e-4, 1e8, 0.5)
    contact, steady = (pressed(True, BALL, layered, load) for load in (0.3, 0.03))
    passage = contact.semi_axes[0]
    load = [0, 2 * passage, 30 * passage], [3e4, 3e3, 3e3]
    *_, last = ehlcore.simulate(contact, duration=30 * passage, steps=120, load=load)
    assert films(last) == pytest.approx(films(ehlcore.solve(steady)), rel=0.01)


@pytest.mark.parametrize(("thickness", "ripple"), [(1e-5, 0), (1e-4, 0), (3e-5, 2e-7)])
def test_steel_foil_on_rubber_against_a_dense_solve(thickness, ripple):
    from scipy.linalg import cholesky, solve_triangular, toeplitz
    from scipy.optimize import nnls

    waves = ehlcore.Profile.waviness(amplitude=ripple, wavelength=2e-3) if ripple else None
    contact = pressed(True, replace(BALL, profile=waves), coated(RUBBER, thickness, *FOIL), 0.1)
    assert ehlcore.solve_dry(contact).grid_error < 0.01
    problem = DryProblem(scaled_of(contact), math.inf, 1)
    grid = Grid.spanning([-1.2, 1.2], [600], may_mirror=False)
    gap = problem.gap_on(grid)
    state = problem.solved(grid, gap, EXACT)
    # Least squares give the pressure of least energy at this approach. A constant in the kernel
    # makes it positive definite, and only adds to the approach.
    root = cholesky(toeplitz(problem.deformation(grid, np.eye(1, 601, 1))[0, 1:-1] + 0.1))
    approach = state.approach + 0.1 * math.pi / 2 / grid.x.spacing
    overlap = solve_triangular(root, approach - gap[0, 1:-1], trans="T")
    dense = nnls(root, overlap, maxiter=10**5)[0]
    assert state.converged
    assert state.P[0, 1:-1] == pytest.approx(dense, abs=1e-5)
    assert dense.sum() * grid.x.spacing == pytest.approx(math.pi / 2)


def test_a_ball_on_steel_foil_on_rubber_closes_the_gap():
    contact = pressed(False, BALL, coated(RUBBER, 1e-5, *FOIL), 1 / 3)
    problem = DryProblem(scaled_of(contact), math.inf, 1)
    grid = Grid.spanning([-1.15, 1.15] * 2, [200, 200], may_mirror=False)
    state = problem.solved(grid, problem.gap_on(grid), EXACT)
    gap = problem.gap_on(grid) + problem.deformation(grid, state.P) - state.approach
    assert state.converged
    assert gap.min() > -1e-9
    assert gap[state.P > 0].max() < 1e-9


def test_a_sheet_that_does_not_converge_is_named(monkeypatch):
    solver = _core.dry_contact
    monkeypatch.setattr(_core, "dry_contact", lambda *given: (*solver(*given)[:2], False, 0))
    contact = pressed(True, BALL, coated(RUBBER, 1e-4, *FOIL), 0.1)
    with pytest.raises(ehlcore.ConvergenceError, match="bends as a sheet"):
        ehlcore.solve_dry(contact)
    with pytest.raises(ehlcore.ConvergenceError, match="that initial_film starts from"):
        next(ehlcore.simulate(contact, duration=1e-4, mean_speed=0, initial_film=1e-7))


@pytest.mark.parametrize(
    ("is_line", "flat"),
    [(True, coated(RUBBER, 1e-4, *FOIL)), (False, coated(FLAT, 2e-5, 1e7, 0.5))],
    ids=["foil", "rubber"],
)
def test_a_simulation_at_rest_starts_from_the_dry_contact(is_line, flat):
    contact, dry = (pressed(is_line, BALL, flat, load) for load in (0.07, 0.1))
    load = 1e4 if is_line else 3
    run = ehlcore.simulate(contact, duration=1e-4, load=load, mean_speed=0, initial_film=1e-7)
    assert next(run).max_pressure == pytest.approx(ehlcore.solve_dry(dry).max_pressure, rel=5e-3)


@pytest.mark.parametrize("layer", [(2e-6, 500e9, 0.22), (5e-5, 1e12, 0.2)])
def test_asperities_on_a_hard_layer_converge_on_a_fine_grid(layer):
    ball, flat = (replace(body, speed=0, roughness=2e-7) for body in (BALL, FLAT))
    contact = pressed(True, ball, coated(flat, *layer), 2)
    fine, coarse = (ehlcore.solve(contact, mixed=True, cells=cells) for cells in (4096, 512))
    assert fine.max_pressure == pytest.approx(coarse.max_pressure, rel=1e-4)


@pytest.mark.parametrize("solver", [ehlcore.solve, ehlcore.solve_dry])
def test_plots_do_not_pass_the_scaling_off_as_the_dry_contact(solver, tmp_path):
    for flat, is_coated in ((FLAT, False), (coated(FLAT, 2e-4, 1e9, 0.45), True)):
        figure = solver(pressed(True, BALL, flat)).plot(tmp_path / "plot.svg")
        labels = [line.get_label() for line in figure.axes[0].lines]
        assert ("Hertz, effective E'" in labels) == is_coated


@KINDS
def test_a_layer_on_a_cold_body_warms_by_its_resistance_times_the_flux(is_line):
    oil = replace(OIL, conductivity=0.14, rheology=ehlcore.Rheology(eyring_stress=6e6))
    cold = {"conductivity": 1e9, "density": 100, "heat_capacity": 50}
    first = coated(replace(BALL, speed=1.3, **cold), 2e-6, 150e9, 0.25, conductivity=1.5)
    second = replace(FLAT, speed=0.7, **cold)
    s = ehlcore.solve(pressed(is_line, first, second, lubricant=oil), thermal=True)
    centre = (*([] if is_line else [np.abs(s.Y).argmin()]), np.abs(s.X).argmin())
    rise = s.temperature[(slice(None), *centre)] - 313.15
    film = s.H[centre] * s.central_film / s.Hc
    profile = np.polynomial.Chebyshev.fit(s.Z * film, rise, len(s.Z) - 1)
    wall = max((0, -1), key=lambda end: rise[end])
    flux = 0.14 * abs(profile.deriv()(s.Z[wall] * film))
    assert rise[wall] > 3
    assert rise[wall] == pytest.approx(flux * 2e-6 / 1.5, rel=0.01)
    assert s.max_surface_temperatures[1] == pytest.approx(313.15, abs=0.01)


def test_heat_warns_of_a_layer_that_stores_it():
    def solved(thickness, **heat):
        layered = coated(replace(FLAT, speed=0.9), thickness, 3e9, 0.4, **heat)
        return ehlcore.solve(pressed(True, BALL, layered, 0.3), thermal=True)

    with pytest.warns(AccuracyWarning, match="second body's coating is too thick"):
        solved(5e-5, conductivity=0.25)
    assert "coating 2       1 um thick, E = 3 GPa" in repr(solved(1e-6, conductivity=0.25))
    assert "its coating conducts as it does" in repr(solved(5e-5))


def test_the_scaling_stays_as_saved_solutions_have_it():
    contact = pressed(False, replace(BALL, ry=0.1), coated(FLAT, 5e-5, 1e9, 0.45))
    assert contact.semi_axes == pytest.approx((295.7851e-6, 854.8724e-6), rel=1e-6)
