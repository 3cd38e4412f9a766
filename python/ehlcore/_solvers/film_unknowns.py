"""Starts and refines a film model that has unknowns of its own across the film."""

import math

from .._effects.seams import FilmOnGrid
from .._physics.state import State
from .iteration import Outcome, Target
from .newton import Newton
from .refinement import Errors, differences

_LONGEST_STRIDE, _SHORTEST_STRIDE, _MOST_STRIDES = 0.5, 0.01, 24
_MOST_SETTLING_STEPS, _SETTLED = 15, 0.1
_WHILE_HELD = Target(error=1e-2, load_error=1e-2, most_steps=8)
# The next number of unknowns has an error too, though a smaller one.
_SAFETY = 1.4


def _model(newton: Newton) -> FilmOnGrid:
    assert newton.problem.own_film is not None
    return newton.problem.own_film


def resumed(newton: Newton, state: State, target: Target) -> tuple[State, Outcome]:
    """From a state that has those unknowns from another grid or another contact.

    On a finer grid the spike has some way to move. If they follow it all the way, its false flows
    can throw them ever further off. So if a step must be shortened, they wait for the pressure."""
    start = smoothed(newton, newton.problem.posed_from(state))
    if not target.is_cautious:
        state, outcome = _solved(newton, start, target._replace(most_damped_steps=0))
        if outcome is not Outcome.DIVERGED:
            return state, outcome
        with _model(newton).held():
            start, _ = newton.iterate(start, _WHILE_HELD)
    return _solved(newton, start, target)


def raised(newton: Newton, state: State, rough: Target, target: Target) -> tuple[State, Outcome]:
    """From the solution without those unknowns, in strides that halve when they fail."""
    model, reached, stride, trial = _model(newton), 0.0, _LONGEST_STRIDE, state
    try:
        for _ in range(_MOST_STRIDES):
            model.strength = min(reached + stride, 1.0)
            trial, outcome = _solved(newton, state if reached else settled(newton, state), rough)
            if outcome is Outcome.DIVERGED:
                stride = (model.strength - reached) / 2
            else:
                state, reached = trial, model.strength
                stride = min(1.5 * stride, _LONGEST_STRIDE)
            if reached == 1:
                return newton.iterate(state, target)
            if stride < _SHORTEST_STRIDE:
                break
    finally:
        model.strength = 1.0
    return trial, Outcome.DIVERGED


def _solved(newton: Newton, state: State, target: Target) -> tuple[State, Outcome]:
    model = _model(newton)
    state, outcome = newton.iterate(state, target)
    while outcome is Outcome.CONVERGED and model.is_too_coarse(state):
        if (finer := model.finer(state)) is None:
            break
        state, outcome = newton.iterate(finer, target)
    return state, outcome


def settled(newton: Newton, state: State) -> State:
    """With those unknowns solved for alone, roughly and from afar."""
    if newton.problem.own_film is None:
        return state
    state = _model(newton).started(state)
    for _ in _model(newton).easings():
        for _ in range(_MOST_SETTLING_STEPS):
            state, change = newton.step_film_unknowns(state)
            if not _SETTLED < change < math.inf:
                break
    return state


def smoothed(newton: Newton, state: State) -> State:
    """After a step that holds those unknowns. An interpolated pressure has kinks, whose false flows
    would throw them far off."""
    if not newton.problem.has_film_unknowns(state):
        return state
    with _model(newton).held():
        return newton.step(state)


def fitted(newton: Newton, state: State, allowed: Errors) -> tuple[State, Errors]:
    """With as few unknowns across the film as give the allowed errors, and the errors that remain.
    They hardly depend on the grid, so a coarse one tells them."""
    problem, target = newton.problem, Target(allowed.films / 5, 1e-4, most_steps=20)
    first, outcome = newton.iterate(state, target)
    state = problem.examined(first if outcome is Outcome.CONVERGED else state)
    errors = Errors(math.inf, math.inf)
    while (finer := _model(newton).finer(state)) is not None:
        finer, outcome = newton.iterate(finer, target)
        if outcome is not Outcome.CONVERGED:
            break
        finer = problem.examined(finer)
        errors = Errors(*(_SAFETY * change for change in differences(state, finer)))
        if errors.films <= allowed.films and errors.watched <= allowed.watched:
            break
        state = finer
    return state, errors
