"""The contact on one grid: the discrete problem that every method solves."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from . import _core
from ._checks import Floats
from ._grid import Grid, reflection
from ._hertz import Ellipse, dry_gap, dry_pressure
from ._scaling import Moment, ScaledContact, Thinning
from ._scheme import Scheme

_PLAIN = _core.Conditions(1, 0, 0, Thinning().for_core(0))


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
    fill: Floats | None = None
    """If mass is conserved, the share of the gap that oil fills; 1 marks a pressurized node."""
    share: float = 1.0
    """Of the way from a smooth, flooded, Newtonian contact to the one that is posed."""

    @cached_property
    def films(self) -> tuple[float, float]:
        """The central and the minimum H."""
        return self.grid.at(self.H, 0), self.grid.least(self.H)

    def facing(self, moment: Moment) -> "State":
        """Reflected if the oil is drawn backwards: to the solver's grid, or back from it."""
        if moment.direction > 0:
            return self
        fill = None if self.fill is None else reflection(self.fill)
        P, H = reflection(self.P), reflection(self.H)
        return replace(self, grid=self.grid.reflected(), P=P, H=H, fill=fill)


class Guess(NamedTuple):
    """The solution of another contact, or of this one on another grid."""

    contact: ScaledContact
    state: State


class Squeeze(NamedTuple):
    """The time derivative of the mass ρH, as rate * mass - history."""

    rate: float = 0.0
    history: Floats | None = None


def _smooth_gap(contact: ScaledContact, grid: Grid, radius: float = 1.0) -> Floats:
    across = 1.0 if contact.ellipse is None else contact.ellipse.cross_curvature
    return grid.columns**2 / (2 * radius) + across / 2 * grid.rows[:, None] ** 2


class DiscreteContact:
    """Oil always moves along the grid's x. If `moment` draws it the other way, the grid is taken
    to be the reflection of the user's."""

    def __init__(
        self,
        contact: ScaledContact,
        grid: Grid,
        scheme: Scheme,
        threads: int,
        moment: Moment | None = None,
    ) -> None:
        self.contact = contact
        self.grid = grid
        self.scheme = scheme
        self.threads = threads
        self.ellipse = contact.ellipse or Ellipse()
        self.moment = moment or contact.own_moment
        surfaces = contact.surfaces
        self._narrowing = None if surfaces is None else surfaces.on(grid, self.moment.direction)
        self.pose(self.moment)
        comm = None if grid.ranks is None else grid.ranks.for_core()
        self.reynolds = _core.Reynolds(
            grid.for_core(self.ellipse), contact.fluid(), threads, comm, grid.starts
        )

    def pose(self, moment: Moment, share: float = 1.0, squeeze: Squeeze | None = None) -> None:
        """`moment` must have the first one's direction."""
        contact, now = self.contact, moment.on_the_way(share)
        self.moment = moment
        self.load = contact.load * now.load
        self.gap = _smooth_gap(contact, self.grid, now.radius)
        if self._narrowing is not None and share > 0:
            self.gap -= share * self._narrowing(now.travel)
        rate, self._history = squeeze or Squeeze()
        layer = contact.oil_layer / share if contact.oil_layer and share else 0.0
        rheology = contact.thinning.for_core(now.sliding, share)
        self._conditions = _core.Conditions(abs(now.speed), rate, layer, rheology)

    def posed_from(self, state: State) -> State:
        """Poses the steady contact at the state's share, and gives the state the fill it needs."""
        self.pose(self.moment, state.share)
        if self.contact.oil_layer is None or state.share == 0:
            return replace(state, fill=None)
        fill = np.ones_like(state.P) if state.fill is None else state.fill
        return replace(state, fill=np.where(state.P > 0, 1.0, np.minimum(fill, _core.NEARLY_FULL)))

    @property
    def is_plain(self) -> bool:
        return self.contact.is_plain and self.moment == self.contact.own_moment

    def linearize(
        self, P: Floats, H: Floats, fill: Floats | None = None, resolution: float = 0.0
    ) -> None:
        scheme = self.scheme.for_core(resolution)
        self.reynolds.linearize(scheme, P, H, self._conditions, self._history, fill)

    def mass(self, state: State) -> Floats:
        """ρH, times the fill if there is one."""
        self.reynolds.linearize(self.scheme.for_core(), state.P, state.H, _PLAIN, None, None)
        return self.reynolds.mass * (1.0 if state.fill is None else state.fill)

    def has_touched(self, state: State) -> bool:
        return state.films[1] < self.contact.vanishing_film()

    def film(self, P: Floats, H0: float) -> Floats:
        H = self.reynolds.deform(P)
        H += self.gap
        H += H0
        return H

    def load_error(self, P: Floats) -> float:
        return abs(self.reynolds.load(P) / self.load - 1)

    def dry_start(self) -> State:
        """The Hertz pressure, widened for a thick film, under a film of the estimated thickness."""
        share = 1.0 if self.is_plain else 0.0
        self.pose(self.moment, share)
        film = self.contact.flooded_film()
        X, Y = self.grid.columns, self.grid.rows[:, None]
        radius = np.hypot(X, Y)
        width = max(1, math.sqrt(film), 1.5 * self.grid.least(radius), 2 * self.grid.x.spacing)
        H = film + dry_gap(X, Y, self.contact.ellipse)
        P = self.grid.without_edge(np.maximum(dry_pressure(radius / width), self._far_pressure(H)))
        P *= self.load / (self.reynolds.load(P) or 1)
        return replace(self._state(P, H), share=share)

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
        return State(self.grid, P, H, other.H0, self._fill_from(other), other.share)

    def start_from_guess(self, guess: Guess) -> State:
        """Carries over the deformed shape, with its film changed as the curve fits expect."""
        other, x, y = guess.state, self.grid.columns, self.grid.rows
        central, least = other.films
        P = self.grid.without_edge(other.grid.sample(other.P, x, y, self.threads))
        shape = other.H - _smooth_gap(guess.contact, other.grid)
        H = np.maximum(other.grid.sample(shape, x, y) + _smooth_gap(self.contact, self.grid), least)
        growth = self.contact.estimated_film() / guess.contact.estimated_film()
        self.pose(self.moment)
        state = self._state(P, H + (growth - 1) * np.minimum(H, central))
        return replace(state, fill=self._fill_from(other))

    def _fill_from(self, other: State) -> Floats | None:
        if other.fill is None or self.contact.oil_layer is None:
            return None
        return other.grid.sample(other.fill, self.grid.columns, self.grid.rows, self.threads)

    def _state(self, P: Floats, H: Floats) -> State:
        return State(self.grid, P, H, self.grid.at(H - self.film(P, 0), 0))
