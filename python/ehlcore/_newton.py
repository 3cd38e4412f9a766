"""Semismooth Newton–Raphson iteration for the pressure, the film and H0 on one grid."""

import math
from typing import NamedTuple

from . import _core
from ._discrete import DiscreteContact, State, Step
from ._iteration import Outcome, Recorder, Target

_MOST_DAMPED_STEPS = 80
_MOST_KRYLOV_STEPS = 60
# More, rougher steps cost a point contact less. A line's linear steps cost next to nothing.
_TIGHT_KRYLOV, _LOOSE_KRYLOV = 0.01, 0.1
# Steps can also jump to and fro across the pressure spike. Shorter ones settle.
_PRESSURE_STRIDES = (0.3, 0.1, 0.03)
_RELAPSES_PER_STRIDE = 3
_LARGEST_FILM_LOSS = 0.5
_COLLAPSED_FILM = 1e-3
# Steps can cycle between the branches of a limiter. Then the Jacobian ignores it where it compares
# differences below a multiple of the last step. A cycle that survives one multiple rarely survives
# the next, so they take turns.
_BLUR_MULTIPLES = (0.0, 1.0, 4.0, 0.3, 2.0)
_STALLS_PER_MULTIPLE = 5


class _Move(NamedTuple):
    state: State
    least_film: float
    change: float
    film_change: float
    linear_reduction: float
    damped: bool


class Newton:
    def __init__(self, problem: DiscreteContact, record: Recorder) -> None:
        self.problem = problem
        self._system = _core.NewtonSystem(problem.reynolds)
        self._record = record

    def iterate(self, state: State, target: Target) -> tuple[State, Outcome]:
        """Steps until the error that remains is estimated to be within the target."""
        found, outcome = self.attempt(state, target)
        if outcome is Outcome.DIVERGED and self.problem.contact.is_line:
            # On a line's fine grids, one long step at the spike can lose a good start.
            return self.attempt(state, target, _PRESSURE_STRIDES[-1:])
        return found, outcome

    def attempt(
        self, state: State, target: Target, strides: tuple[float, ...] = _PRESSURE_STRIDES
    ) -> tuple[State, Outcome]:
        """As `iterate`, without a second try."""
        contact = self.problem.contact
        thinnest = min(_COLLAPSED_FILM * contact.estimated_film(), contact.vanishing_film() / 2)
        previous = smallest = math.inf
        stalls = damped_steps = relapses = 0
        resolution = 0.0
        tolerance = _TIGHT_KRYLOV if contact.is_line else _LOOSE_KRYLOV
        for _ in range(target.most_steps):
            stride = strides[relapses // _RELAPSES_PER_STRIDE % len(strides)]
            move = self._step(state, resolution, tolerance, stride)
            state = move.state
            damped_steps += move.damped
            if (
                not math.isfinite(move.change)
                or move.least_film < thinnest
                or damped_steps > _MOST_DAMPED_STEPS
            ):
                return state, Outcome.DIVERGED
            if self._has_converged(move, previous, target):
                return state, Outcome.CONVERGED
            relapses += move.damped and move.change > 2 * previous
            stalls += move.change > 0.9 * smallest
            if state.fill is not None and stalls >= _STALLS_PER_MULTIPLE:
                tolerance = _TIGHT_KRYLOV  # a rough step can put a node on the wrong side
            turn = stalls // _STALLS_PER_MULTIPLE
            if not move.damped:
                smallest = min(1.5 * smallest, move.change)
            resolution = _BLUR_MULTIPLES[turn % len(_BLUR_MULTIPLES)] * min(move.film_change, 0.01)
            previous = move.change
        return state, Outcome.STALLED if smallest < 0.1 else Outcome.DIVERGED

    def splitting_names(self, state: State) -> None:
        return None

    def distance(self, state: State) -> float:
        """How far the solution is, by the size of the step towards it."""
        move = self._step(state, 0.0, _TIGHT_KRYLOV, _PRESSURE_STRIDES[0])
        # A linear solve that got nowhere gives a short step too.
        return move.change if move.linear_reduction < 0.5 else math.inf

    def _has_converged(self, move: _Move, previous_change: float, target: Target) -> bool:
        # The steps to come shrink no faster than the last did, or than the error of its linear
        # solve, which lags the residual. Far below the target they need not shrink at all: there
        # they are rounding error, or a limiter's.
        rate = math.sqrt(move.linear_reduction)
        if move.change > 0.01 * target.error:
            rate = max(rate, move.change / previous_change, 0.1)
        return (
            not move.damped
            and move.change * rate < target.error * (1 - rate)
            and self.problem.load_error(move.state.P) < target.load_error
        )

    def _step(self, state: State, resolution: float, tolerance: float, stride: float) -> _Move:
        """The film is an unknown of its own, which only a full step ties to the pressure.

        So it stays positive, and the iteration can start from any film that looks right.
        """
        problem = self.problem
        problem.linearize(state.P, state.H, state.fill, resolution)
        step = self._system.solve(
            state.H, problem.gap, state.H0, problem.load, tolerance, _MOST_KRYLOV_STEPS
        )
        if not math.isfinite(step.reduction + step.offset_change):
            return _Move(state, 0.0, math.inf, math.inf, math.inf, damped=True)
        film_loss, film_gain, largest_dP, peak = problem.grid.largest(
            step.film_loss, step.film_gain, step.pressure_change, step.peak_pressure
        )
        pressure_change = largest_dP / (peak or 1)
        change = max(pressure_change, film_loss, film_gain, step.fill_change)
        self._record(Step(problem.grid.cells, change, step.iterations))

        excess = max(pressure_change / stride, film_loss / _LARGEST_FILM_LOSS, 1)
        P, H, least = self._system.advance(state.H, 1 / excess)
        fill = None if state.fill is None else self._system.advance_fill(H, 1 / excess)
        new = State(state.grid, P, H, state.H0 + step.offset_change / excess, fill, state.share)
        least = -problem.grid.largest(-least)[0]
        return _Move(
            new, least, change, max(film_loss, film_gain), step.reduction, damped=excess > 1
        )
