"""The contact on one grid: the discrete problem that every method solves."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from . import _core
from ._checks import Floats
from ._grid import Grid
from ._hertz import Ellipse, dry_gap, dry_pressure
from ._scaling import ScaledContact
from ._scheme import Scheme


class Step(NamedTuple):
    """One iteration, as `Solution.history` records it."""

    cells: tuple[int, ...]
    change: float
    """The largest relative change of the pressure or of the film that the step called for."""
    linear_iterations: int


@dataclass(frozen=True, eq=False)
class State:
    """An iterate. Until it has converged, H need not be H0 + gap + the deformation under P."""

    grid: Grid
    P: Floats
    H: Floats
    H0: float

    @cached_property
    def films(self) -> tuple[float, float]:
        """The central and the minimum H."""
        return self.grid.at(self.H, 0), self.grid.least(self.H)


class Guess(NamedTuple):
    """The solution of another contact, or of this one on another grid."""

    contact: ScaledContact
    state: State


def _undeformed_gap(contact: ScaledContact, grid: Grid) -> Floats:
    across = 1.0 if contact.ellipse is None else contact.ellipse.cross_curvature
    return grid.columns**2 / 2 + across / 2 * grid.rows[:, None] ** 2


class DiscreteContact:
    def __init__(self, contact: ScaledContact, grid: Grid, scheme: Scheme, threads: int) -> None:
        self.contact = contact
        self.grid = grid
        self.scheme = scheme
        self.threads = threads
        self.ellipse = contact.ellipse or Ellipse()
        self.gap = _undeformed_gap(contact, grid)
        comm = None if grid.ranks is None else grid.ranks.for_core()
        self.reynolds = _core.Reynolds(
            grid.for_core(self.ellipse), contact.fluid(), threads, comm, grid.starts
        )

    def film(self, P: Floats, H0: float) -> Floats:
        H = self.reynolds.deform(P)
        H += self.gap
        H += H0
        return H

    def load_error(self, P: Floats) -> float:
        return abs(self.reynolds.load(P) / self.contact.load - 1)

    def dry_start(self) -> State:
        """The Hertz pressure, widened for a thick film, under a film of the estimated thickness."""
        film = self.contact.estimated_film()
        X, Y = self.grid.columns, self.grid.rows[:, None]
        radius = np.hypot(X, Y)
        width = max(1, math.sqrt(film), 1.5 * self.grid.least(radius), 2 * self.grid.x.spacing)
        H = film + dry_gap(X, Y, self.contact.ellipse)
        P = self.grid.without_edge(np.maximum(dry_pressure(radius / width), self._far_pressure(H)))
        P *= self.contact.load / (self.reynolds.load(P) or 1)
        return self._state(P, H)

    def _far_pressure(self, H: Floats) -> Floats:
        """Roughly that around a rigid ball. The edge of the cavitated region moves by only a cell
        in a step, so on a large domain it must start near its place."""
        if self.contact.is_line:
            return np.zeros_like(H)
        upstream = 0.4 * np.sqrt(2 * self.gap) - self.grid.columns
        return np.clip(self.contact.speed * upstream / (5 * H**2), 0, 1e-3)

    def start_from(self, other: State) -> State:
        """Interpolates the film too: that of the interpolated pressure may not be positive."""
        x, y = self.grid.columns, self.grid.rows
        P = self.grid.without_edge(other.grid.sample(other.P, x, y, self.threads))
        H = other.grid.sample(other.H, x, y, self.threads)
        for field in (P, H):
            self.reynolds.fill_ghosts(field)
        return State(self.grid, P, H, other.H0)

    def start_from_guess(self, guess: Guess) -> State:
        """Carries over the deformed shape, with its film changed as the curve fits expect."""
        other, x, y = guess.state, self.grid.columns, self.grid.rows
        central, least = other.films
        P = self.grid.without_edge(other.grid.sample(other.P, x, y, self.threads))
        shape = other.H - _undeformed_gap(guess.contact, other.grid)
        H = np.maximum(other.grid.sample(shape, x, y) + self.gap, least)
        growth = self.contact.estimated_film() / guess.contact.estimated_film()
        return self._state(P, H + (growth - 1) * np.minimum(H, central))

    def _state(self, P: Floats, H: Floats) -> State:
        return State(self.grid, P, H, self.grid.at(H - self.film(P, 0), 0))
