"""Solves on each grid in turn, from the solution on the one before."""

import math
from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import dataclass, replace
from itertools import chain, islice

import numpy as np
from numpy.typing import NDArray

from .._numerics.grid import Grid
from .._physics.state import State
from .continuation import continued, eased_start, settled_start
from .discrete import Guess
from .film_unknowns import fitted
from .iteration import Iteration, Outcome, Target
from .newton import Newton
from .planning import Plan
from .refinement import Refinement

FINAL = Target(error=1e-6, load_error=1e-9, most_steps=400)
_COARSE = Target(error=1e-3, load_error=1e-3, most_steps=40)
_ROUGH = _COARSE._replace(error=2e-2)
_SOLVED = (Outcome.CONVERGED, Outcome.STALLED)
_BRIEF_TRY, _MOST_COSTLY_FAILURES = 12, 4
# With a film model's own unknowns, every further try on so many nodes could take minutes.
_MANY_COSTLY_NODES = 20_000


@dataclass(frozen=True)
class Run:
    state: State
    outcome: Outcome
    grid_error: float
    splitting: NDArray[np.str_] | None
    witness: State | None = None
    """The solution on the coarsest grid that resolves the contact."""


def solve_nested(plan: Plan, method_on: Callable[[Grid], Iteration], guess: Guess | None) -> Run:
    coarse_target = _COARSE._replace(error=min(plan.coarse_error, plan.tolerance))
    refinement, retries = plan.new_refinement(), _Retries(plan)
    usual, grid = plan, plan.grids[0]
    coarser: State | None = None
    witness: State | None = None
    while True:
        iteration = method_on(grid)
        is_last = grid is plan.grids[-1] and plan.tolerance == math.inf
        # Only the last three grids enter the estimate of the error.
        target = FINAL if is_last else _ROUGH if grid in plan.grids[:-3] else coarse_target
        may_ease = isinstance(iteration, Newton) and plan.resolves(grid)
        starts = _starts(iteration, coarser, guess, refinement, may_ease)
        state, outcome = retries.solve(iteration, starts, target, has_coarser=coarser is not None)
        del starts
        if retries.are_spent:
            break
        if outcome not in _SOLVED:
            refinement = plan.new_refinement()
        else:
            film = iteration.problem.own_film
            # A first grid may be too coarse for the profiles to tell.
            is_open = refinement.across is None or (plan.touching and refinement.across.films > 1)
            if film and is_open and isinstance(iteration, Newton):
                state, refinement.across = fitted(iteration, state, plan.allowed_across())
                plan = usual.for_heavier_nodes(iteration.problem.contact, film.weight(state))
            state = iteration.problem.examined(state)
            refinement.add(state)
            if witness is None or not plan.resolution.is_met_by(witness.grid):
                witness = state
        finer = plan.after(grid, refinement)
        if finer is None and not is_last and outcome in _SOLVED:
            state, outcome = _finished(iteration, state)
            if outcome is Outcome.CONVERGED:
                state = iteration.problem.examined(state)
                refinement.add(state)
            finer = plan.after(
                grid, refinement if outcome is Outcome.CONVERGED else plan.new_refinement()
            )
        if retries.fallback and outcome is not Outcome.CONVERGED:
            state, refinement = retries.fallback
            iteration = method_on(state.grid)
            state, outcome = _finished(iteration, iteration.problem.posed_from(state))
            state = iteration.problem.examined(state)
            break
        if finer is None or (outcome is Outcome.BLOCKED and plan.is_out_of_reach(state)):
            break
        if outcome is Outcome.CONVERGED:
            retries.keep(iteration, state, refinement)
        grid, coarser = finer, None if outcome is Outcome.DIVERGED else state
        del iteration  # before the next grid's memory is taken
    if outcome is not Outcome.CONVERGED:
        return Run(retries.to_blame(state, outcome), outcome, math.inf, None)
    problem = iteration.problem
    if not problem.contact.effects.has_solid:  # whose stiffness would magnify the last digits
        state = replace(state, H=problem.film(state.P, state.H0))
    return Run(state, outcome, refinement.whole_error(), iteration.splitting_names(state), witness)


def _finished(iteration: Iteration, nearly: State) -> tuple[State, Outcome]:
    state, outcome = iteration.iterate(nearly, FINAL)
    if outcome is not Outcome.CONVERGED and iteration.problem.effects.may_close:
        return continued(iteration, nearly, FINAL)
    return state, outcome


class _Retries:
    """How hard to try on each grid, and what is left if it fails. Heat can make the spike unruly on
    a fine grid, and makes every try costly. So can profiles that touch. Otherwise, each
    start is tried."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._failures = 0
        self._heated_failure: State | None = None
        self.fallback: tuple[State, Refinement] | None = None
        """The last solution that is worth having. It serves better than a failure."""

    @property
    def are_spent(self) -> bool:
        return self._failures >= _MOST_COSTLY_FAILURES and self.fallback is None

    def solve(
        self, iteration: Iteration, starts: Iterator[State], target: Target, has_coarser: bool
    ) -> tuple[State, Outcome]:
        problem = iteration.problem
        if self._plan.touching is not None:  # each try goes through time already
            return _from_any(iteration, islice(starts, 1 if self.fallback else 2), target, False)
        if problem.own_film is None:
            return _from_any(iteration, starts, target, can_settle=has_coarser)
        is_large = problem.grid.size > _MANY_COSTLY_NODES
        if self.fallback and len(self.fallback[1].films) > 2:
            brief = target._replace(most_damped_steps=_BRIEF_TRY)
            state, outcome = continued(iteration, next(starts), brief)
        else:
            starts = islice(starts, 1 if self.fallback and is_large else None)
            state, outcome = _from_any(iteration, starts, target, has_coarser and not is_large)
        if outcome in _SOLVED or not self._plan.resolves(problem.grid):
            self._failures = 0
        else:
            self._failures += 3 if is_large else 1
        if outcome not in _SOLVED and problem.has_film_unknowns(state):
            self._heated_failure = state
        return state, outcome

    def keep(self, iteration: Iteration, state: State, refinement: Refinement) -> None:
        """As the fallback. But on a finer grid, a profile may rightly make the film vanish."""
        is_smooth = iteration.problem.contact.effects.gap.is_smooth
        is_known = refinement.across is not None and len(refinement.films) > 1
        is_worth = self._plan.touching is not None or (is_smooth and is_known)
        if is_worth and self._plan.tolerance < math.inf:
            self.fallback = state, deepcopy(refinement)

    def to_blame(self, last: State, outcome: Outcome) -> State:
        """A cold start on a fine grid may fail too, but that is not the cause."""
        return (self._heated_failure or last) if outcome is Outcome.DIVERGED else last


def _from_any(
    iteration: Iteration, starts: Iterator[State], target: Target, can_settle: bool
) -> tuple[State, Outcome]:
    """`can_settle` says that the first start is near the solution but for the spike."""
    problem = iteration.problem

    def solved(start: State, to: Target) -> tuple[State, Outcome]:
        return (
            continued(iteration, start, to)
            if problem.needs_continuation
            else iteration.iterate(start, to)
        )

    first, can_settle = next(starts), can_settle and isinstance(iteration, Newton)
    is_brief = can_settle and not problem.scheme.is_papers
    state, outcome = solved(
        first, target._replace(most_damped_steps=_BRIEF_TRY) if is_brief else target
    )
    if outcome is not Outcome.DIVERGED:
        return state, outcome
    if problem.has_film_unknowns(first):
        state, outcome = solved(first, target._replace(is_cautious=True))
        if outcome is not Outcome.DIVERGED:
            return state, outcome
    settled = (settled_start(iteration, first) or first for _ in range(can_settle))
    for start in chain(settled, starts) if is_brief else chain(starts, settled):
        state, outcome = solved(start, target)
        if outcome is not Outcome.DIVERGED:
            break
    return state, outcome


def _starts(
    iteration: Iteration,
    coarser: State | None,
    guess: Guess | None,
    refinement: Refinement,
    may_ease: bool,
) -> Iterator[State]:
    """The most promising first."""
    problem = iteration.problem
    if guess is not None and (
        coarser is None or _is_closer(guess.state, coarser, refinement.error())
    ):
        yield problem.start_from_guess(guess)
    if coarser is not None:
        yield problem.start_from(coarser)
    yield problem.dry_start()
    if may_ease and coarser is None and (eased := eased_start(iteration)) is not None:
        yield eased


def _is_closer(guess: State, coarser: State, coarser_error: float) -> bool:
    """Whether the guess is finer, and differs by no more than refinement would explain."""
    difference = max(abs(a / b - 1) for a, b in zip(guess.films, coarser.films, strict=True))
    is_finer = guess.grid.x.spacing < coarser.grid.x.spacing
    return is_finer and difference < 2 * min(coarser_error, 0.1)
