"""Steps through time by the second-order backward difference formula."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..._contact.schedule import Schedule
from ..._effects.combination import Effects
from ..._numerics.grid import reflection
from ..._physics.state import Moment, State
from ..._support.checks import Floats
from ..discrete import DiscreteContact, Squeeze
from ..iteration import Outcome, Target
from ..newton import Newton
from .carrying import carrying_correction
from .step_sizes import LARGEST_GROWTH, StepSizes


class Level(NamedTuple):
    """The solution at one time, on the user's grid whichever way the oil is drawn."""

    time: float
    moment: Moment
    state: State
    stride: float | None = None
    """How long the next step should be. None if steps are not controlled."""


class Stuck(Exception):
    """No step from the last level converged, however short, or the surfaces touch there."""


class Stepper:
    def __init__(
        self,
        newton_for: Callable[[Moment], Newton],
        schedule: Schedule,
        levels: Sequence[Level],
        target: Target,
        most_cuts: int,
        sizes: StepSizes | None = None,
    ) -> None:
        """`newton_for` makes the iteration for a moment's direction. Without `sizes`, a step
        is shortened only if it fails."""
        self._newton_for = newton_for
        self._newtons: dict[int, Newton] = {}
        self._schedule = schedule
        self._target = target
        self._most_cuts = most_cuts
        self._sizes = sizes
        self._depth = 2 if sizes is None else 3
        self.restart(levels)

    def restart(self, levels: Sequence[Level]) -> None:
        self.levels = list(levels[-self._depth :])
        """The last few."""
        self._masses = [self._mass(level) for level in self.levels]

    def advance_to(self, time: float) -> None:
        """In equal steps, as few as their errors allow. One that fails is halved."""
        longest = time - self.levels[-1].time
        shortest = longest / 2**self._most_cuts
        if self._sizes is not None:
            longest = min(longest, self._sizes.longest, self.levels[-1].stride or longest)
            shortest = min(shortest, longest / 2**self._most_cuts)
        while (remaining := time - (now := self.levels[-1].time)) > 0:
            if len(self.levels) > 1:
                longest = min(longest, LARGEST_GROWTH * (now - self.levels[-2].time))
            pieces = np.ceil(remaining / longest * (1 - 1e-9))
            level = self.step_to(time if pieces == 1 else float(now + remaining / pieces))
            if level is None:
                longest = remaining / pieces / 2
                if longest < 0.99 * shortest:
                    raise Stuck
                continue
            levels, masses = [*self.levels, level], [*self._masses, self._mass(level)]
            longest *= LARGEST_GROWTH
            if self._sizes is not None:
                problem, times = self._problem(level.moment), [one.time for one in levels]
                P, slight = problem.total_pressure(level.state), problem.effects.solid.slight_film
                stands, longest = self._sizes.judge(
                    times, masses, P, level.state.grid.slabs, slight
                )
                if not stands:
                    continue
                levels[-1] = level._replace(stride=longest)
            self.levels, self._masses = levels[-self._depth :], masses[-self._depth :]
            if self._problem(level.moment).has_touched(level.state):
                raise Stuck

    def step_to(self, time: float) -> Level | None:
        """From the last level, which stays the last. None if it fails."""
        last = self.levels[-1]
        moment = self._schedule.after(last.moment, last.time, time)
        length = time - last.time
        growth = length / (last.time - self.levels[-2].time) if len(self.levels) > 1 else 0.0
        rate = self._schedule.time_unit / length
        newton = self._newton(moment)
        history = self._history(newton.problem, moment, rate, growth)
        # Where a film closes, the second-order formula can owe more oil than a node has.
        grid = newton.problem.grid
        if newton.problem.effects.may_close and grid.slabs.any((history < 0) & ~grid.is_edge):
            growth = 0.0
            history = self._history(newton.problem, moment, rate, growth)
        past = []
        if newton.problem.own_film is not None:
            weights = rate * (1 + growth), -rate * growth**2 / (1 + growth)
            earlier = (level.state.facing(moment) for level in self.levels[::-1])
            past = list(zip(weights, earlier, strict=False))
        newton.problem.pose(
            moment, squeeze=Squeeze(rate * (1 + 2 * growth) / (1 + growth), history, past)
        )
        ahead = [self._extrapolated(growth, newton.problem.effects)] if growth else []
        for start in [*ahead, last.state]:
            state, outcome = newton.iterate(start.facing(moment), self._target, may_restart=False)
            if outcome is Outcome.CONVERGED:
                return Level(time, moment, newton.problem.examined(state).facing(moment))
        return None

    def _history(
        self, problem: DiscreteContact, moment: Moment, rate: float, growth: float
    ) -> Floats:
        """Of the mass, on the solver's grid. Without `growth` it is of first order."""
        history = rate * (1 + growth) * self._masses[-1]
        if growth:
            history -= rate * growth**2 / (1 + growth) * self._masses[-2]
        history = _facing(history, moment)
        if growth and not problem.scheme.is_papers:
            history -= rate * self._carried(problem, moment, rate, growth)
        return history

    def _carried(
        self, problem: DiscreteContact, moment: Moment, rate: float, growth: float
    ) -> Floats | float:
        x, columns = problem.grid.x, problem.grid.columns
        is_carried = (
            (_facing(self.levels[-1].state.P, moment) > 0)
            & (columns >= x.low)
            & (columns <= x.high)
        )
        change = _facing(self._masses[-1] - self._masses[-2], moment)
        travel = abs(moment.speed) / (rate * x.spacing)
        return carrying_correction(change, is_carried, travel, growth, problem.scheme.kappa)

    def _extrapolated(self, growth: float, effects: Effects) -> State:
        before, last = (level.state for level in self.levels[-2:])
        P = np.maximum(last.P + growth * (last.P - before.P), 0)
        P *= effects.cavitation.oil_share(last) >= 1
        H = np.maximum(last.H + growth * (last.H - before.H), last.H / 2)
        carried = dict(last.carried)
        if own := effects.film.unknown:
            carried[own] = carried[own] + growth * (carried[own] - before.carried[own])
        return State(last.grid, P, H, last.H0 + growth * (last.H0 - before.H0), carried, last.share)

    def _newton(self, moment: Moment) -> Newton:
        if moment.direction not in self._newtons:
            self._newtons[moment.direction] = self._newton_for(moment)
        return self._newtons[moment.direction]

    def _problem(self, moment: Moment) -> DiscreteContact:
        return self._newton(moment).problem

    def _mass(self, level: Level) -> Floats:
        moment = level.moment
        return _facing(self._problem(moment).mass(level.state.facing(moment)), moment)


def _facing(field: Floats, moment: Moment) -> Floats:
    return reflection(field) if moment.direction < 0 else field
