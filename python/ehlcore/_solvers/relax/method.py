"""Drives the hybrid sweeps to convergence, plainly or in accelerated multigrid cycles."""

import math

import numpy as np
from numpy.typing import NDArray

from ..._numerics.anderson import Anderson
from ..._physics.state import State
from ..._support.checks import Floats
from ..discrete import DiscreteContact, Step
from ..iteration import Outcome, Recorder, Target
from ..newton import Newton
from .hybrid import DivergenceError, Forcing, Hybrid, Smoother
from .multigrid import cycle
from .settings import Relaxation

_ANDERSON_DEPTH = 20
# Further from the solution than this, the iteration is too nonlinear to extrapolate.
_LARGEST_CHANGE_TO_ACCELERATE = 0.1
# The iteration has diverged if its changes stay above this for too long.
_UNSETTLED_CHANGE = 0.02
_MOST_CYCLES, _MOST_PLAIN_ITERATIONS = 200, 100_000
_MOST_UNSETTLED_CYCLES, _MOST_UNSETTLED_PLAIN_ITERATIONS = 40, 1000


class RelaxationMethod:
    """Makes the iteration for each grid in turn, and keeps the coarser grids for its cycles."""

    def __init__(self, hybrid: Hybrid, settings: Relaxation) -> None:
        self._hybrid = hybrid
        self._settings = settings
        self._levels: list[Smoother] = []

    def __call__(self, problem: DiscreteContact, record: Recorder) -> "_RelaxationIteration":
        self._levels.append(Smoother(problem, self._hybrid, self._settings))
        return _RelaxationIteration(self._levels, self._settings, record)


class _RelaxationIteration:
    def __init__(self, levels: list[Smoother], settings: Relaxation, record: Recorder) -> None:
        self._levels = levels
        self._smoother = levels[-1]
        self._settings = settings
        self._record = record
        self.problem = self._smoother.problem

    def splitting_names(self, state: State) -> NDArray[np.str_]:
        return self._smoother.splitting_names(state.P, state.H0)

    def iterate(self, state: State, target: Target) -> tuple[State, Outcome]:
        with np.errstate(all="ignore"):
            P, H0, outcome = self._converge(state.P, state.H0, target)
        if outcome is Outcome.DIVERGED:
            # Grids on which the sweeps diverge would spoil any cycle that used them.
            self._levels.clear()
        return self._state(P, H0), outcome

    def _converge(self, P: Floats, H0: float, target: Target) -> tuple[Floats, float, Outcome]:
        accelerate = self._settings.accelerate
        most = self._settings.max_iterations or (
            _MOST_CYCLES if accelerate else _MOST_PLAIN_ITERATIONS
        )
        patience = _MOST_UNSETTLED_CYCLES if accelerate else _MOST_UNSETTLED_PLAIN_ITERATIONS
        anderson = Anderson(P.size + 1, _ANDERSON_DEPTH if accelerate else 0)
        check_below = target.error
        unsettled = 0
        for _ in range(most):
            try:
                new_P, new_H0 = self._step(P, H0)
            except DivergenceError:
                return P, H0, Outcome.DIVERGED
            change = max(
                float(np.abs(new_P - P).max() / P.max()),
                abs(new_H0 - H0) / self.problem.contact.estimated_film(),
            )
            self._record(Step(self.problem.grid.cells, change, 0))
            unsettled = unsettled + 1 if change > _UNSETTLED_CHANGE else 0
            if not math.isfinite(change) or unsettled > patience:
                return P, H0, Outcome.DIVERGED
            if change < check_below:
                shortfall = self._shortfall(new_P, new_H0, target)
                if shortfall < 1:
                    return new_P, new_H0, Outcome.CONVERGED
                check_below = change / min(max(shortfall, 1.5), 10)
            if accelerate and change < _LARGEST_CHANGE_TO_ACCELERATE:
                mixed = anderson.next(np.append(P, H0), np.append(new_P, new_H0))
                P, H0 = np.maximum(mixed[:-1].reshape(P.shape), 0) * (new_P > 0), float(mixed[-1])
            else:
                anderson.restart()
                P, H0 = new_P, new_H0
        return P, H0, Outcome.STALLED

    def _step(self, P: Floats, H0: float) -> tuple[Floats, float]:
        if self._settings.accelerate:
            if not self._levels:
                self._levels.append(self._smoother)
            return cycle(self._levels, P, H0, Forcing())
        return self._smoother.iterate(P, H0, Forcing())

    def _shortfall(self, P: Floats, H0: float, target: Target) -> float:
        """The error over the target's. A slow iteration's small changes prove nothing, so the
        error is measured by the size of a Newton step, which is not taken."""
        load = self.problem.load_error(P) / target.load_error
        if load > 1:
            return load
        state = self._state(P, H0)
        return (
            Newton(self.problem, lambda _: None).distance(state, target)
            if state.H.min() > 0
            else math.inf
        )

    def _state(self, P: Floats, H0: float) -> State:
        return State(self.problem.grid, P, self.problem.film(P, H0), H0)
