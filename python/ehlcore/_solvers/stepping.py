"""Steps through time by the second-order backward difference formula."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._contact.schedule import Schedule
from .._effects.seams import Cavitation
from .._numerics.grid import reflection
from .._physics.state import Moment, State
from .._support.checks import Floats
from .discrete import DiscreteContact, Squeeze
from .iteration import Outcome, Target
from .newton import Newton

# Beyond 2.4, the formula is unstable.
_LARGEST_GROWTH = 2.0


class Level(NamedTuple):
    """The solution at one time, on the user's grid whichever way the oil is drawn."""

    time: float
    moment: Moment
    state: State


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
    ) -> None:
        """`newton_for` makes the iteration for a moment's direction."""
        self._newton_for = newton_for
        self._newtons: dict[int, Newton] = {}
        self._schedule = schedule
        self._target = target
        self._most_cuts = most_cuts
        self.restart(levels)

    def restart(self, levels: Sequence[Level]) -> None:
        self.levels = list(levels)
        """The last one or two."""
        self._masses = [self._mass(level) for level in levels]

    def advance_to(self, time: float) -> None:
        """In one step if it can, and otherwise in halves, quarters and so on."""
        longest = time - self.levels[-1].time
        shortest = longest / 2**self._most_cuts
        while (remaining := time - (now := self.levels[-1].time)) > 0:
            if len(self.levels) > 1:
                longest = min(longest, _LARGEST_GROWTH * (now - self.levels[0].time))
            pieces = np.ceil(remaining / longest * (1 - 1e-9))
            level = self.step_to(time if pieces == 1 else float(now + remaining / pieces))
            if level is None:
                longest = remaining / pieces / 2
                if longest < 0.99 * shortest:
                    raise Stuck
                continue
            self.levels = [self.levels[-1], level]
            self._masses = [self._masses[-1], self._mass(level)]
            if self._problem(level.moment).has_touched(level.state):
                raise Stuck
            longest *= _LARGEST_GROWTH

    def step_to(self, time: float) -> Level | None:
        """From the last level, which stays the last. None if it fails."""
        last = self.levels[-1]
        moment = self._schedule.after(last.moment, last.time, time)
        length = time - last.time
        growth = length / (last.time - self.levels[0].time) if len(self.levels) > 1 else 0.0
        rate = self._schedule.time_unit / length
        history = rate * (1 + growth) * self._masses[-1]
        history -= rate * growth**2 / (1 + growth) * self._masses[0]
        newton = self._newton(moment)
        squeeze = Squeeze(
            rate * (1 + 2 * growth) / (1 + growth),
            reflection(history) if moment.direction < 0 else history,
        )
        newton.problem.pose(moment, squeeze=squeeze)
        ahead = [self._extrapolated(growth, newton.problem.effects.cavitation)] if growth else []
        for start in [*ahead, last.state]:
            state, outcome = newton.iterate(start.facing(moment), self._target, may_restart=False)
            if outcome is Outcome.CONVERGED:
                return Level(time, moment, state.facing(moment))
        return None

    def _extrapolated(self, growth: float, cavitation: Cavitation) -> State:
        before, last = (level.state for level in self.levels)
        P = np.maximum(last.P + growth * (last.P - before.P), 0)
        P *= cavitation.oil_share(last) >= 1
        H = np.maximum(last.H + growth * (last.H - before.H), last.H / 2)
        return replace(last, P=P, H=H, H0=last.H0 + growth * (last.H0 - before.H0))

    def _newton(self, moment: Moment) -> Newton:
        if moment.direction not in self._newtons:
            self._newtons[moment.direction] = self._newton_for(moment)
        return self._newtons[moment.direction]

    def _problem(self, moment: Moment) -> DiscreteContact:
        return self._newton(moment).problem

    def _mass(self, level: Level) -> Floats:
        return self._problem(level.moment).mass(level.state)
