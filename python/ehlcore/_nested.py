"""Solves on each grid in turn, from the solution on the one before."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from ._discrete import DiscreteContact, State, Step
from ._iteration import Iteration, Outcome, Target
from ._planning import Plan
from ._scaling import ScaledContact
from ._scheme import Scheme

_FINAL = Target(error=1e-6, load_error=1e-9, is_final=True)
_COARSE = Target(error=1e-3, load_error=1e-3, is_final=False)


@dataclass
class Refinement:
    """The films on the latest run of grids that were solved, and the error that they imply."""

    states: list[tuple[float, tuple[float, float]]] = field(default_factory=list)

    def add(self, state: State) -> None:
        self.states.append((state.grid.x.spacing, state.films))

    def error(self) -> float:
        if len(self.states) < 2:
            return math.inf
        spacings, films = zip(*self.states[-3:], strict=True)
        ratio = spacings[-2] / spacings[-1]
        return max(_richardson_error(film, ratio) for film in zip(*films, strict=True))


def _richardson_error(values: tuple[float, ...], ratio: float) -> float:
    """The relative error of the last value, trusting second order only where it is seen."""
    last = abs(values[-1] - values[-2])
    slowest, fastest = math.pow(ratio, 1.5), ratio**2
    if len(values) < 3:
        return last / (slowest - 1) / values[-1]
    before = abs(values[-2] - values[-3])
    # Two grids can agree by chance, as the node that holds the minimum moves about.
    last = max(last, before / ratio**3)
    rate = min(max(before / last, slowest), fastest) if last > 0 else fastest
    return last / (rate - 1) / values[-1]


@dataclass(frozen=True)
class Run:
    state: State
    outcome: Outcome
    grid_error: float
    history: list[Step]
    splitting: NDArray[np.str_] | None


def solve_nested(
    contact: ScaledContact,
    plan: Plan,
    method: Callable[[DiscreteContact, list[Step]], Iteration],
    scheme: Scheme,
    threads: int,
) -> Run:
    history: list[Step] = []
    refinement = Refinement()
    start: State | None = None
    for grid in plan.grids:
        iteration = method(DiscreteContact(contact, grid, scheme, threads), history)
        is_last = grid is plan.grids[-1]
        state, outcome = _solve_on_grid(iteration, start, is_last)
        start = None if outcome is Outcome.DIVERGED else state
        if start is None:
            refinement = Refinement()
        else:
            refinement.add(state)
        if not is_last and len(refinement.states) > 2 and refinement.error() < plan.enough_error:
            state, outcome = iteration.iterate(state, _FINAL)
            is_last = outcome is Outcome.CONVERGED
        if is_last and outcome is Outcome.CONVERGED:
            state = replace(state, H=iteration.problem.film(state.P, state.H0))
            return Run(
                state, outcome, refinement.error(), history, iteration.splitting_names(state)
            )
        del iteration  # before the next grid's memory is taken
    return Run(state, outcome, math.inf, history, None)


def _solve_on_grid(
    iteration: Iteration, coarser: State | None, is_last: bool
) -> tuple[State, Outcome]:
    target = _FINAL if is_last else _COARSE
    if coarser is not None:
        state, outcome = iteration.iterate(iteration.problem.start_from(coarser), target)
        if outcome is not Outcome.DIVERGED:
            return state, outcome
    return iteration.iterate(iteration.problem.dry_start(), target)
