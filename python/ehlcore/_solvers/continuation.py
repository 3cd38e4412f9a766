"""Leads the steady solution from an easier contact to the one that is posed."""

from dataclasses import replace

from .._physics.state import State
from . import film_unknowns
from .discrete import Squeeze
from .iteration import Iteration, Outcome, Target
from .newton import Newton
from .touching.settling import settled

_ON_THE_WAY = Target(error=1e-2, load_error=1e-2, most_steps=40)
_SHORTEST_STRIDE = 1 / 200
_MOST_STRIDES = 60
_HASTES = (64, 16, 4)
_IN_TIME = Target(error=1e-2, load_error=1e-2, most_steps=8)
_MOST_TIME_STEPS, _SETTLED_TIME = 40, 0.3


def continued(iteration: Iteration, start: State, target: Target) -> tuple[State, Outcome]:
    """Solves at the start's own share of the way, and goes on from there in strides that halve
    when they fail. If it gets stuck, it returns the last solution, and the outcome BLOCKED.

    A film model's own unknowns come last, once the rest is solved without them."""
    unknown = iteration.problem.contact.effects.film.unknown
    if not (unknown and isinstance(iteration, Newton)):
        return _led(iteration, start, target)
    if unknown in start.carried:
        state, outcome = film_unknowns.resumed(iteration, start, target)
        is_touching = outcome is not Outcome.DIVERGED and iteration.problem.has_touched(state)
        if outcome is not Outcome.DIVERGED or not iteration.problem.contact.effects.may_close:
            return state, Outcome.BLOCKED if is_touching else outcome
        start = replace(start, carried={k: v for k, v in start.carried.items() if k != unknown})
    state, outcome = _led(iteration, start, _ON_THE_WAY)
    if outcome in (Outcome.DIVERGED, Outcome.BLOCKED):
        return state, outcome
    return film_unknowns.raised(iteration, state, _ON_THE_WAY, target)


def _led(iteration: Iteration, start: State, target: Target) -> tuple[State, Outcome]:
    problem = iteration.problem
    if problem.contact.effects.may_close:
        return settled(iteration, start, target)

    def solved(state: State, share: float, to: Target) -> tuple[State, Outcome]:
        return iteration.iterate(problem.posed_from(replace(state, share=share)), to)

    state, outcome = solved(start, start.share, target if start.share == 1 else _ON_THE_WAY)
    if outcome is Outcome.DIVERGED:
        return state, outcome
    stride = 1 - state.share
    for _ in range(_MOST_STRIDES):
        if state.share == 1 or stride < _SHORTEST_STRIDE or problem.has_touched(state):
            break
        trial, outcome = solved(state, min(state.share + stride, 1.0), _ON_THE_WAY)
        if outcome is Outcome.DIVERGED:
            stride = (trial.share - state.share) / 2
        else:
            state, stride = trial, 1.5 * stride
    if state.share < 1 or problem.has_touched(state):
        return state, Outcome.BLOCKED
    return (state, outcome) if start.share == 1 else solved(state, 1.0, target)


def eased_start(iteration: Iteration) -> State | None:
    """A start from the thick film of a far higher speed, for where the dry one is too far off."""
    problem = iteration.problem
    state = problem.dry_start()
    share = state.share
    state = replace(state, H=state.H + _HASTES[0] ** 0.6 * problem.contact.flooded_film())
    for haste in _HASTES:
        problem.pose(problem.moment, share, haste=haste)
        state, outcome = iteration.iterate(state, _ON_THE_WAY)
        if outcome is Outcome.DIVERGED:
            break
    problem.pose(problem.moment, share)
    return None if outcome is Outcome.DIVERGED else state


def settled_start(iteration: Iteration, state: State) -> State | None:
    """Lets `state` evolve in time, in ever longer steps. Newton's method can lose the outlet spike
    when that has several cells to go, but in time it moves a little at once."""
    problem = iteration.problem
    state, length = problem.posed_from(state), problem.grid.x.spacing
    for _ in range(_MOST_TIME_STEPS):
        squeeze = Squeeze(1 / length, problem.mass(state) / length, [(1 / length, state)])
        problem.pose(problem.moment, state.share, squeeze)
        later, outcome = iteration.iterate(state, _IN_TIME)
        state, length = (later, 3 * length) if outcome is Outcome.CONVERGED else (state, length / 2)
        if length > _SETTLED_TIME:
            break
    problem.pose(problem.moment, state.share)
    return state if length > problem.grid.x.spacing else None
