"""The nodes along one direction: evenly spaced in a core, and perhaps ever sparser beyond it."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._support.checks import Floats

# Far out, less of the load is at stake, so the cells grow faster than exponentially.
_HASTE = 1 / 30
_MOST_CELLS_SHOWN_BESIDE_A_SMALL_CORE = 384


class FarField(NamedTuple):
    """At s growth lengths beyond the core on an even scale, a node lies sinh(s + s³/30) of them
    beyond it. Every refinement follows the same curve."""

    growth: float
    reach: tuple[float, float]
    """Its two ends lie at least this far out."""
    shown: tuple[float, float]
    """The part that users get, on the core's spacing."""


class Skipping(NamedTuple):
    """Within ±`edge`, a symmetric core skips nodes: one more for each `ramp` inwards."""

    edge: float
    ramp: float
    stride: float
    """The most cells from one node to the next at Y = 1. Further in there may be more."""


@dataclass(frozen=True)
class Axis:
    """`low`, `high` and `cells` are the core's."""

    low: float
    high: float
    cells: int
    far: FarField | None = None
    skipping: Skipping | None = None

    @property
    def spacing(self) -> float:
        return (self.high - self.low) / self.cells

    @cached_property
    def _beyond(self) -> tuple[Floats, Floats]:
        """The distances of the nodes below the core, and of those above it."""
        if self.far is None:
            return np.zeros(0), np.zeros(0)
        growth, (low, high), _ = self.far
        below, above = (
            _distances(length / growth, self.spacing / growth) * growth
            for length in (self.low - low, high - self.high)
        )
        return below, above

    @cached_property
    def _core(self) -> Floats:
        nodes = np.linspace(self.low, self.high, self.cells + 1)
        if self.skipping is None:
            return nodes
        (edge, ramp, stride), middle, kept = self.skipping, self.cells // 2, [0]
        while kept[-1] < middle:
            place = kept[-1] * self.spacing
            most = min(stride / max(place, 0.5), 1 + (edge - place) / (ramp + self.spacing))
            kept.append(kept[-1] + max(int(most), 1))
        steps = np.array(kept)
        chosen: Floats = nodes[middle + np.concatenate([-steps[:0:-1], steps])]
        return chosen

    @property
    def last(self) -> int:
        """The core's last node."""
        return self.count - len(self._beyond[1]) - 1

    @property
    def first(self) -> int:
        """The core's first node."""
        return len(self._beyond[0])

    @cached_property
    def count(self) -> int:
        """Of all the nodes."""
        core = self.cells + 1 if self.skipping is None else len(self._core)
        return core + sum(map(len, self._beyond))

    def nodes(self) -> Floats:
        core, (below, above) = self._core, self._beyond
        return np.concatenate([self.low - below[::-1], core, self.high + above])

    @cached_property
    def shown(self) -> "Axis":
        if self.far is None:
            return self
        most = max(_MOST_CELLS_SHOWN_BESIDE_A_SMALL_CORE, self.cells)
        below, above = (
            min(max(math.ceil(length / self.spacing - 1e-9), 0), most)
            for length in (self.low - self.far.shown[0], self.far.shown[1] - self.high)
        )
        low, high = self.low - below * self.spacing, self.high + above * self.spacing
        return Axis(low, high, below + self.cells + above)

    @property
    def reach(self) -> tuple[float, float]:
        """That of the far field, if it has one."""
        return (self.low, self.high) if self.far is None else self.far.reach

    def reflected(self) -> "Axis":
        if (far := self.far) is not None:
            far = FarField(
                far.growth, (-far.reach[1], -far.reach[0]), (-far.shown[1], -far.shown[0])
            )
        return replace(self, low=-self.high, high=-self.low, far=far)


def _distances(length: float, step: float) -> Floats:
    """In growth lengths, until one reaches `length`."""
    if length <= 0:
        return np.zeros(0)
    end = math.asinh(length)
    s = step * np.arange(1, math.ceil(min(end, math.cbrt(end / _HASTE)) / step) + 1)
    exponents = s + _HASTE * s**3
    return np.sinh(exponents[: np.searchsorted(exponents, end) + 1])
