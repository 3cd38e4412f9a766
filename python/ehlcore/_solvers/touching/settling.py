"""Reaches the steady state of a film that may close, by letting it settle in time.

Every summit has its own inlet, spike and cavity, and Newton's method needs all of them near their
places at once. In time they move a little in each step.
"""

from dataclasses import replace

from ..._physics.state import State
from ..discrete import DiscreteContact, Squeeze
from ..iteration import Iteration, Outcome, Target

_SMOOTH = Target(error=3e-2, load_error=1e-2, most_steps=40)
_LINE_IN_TIME = _SMOOTH._replace(most_steps=12)
# A plane has so many cavities that some edge is always on the move.
_PLANE_IN_TIME = _SMOOTH._replace(error=0.1, most_steps=24)
_DIRECT_STEPS = 25
# In X over the speed. A deep valley fills slowly from a thin film, so the last step is very long.
_FIRST_STEP, _SHORTEST_STEP, _LONGEST_STEP = 0.1, 1e-5, 1e5
_GROWTH = 3.0
# A large grid gets fewer, or a failure would take many minutes.
_MOST_TIME_STEPS, _FEWEST_TIME_STEPS, _MOST_WORK = 400, 25, 3e6


def settled(iteration: Iteration, start: State, target: Target) -> tuple[State, Outcome]:
    """`start` has either none of the profiles yet, or all."""
    problem = iteration.problem
    if start.share == 1:
        start = problem.posed_from(start)
        brief = target._replace(most_damped_steps=min(target.most_damped_steps, _DIRECT_STEPS))
        state, outcome = iteration.iterate(start, brief._replace(most_steps=2 * _DIRECT_STEPS))
        if outcome is Outcome.CONVERGED:
            return state, outcome
        return _in_time(iteration, start, target, haste=1.0)
    film = _resolved_film(problem)
    haste = max(problem.contact.haste_for(film), 1.0)
    problem.pose(problem.moment, 0.0, haste=haste)
    state, outcome = iteration.iterate(replace(start, H=start.H + film * (haste > 1)), _SMOOTH)
    if outcome is Outcome.DIVERGED:
        return state, outcome
    return _in_time(iteration, problem.posed_from(replace(state, share=1e-9)), target, haste)


def _resolved_film(problem: DiscreteContact) -> float:
    """One whose inlet is a few cells long."""
    return float(max(0.05, 2 * max(axis.spacing for axis in problem.grid.axes) ** 1.5))


def _in_time(
    iteration: Iteration, state: State, target: Target, haste: float
) -> tuple[State, Outcome]:
    """The profiles grow in the first unit of time, and the speed falls from `haste` in the next."""
    problem, moment = iteration.problem, iteration.problem.moment
    time, length = (0.0 if state.share < 1 else 2.0), _FIRST_STEP
    in_time = _LINE_IN_TIME if problem.contact.is_line else _PLANE_IN_TIME
    mass, affordable = problem.mass(state), int(_MOST_WORK / problem.grid.size)
    fewest = _FEWEST_TIME_STEPS * (3 if state.share < 1 else 1)
    for _ in range(min(max(affordable, fewest), _MOST_TIME_STEPS)):
        share = min(time + length, 1.0)
        hastened = haste ** min(max(2 - time - length, 0), 1)
        rate = max(problem.speed(share, hastened), 1e-3) / length
        problem.pose(moment, share, Squeeze(rate, rate * mass), hastened)
        later, outcome = iteration.iterate(replace(state, share=share), in_time)
        if outcome is not Outcome.CONVERGED:
            if (length := length / _GROWTH) < _SHORTEST_STEP:
                break
            continue
        state, mass, time = later, problem.mass(later), time + length
        if time > 2 and length > _LONGEST_STEP:
            later, outcome = iteration.iterate(problem.posed_from(state), target)
            if outcome is Outcome.CONVERGED:
                return later, outcome
            length = _FIRST_STEP
        length *= _GROWTH
    return problem.posed_from(state), Outcome.DIVERGED
