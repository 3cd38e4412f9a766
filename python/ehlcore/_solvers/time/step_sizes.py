"""Chooses the length of each time step from the error of the one before."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..._numerics.slabs import Slabs
from ..._support.checks import Floats

DEFAULT_TOLERANCE = 5e-3
# Beyond 2.4, the backward difference formula is unstable.
LARGEST_GROWTH = 2.0
_SAFETY, _REJECTED_EXCESS, _SHORTEST_SHARE = 0.85, 2.5, 0.2
_SLIGHT_PRESSURE = 0.02


class StepSizes(NamedTuple):
    tolerance: float
    """Of the films, relative, from all the steps together."""
    shortest: float
    longest: float

    def doubled(self) -> "StepSizes":
        return StepSizes(4 * self.tolerance, 2 * self.shortest, 2 * self.longest)

    def judge(
        self,
        times: Sequence[float],
        masses: Sequence[Floats],
        P: Floats,
        slabs: Slabs,
        slight: float,
    ) -> tuple[bool, float]:
        """Whether the step to the last of `times` stands, and how long the next one should be.
        Errors count beside the mass plus `slight`."""
        length, order = times[-1] - times[-2], len(times) - 1
        # The errors of the steps add up, and with second order there are tolerance^-1/2 of them.
        excess = _local_error(times, masses, P, slabs, slight) / (0.7 * self.tolerance**1.5)
        factor = _SAFETY * math.pow(max(excess, 1e-9), -1 / max(order, 2))
        stride = length * min(max(factor, _SHORTEST_SHARE), LARGEST_GROWTH)
        stands = excess < _REJECTED_EXCESS or length < 1.01 * self.shortest
        return stands, min(max(stride, self.shortest), self.longest)


def _local_error(
    times: Sequence[float], masses: Sequence[Floats], P: Floats, slabs: Slabs, slight: float
) -> float:
    """Milne's estimate: a share of the distance from the curve through the earlier levels. The mass
    is used, and not the film, because it is smooth through the pressure spike."""
    is_loaded, (*earlier, now) = _SLIGHT_PRESSURE * slabs.most(P) < slabs.own_part(P), times
    masses = [slabs.own_part(mass) for mass in masses]
    predicted = sum(
        math.prod((now - other) / (time - other) for other in earlier if other != time)
        * mass[is_loaded]
        for time, mass in zip(earlier, masses, strict=False)
    )
    squares = ((predicted + slight) / (masses[-1][is_loaded] + slight) - 1) ** 2
    distance = math.sqrt(slabs.added(float(squares.sum())) / slabs.added(squares.size))
    return distance * (2 / 11 if len(earlier) > 2 else 1 / 4)
