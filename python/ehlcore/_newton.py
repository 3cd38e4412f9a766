"""Semismooth Newton–Raphson iteration for the pressure, the film and H0 on one grid."""

import math
from typing import NamedTuple

import numpy as np

from . import _core
from ._discrete import DiscreteContact, State, Step
from ._iteration import Outcome, Recorder, Target

_MOST_STEPS, _MOST_COARSE_STEPS, _MOST_DAMPED_STEPS = 400, 40, 80
_MOST_KRYLOV_STEPS = 60
_KRYLOV_TOLERANCE = 1e-2
_LARGEST_PRESSURE_CHANGE = 0.3
_LARGEST_FILM_LOSS = 0.5
_COLLAPSED_FILM = 1e-3
# Steps can cycle between the branches of a limiter. Then the Jacobian ignores it where it compares
# differences below a multiple of the last step. A cycle that survives one multiple rarely survives
# the next, so they take turns.
_BLUR_MULTIPLES = (0.0, 1.0, 4.0, 0.3, 2.0)
_STALLS_PER_MULTIPLE = 5


class _Move(NamedTuple):
    state: State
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
        thinnest = _COLLAPSED_FILM * self.problem.contact.estimated_film()
        previous = smallest = math.inf
        stalls = damped_steps = 0
        resolution = 0.0
        for _ in range(_MOST_STEPS if target.is_final else _MOST_COARSE_STEPS):
            move = self._step(state, resolution)
            state = move.state
            damped_steps += move.damped
            if (
                not math.isfinite(move.change)
                or state.grid.least(state.H) < thinnest
                or damped_steps > _MOST_DAMPED_STEPS
            ):
                return state, Outcome.DIVERGED
            if self._has_converged(move, previous, target):
                return state, Outcome.CONVERGED
            stalls += move.change > 0.9 * smallest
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
        move = self._step(state, 0.0)
        # A linear solve that got nowhere gives a short step too.
        return move.change if move.linear_reduction < 0.5 else math.inf

    def _has_converged(self, move: _Move, previous_change: float, target: Target) -> bool:
        # The steps to come shrink no faster than the last did, or than its linear solve. Far below
        # the target they need not shrink at all: there they are rounding error, or a limiter's.
        rate = move.linear_reduction
        if move.change > 0.01 * target.error:
            rate = max(rate, move.change / previous_change, 0.1)
        return (
            not move.damped
            and move.change * rate < target.error * (1 - rate)
            and self.problem.load_error(move.state.P) < target.load_error
        )

    def _step(self, state: State, resolution: float) -> _Move:
        """The film is an unknown of its own, which only a full step ties to the pressure.

        So it stays positive, and the iteration can start from any film that looks right.
        """
        problem, P, H = self.problem, state.P, state.H
        problem.reynolds.linearize(problem.scheme.for_core(resolution), P, H)
        dP, dH0, iterations, reduction = self._system.solve(
            H - problem.gap - state.H0, problem.contact.load, _KRYLOV_TOLERANCE, _MOST_KRYLOV_STEPS
        )
        if not math.isfinite(reduction + dH0):
            return _Move(state, math.inf, math.inf, reduction, damped=True)
        dH = problem.film(P + dP, state.H0 + dH0)
        dH -= H
        relative = dH / H
        film_loss, film_gain, largest_dP, peak = problem.grid.largest(
            *map(float, (-relative.min(), relative.max(), max(dP.max(), -dP.min()), P.max()))
        )
        pressure_change = largest_dP / (peak or 1)
        change = max(pressure_change, film_loss, film_gain)
        self._record(Step(problem.grid.cells, change, iterations))

        excess = max(pressure_change / _LARGEST_PRESSURE_CHANGE, film_loss / _LARGEST_FILM_LOSS)
        if excess > 1:
            dP, dH, dH0 = dP / excess, dH / excess, dH0 / excess
        dP += P
        if film_gain > 1:
            np.minimum(dH, H, out=dH)
        dH += H
        new = State(state.grid, np.maximum(dP, 0, out=dP), dH, state.H0 + dH0)
        return _Move(new, change, max(film_loss, film_gain), reduction, damped=excess > 1)
