"""Semismooth Newton–Raphson iteration for the pressure, the film and H0 on one grid."""

import math

import numpy as np

from . import _core
from ._discrete import DiscreteContact, State, Step
from ._iteration import Outcome, Target
from ._scheme import EXACT_JACOBIAN

_MOST_KRYLOV_STEPS = 60
_MOST_STEPS, _MOST_COARSE_STEPS = 120, 40
_KRYLOV_TOLERANCE = 1e-2
_LARGEST_PRESSURE_CHANGE = 0.3
_LARGEST_FILM_LOSS = 0.5
_COLLAPSED_FILM = 1e-3
# Steps that cycle between the branches of a limiter settle if its steep ones are partly frozen.
_STALLS_BEFORE_FREEZING = 2
_FROZEN_STEEPNESS = 0.7


class Newton:
    def __init__(self, problem: DiscreteContact, history: list[Step]) -> None:
        self.problem = problem
        self._system = _core.NewtonSystem(problem.reynolds)
        self._history = history

    def iterate(self, state: State, target: Target) -> tuple[State, Outcome]:
        """Steps until the error that remains is estimated to be within the target."""
        problem = self.problem
        thinnest = _COLLAPSED_FILM * problem.contact.estimated_film()
        previous = smallest = math.inf
        stalls = 0
        for _ in range(_MOST_STEPS if target.is_final else _MOST_COARSE_STEPS):
            steepest = EXACT_JACOBIAN if stalls < _STALLS_BEFORE_FREEZING else _FROZEN_STEEPNESS
            state, change, reduction, damped = self._step(state, steepest)
            if not math.isfinite(change) or state.H.min() < thinnest:
                return state, Outcome.DIVERGED
            # The steps to come shrink no faster than the last did, or than its linear solve.
            at_rounding_level = change < 1e-3 * target.error
            rate = reduction if at_rounding_level else max(change / previous, reduction, 0.1)
            if (
                not damped
                and change * rate < target.error * (1 - rate)
                and problem.load_error(state.P) < target.load_error
            ):
                return state, Outcome.CONVERGED
            stalls += not damped and change > 0.9 * smallest
            smallest = math.inf if damped else min(smallest, change)
            previous = change
        return state, Outcome.STALLED if previous < 0.1 else Outcome.DIVERGED

    def splitting_names(self, state: State) -> None:
        return None

    def distance(self, state: State) -> float:
        """How far the solution is, by the size of the step towards it."""
        return self._step(state, EXACT_JACOBIAN)[1]

    def _step(self, state: State, steepest: float) -> tuple[State, float, float, bool]:
        """Returns the new state, the change, the linear solve's reduction, and if it was damped.

        The film is an unknown of its own, which only a full step ties to the pressure. So it stays
        positive, and the iteration can start from any film that looks like the solution's.
        """
        problem, P, H = self.problem, state.P, state.H
        problem.reynolds.linearize(problem.scheme.for_core(steepest), P, H)
        dP, dH0, iterations, reduction = self._system.solve(
            H - problem.gap - state.H0, problem.contact.load, _KRYLOV_TOLERANCE, _MOST_KRYLOV_STEPS
        )
        if not math.isfinite(reduction + dH0):
            return state, math.inf, reduction, True
        dH = problem.film(P + dP, state.H0 + dH0)
        dH -= H
        relative = dH / H
        film_loss, film_gain = -float(relative.min()), float(relative.max())
        pressure_change = float(max(dP.max(), -dP.min())) / (float(P.max()) or 1)
        change = max(pressure_change, film_loss, film_gain)
        self._history.append(Step(problem.grid.cells, change, iterations))

        excess = max(pressure_change / _LARGEST_PRESSURE_CHANGE, film_loss / _LARGEST_FILM_LOSS)
        if excess > 1:
            dP, dH, dH0 = dP / excess, dH / excess, dH0 / excess
        dP += P
        if film_gain > 1:
            np.minimum(dH, H, out=dH)
        dH += H
        new = State(state.grid, np.maximum(dP, 0, out=dP), dH, state.H0 + dH0)
        return new, change, reduction, excess > 1
