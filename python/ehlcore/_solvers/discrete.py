"""The contact on one grid: the discrete problem that every method solves."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import _core
from .._contact.scaling import ScaledContact
from .._effects.combination import PLAIN
from .._effects.seams import Touch
from .._numerics.grid import Grid
from .._numerics.scheme import Scheme
from .._physics.hertz import dry_gap, dry_pressure
from .._physics.state import Moment, Past, State
from .._support.checks import Floats
from .resampling import UndeformedGap, sampled_fields, sampled_film, sampled_pressure, smooth_gap

_STEADY = _core.Conditions(1, 0, 0)


class Step(NamedTuple):
    """One iteration, as `Solution.history` records it."""

    cells: tuple[int, ...]
    change: float
    """The largest relative change of the pressure or of the film that the step called for."""
    linear_iterations: int


class Guess(NamedTuple):
    """The solution of another contact, or of this one on another grid."""

    contact: ScaledContact
    state: State


class Squeeze(NamedTuple):
    """The time derivative of the mass ρH, as rate * mass - history."""

    rate: float = 0.0
    history: Floats | None = None
    past: Past = ()
    """For the time derivatives of other fields."""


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
        self.moment = moment or contact.own_moment
        self.needs_continuation = bool(contact.effects.added) or self.moment != contact.own_moment
        """Whether it is too far from the dry start to be solved from there at once."""
        self._touched: tuple[Floats, Touch] | None = None
        self._undeformed = UndeformedGap(contact, grid, self.moment.direction)
        least_film = contact.effects.solid.least_film
        self._least_speed = least_film and contact.haste_for(least_film)
        self.pose(self.moment)
        self.reynolds = _core.Reynolds(
            grid.for_core(contact.aspect, scheme.face_rule),
            contact.fluid(),
            contact.effects.elastic.for_core(contact.ellipse),
            threads,
            None if grid.slabs.ranks is None else grid.slabs.ranks.for_core(),
            grid.slabs.starts,
            grid.stretch_for_core(),
        )
        self.own_film = contact.effects.film.on(grid, self.reynolds, threads)

    def pose(
        self, moment: Moment, share: float = 1.0, squeeze: Squeeze | None = None, haste: float = 1.0
    ) -> None:
        """`moment` must have the first one's direction. `haste` is a factor on its speed."""
        contact, now = self.contact, moment.on_the_way(share)
        self.moment = moment
        self.effects = contact.effects_at(share)
        self.load = contact.load * now.load
        self.gap = self._undeformed.at(moment, share)
        rate, self._history, self._past = squeeze or Squeeze()
        self._conditions = _core.Conditions(self.speed(share, haste), now.sliding, rate)

    def speed(self, share: float, haste: float) -> float:
        """At which oil is drawn in. Dry spots creep even at rest, to keep a trace of a film."""
        return max(haste * abs(self.moment.on_the_way(share).speed), self._least_speed)

    def posed_from(self, state: State) -> State:
        """Poses the steady contact at the state's share, and gives the state its fields."""
        self.pose(self.moment, state.share)
        carried: dict[str, Floats] = {}
        for effect in self.effects.added:
            carried |= effect.prepared(state)
        return replace(state, carried=carried)

    def has_film_unknowns(self, state: State) -> bool:
        return self.effects.film.unknown in state.carried

    def linearize(self, state: State, resolution: float = 0.0) -> _core.Cavitation:
        """Returns the cavitation model that it used."""
        scheme, film = self.scheme.for_core(resolution), self.effects.film.for_core(state)
        if self.own_film is not None and self.has_film_unknowns(state):
            film = self.own_film.for_core(state, self.moment, self._past)
        cavitation = self.effects.cavitation.for_core(state, self.reynolds)
        touch = self.touch(state.H)
        conditions = self._conditions if touch is None else touch.added_to(self._conditions)
        self.reynolds.linearize(
            scheme, state.P, state.H, conditions, self._history, film, cavitation
        )
        return cavitation

    def examined(self, state: State) -> State:
        """With the findings of a film model that has unknowns of its own."""
        if self.own_film is None or not self.has_film_unknowns(state):
            return state
        self.linearize(state)
        return replace(
            state, findings=self.own_film.findings(state, self.moment, self.touch(state.H))
        )

    def mass(self, state: State) -> Floats:
        """Of the oil at each node."""
        found = state.findings or self.examined(state).findings
        full = PLAIN.film.for_core(state), PLAIN.cavitation.for_core(state, self.reynolds)
        self.reynolds.linearize(self.scheme.for_core(), state.P, state.H, _STEADY, None, *full)
        mass = self.reynolds.mass * self.contact.effects.cavitation.oil_share(state)
        return mass if found is None else mass * found.density

    def touch(self, H: Floats) -> Touch | None:
        """A step asks for the same film's several times."""
        if self._touched is None or self._touched[0] is not H:
            if (touch := self.contact.effects.solid.touch(H, self.threads)) is None:
                return None
            for values in touch[:2]:
                self.grid.without_edge(values)
            self._touched = H, touch
        return self._touched[1]

    def total_pressure(self, state: State) -> Floats:
        """That which deforms the bodies and bears the load."""
        touch = self.touch(state.H)
        return state.P if touch is None else state.P + touch.pressure

    def mismatch(self, state: State) -> Floats:
        """By how much the surfaces are further apart than their pressure puts them."""
        touch = self.touch(state.H)
        separation = state.H if touch is None else touch.separation
        return separation - self.film(self.total_pressure(state), state.H0)

    def has_touched(self, state: State) -> bool:
        contact = self.contact
        return not contact.effects.may_close and state.films[1] < contact.vanishing_film()

    def film(self, P: Floats, H0: float) -> Floats:
        H = self.reynolds.deform(P)
        H += self.gap
        H += H0
        return H

    def load_error(self, P: Floats) -> float:
        return abs(self.reynolds.load(P) / self.load - 1)

    def dry_start(self) -> State:
        """The Hertz pressure, widened for a thick film, under a film of the estimated thickness."""
        share = 0.0 if self.needs_continuation else 1.0
        self.pose(self.moment, share)
        film = self.contact.flooded_film()
        X, Y = self.grid.columns, self.grid.rows[:, None]
        radius = np.hypot(X, Y)
        solid = self.contact.effects.solid
        width = max(
            1,
            math.sqrt(max(film, solid.usual_gap)),
            1.5 * self.grid.slabs.least(radius),
            2 * self.grid.x.spacing,
        )
        H = film + dry_gap(X, Y, self.contact.ellipse)
        if solid.usual_gap:
            borne = np.maximum(dry_pressure(radius / width), 0.1) / width ** len(self.grid.axes)
            H += np.maximum(solid.film_under(borne) - film, 0)
        P = self.grid.without_edge(np.maximum(dry_pressure(radius / width), self._far_pressure(H)))
        P *= self.load / (self.reynolds.load(P) or 1)
        if not self.scheme.is_papers:
            H += 2 * film / (1 + self.contact.L**2)  # an oil that does not stiffen is squeezed out
        if (touch := self.touch(H)) is not None:
            P = np.maximum(P - touch.pressure, 0)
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
        grid = self.grid
        P = grid.without_edge(sampled_pressure(other, grid, self.threads))
        if grid.is_stretched:
            radius = self.moment.on_the_way(other.share).radius
            own_gap, gap = (smooth_gap(self.contact, on, radius) for on in (other.grid, grid))
            H = sampled_film(other, own_gap, grid, gap, self.threads)
        else:
            H = other.grid.sample(other.H, grid.columns, grid.rows, self.threads)
        return State(
            grid, P, H, other.H0, sampled_fields(self.contact, other, grid, H), other.share
        )

    def start_from_guess(self, guess: Guess) -> State:
        """Carries over the deformed shape, with its film changed as the curve fits expect."""
        other, x, y = guess.state, self.grid.columns, self.grid.rows
        central, least = other.films
        P = self.grid.without_edge(sampled_pressure(other, self.grid, self.threads))
        shape = other.H - smooth_gap(guess.contact, other.grid)
        H = np.maximum(other.grid.sample(shape, x, y) + smooth_gap(self.contact, self.grid), least)
        growth = self.contact.estimated_film() / guess.contact.estimated_film()
        self.pose(self.moment)
        state = self._state(P, H + (growth - 1) * np.minimum(H, central))
        return replace(state, carried=sampled_fields(self.contact, other, self.grid, state.H))

    def _state(self, P: Floats, H: Floats) -> State:
        return State(self.grid, P, H, self.grid.at(self.mismatch(State(self.grid, P, H, 0)), 0))
