"""The films on a run of grids, and the error that they imply."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from .._physics.state import State

_SLOWEST_ORDER, _FASTEST_ORDER = 1.5, 2.0
# Two grids can agree by chance, as the node that holds the minimum moves about. So the error is
# not believed to have fallen faster than this since the two before.
_LUCKIEST_ORDER = 2.5


@dataclass
class Refinement:
    films: dict[float, tuple[float, float]] = field(default_factory=dict)
    """By the grids' spacing, from coarse to fine."""

    def add(self, state: State) -> None:
        self.films[state.grid.x.spacing] = state.films

    def error(self) -> float:
        """Of the last grid: the larger of the two films' relative errors."""
        if len(self.films) < 2:
            return math.inf
        spacings, films = zip(*list(self.films.items())[-3:], strict=True)
        ratios = [spacing / spacings[-1] for spacing in spacings]
        return max(_richardson_error(film, ratios) for film in zip(*films, strict=True))


def _richardson_error(values: Sequence[float], ratios: Sequence[float]) -> float:
    """The relative error of the last value, trusting second order only where it is seen."""

    def from_pair(first: int, order: float) -> float:
        change = abs(values[first + 1] - values[first]) / values[-1]
        return change / (math.pow(ratios[first], order) - math.pow(ratios[first + 1], order))

    if len(values) < 3:
        return from_pair(0, _SLOWEST_ORDER)
    # At the observed order, both pairs of grids give the same error.
    low, high = _SLOWEST_ORDER, _FASTEST_ORDER
    for _ in range(12):
        order = (low + high) / 2
        low, high = (order, high) if from_pair(0, order) > from_pair(1, order) else (low, order)
    return max(from_pair(1, low), from_pair(0, _LUCKIEST_ORDER))
