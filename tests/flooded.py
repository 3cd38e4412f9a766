"""A solution's true errors, measured by solving on a finer grid and on a larger domain."""

import math
import warnings
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

import ehlcore
from ehlcore._contact.contacts import scaled_of
from ehlcore._numerics.scheme import Scheme
from ehlcore._results.data import details_of
from ehlcore._solvers.continuation import settled_start
from ehlcore._solvers.discrete import DiscreteContact
from ehlcore._solvers.far_field import far_domain
from ehlcore._solvers.iteration import Outcome, Target
from ehlcore._solvers.newton import Newton
from ehlcore._solvers.refinement import Valley


class Errors(NamedTuple):
    """Each for the worse of the two films."""

    grid: float
    domain: float
    total: float


def flooded_films(s, threads=1):
    """The limits of a default solution's films: extrapolated from a grid that is twice as fine, or
    four times for a line, and whose far field reaches four times as far. The minimum is taken
    between the nodes. They are NaN if no finer grid converges."""
    with (
        patch("ehlcore._solvers.adaptive.far_domain", lambda *of: 4 * np.array(far_domain(*of))),
        warnings.catch_warnings(action="ignore"),
    ):
        state = details_of(ehlcore.solve(s.contact, threads=threads)).with_far_field
    contact = scaled_of(s.contact)
    scheme = Scheme.for_contact("auto", None, "auto", "newton", s.Y is not None)
    own, factor = _smooth_films(state), 4 if s.Y is None else 2
    spacings = np.array([axis.spacing for axis in state.grid.axes])
    # A hard contact gets there in shorter steps.
    for steps in (1, 2, 4):
        finer = state
        for share in np.arange(1, steps + 1) / steps:
            grid = state.grid.with_spacings(spacings / factor**share)
            finer = finer and _solved(DiscreteContact(contact, grid, scheme, threads), finer)
        if finer:
            return _smooth_films(finer) + (_smooth_films(finer) - own) / (factor**2 - 1)
    return np.full(2, math.nan)


def _smooth_films(state):
    return np.array([state.films[0], Valley.of(state).floor])


def _solved(problem, coarser):
    newton, start = Newton(problem, lambda _: None), problem.start_from(coarser)
    state, outcome = newton.iterate(start, Target(2e-5, 1e-7, 100, 15))
    if outcome is not Outcome.CONVERGED and (start := settled_start(newton, start)):
        state, outcome = newton.iterate(start, Target(2e-5, 1e-7, 200))
    return state if outcome is Outcome.CONVERGED else None


def default_error(s, threads=1):
    return float(np.abs([s.Hc, s.Hm] / flooded_films(s, threads) - 1).max())


def true_errors(s, threads=None):
    """For a solution on a uniform grid."""

    def films(cells, domain):
        with warnings.catch_warnings(action="ignore"):
            other = ehlcore.solve(s.contact, cells=cells, domain=domain, threads=threads)
        return np.array([other.Hc, other.Hm])

    own, cells = np.array([s.Hc, s.Hm]), np.array(s.cells)
    factor = 4 if s.Y is None else 2 if math.prod(s.cells) < 700**2 else 1.5
    finer = films((factor * cells).astype(int), s.domain)
    grid_share = own / (finer + (finer - own) / (factor**2 - 1))

    # The nodes stay where they are, on a grid of half the cells, as the inlet and the sides move
    # twice as far from the contact. What is lost falls at least as fast as 1/distance around a
    # point, and as its square along a line, so adding the remainder gives an upper bound.
    cells = cells if s.Y is None else 2 * (cells // 4)
    edges = np.reshape(s.domain, (-1, 2))
    spacing = np.ptp(edges, axis=1)[:, None] / cells[:, None]
    added = np.ceil(np.abs(edges) / spacing).astype(int)
    added[0, 1] = math.ceil(added[0, 1] / 4)
    near = films(cells, s.domain)
    far = films(cells + added.sum(axis=1), (edges + np.sign(edges) * added * spacing).ravel())
    domain_share = near / (far + (far - near) / (3 if s.Y is None else 1))
    shares = grid_share, domain_share, grid_share * domain_share
    return Errors(*(float(np.abs(share - 1).max()) for share in shares))
