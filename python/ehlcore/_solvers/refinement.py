"""The films on a run of grids, and the error that they imply."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .._physics.state import State, Watched

DOUBTFUL_ERROR = 0.02
"""Above this, the user is warned."""
_SHARP_ORDER, _SLOWEST_ORDER, _FASTEST_ORDER = 1.0, 1.5, 2.0
# Two grids can agree by chance, as the node that holds the minimum moves about. So the error is
# not believed to have fallen faster than this since the two before.
_LUCKIEST_ORDER = 2.5
# In a valley's bends: how far its floor strays, and how far above it the lowest node may well be.
_NOISE, _LIKELY_OVERSHOOT = 0.35, 0.6
# The spike's cliff: within so many cells of the centre, this share of the peak is lost in one.
_CLIFF_CELLS, _CLIFF_DROP = 3, 0.1


class Errors(NamedTuple):
    """Relative ones."""

    films: float = 0.0
    watched: float = 0.0
    """The largest of those that a film model watches."""


@dataclass
class Refinement:
    films: dict[float, tuple[float, float]] = field(default_factory=dict)
    """By the grids' spacing, from coarse to fine."""
    watched: dict[float, Sequence[Watched]] = field(default_factory=dict)
    nodes: int = 0
    """Of the last grid, like `noise`."""
    noise: float = 0.0
    across: Errors | None = None
    """From a film model's unknowns across the film, once their number is chosen."""

    def add(self, state: State) -> None:
        self.nodes = state.grid.size
        self.films[state.grid.x.spacing] = state.films
        if state.findings is not None:
            self.watched[state.grid.x.spacing] = state.findings.watched
            self.noise = state.findings.noise

    def error(self) -> float:
        """Of the last grid: the larger of the two films' relative errors."""
        if len(self.films) < 2:
            return math.inf
        spacings, films = zip(*list(self.films.items())[-3:], strict=True)
        ratios = [spacing / spacings[-1] for spacing in spacings]
        return max(_richardson_error(film, ratios) for film in zip(*films, strict=True))

    def watched_error(self) -> float:
        """The same for what a film model watches. A peak on the spike settles slowly."""
        if len(self.watched) < 2:
            return math.inf if self.watched else 0.0
        spacings, rows = zip(*list(self.watched.items())[-3:], strict=True)
        ratios = [spacing / spacings[-1] for spacing in spacings]
        errors = [self.noise]
        for own in zip(*rows, strict=True):
            value, size, is_sharp = own[-1]
            scaled = [1 + (one.value - value) / size for one in own]
            slowest = _SHARP_ORDER if is_sharp else _SLOWEST_ORDER
            errors.append(_richardson_error(scaled, ratios, slowest))
        return max(errors)

    def whole_error(self) -> float:
        across = self.across or Errors()
        return max(self.error() + across.films, self.watched_error() + across.watched)


def differences(coarse: State, fine: State) -> Errors:
    films = max(abs(a / b - 1) for a, b in zip(coarse.films, fine.films, strict=True))
    if coarse.findings is None or fine.findings is None:
        return Errors(films)
    pairs = zip(coarse.findings.watched, fine.findings.watched, strict=True)
    return Errors(films, max(abs(a.value - b.value) / b.size for a, b in pairs))


def pair_error(coarse: State, fine: State, order: float) -> float:
    """Of the finer grid's results."""
    ratio = coarse.grid.x.spacing / fine.grid.x.spacing
    return max(differences(coarse, fine)) / (math.pow(ratio, order) - 1)


def _richardson_error(
    values: Sequence[float], ratios: Sequence[float], slowest: float = _SLOWEST_ORDER
) -> float:
    """The relative error of the last value, trusting second order only where it is seen."""

    def from_pair(first: int, order: float) -> float:
        change = abs(values[first + 1] - values[first]) / values[-1]
        return change / (math.pow(ratios[first], order) - math.pow(ratios[first + 1], order))

    if len(values) < 3:
        return from_pair(0, slowest)
    # At the observed order, both pairs of grids give the same error.
    low, high = slowest, _FASTEST_ORDER
    for _ in range(12):
        order = (low + high) / 2
        low, high = (order, high) if from_pair(0, order) > from_pair(1, order) else (low, order)
    return max(from_pair(1, low), from_pair(0, _LUCKIEST_ORDER))


class Valley(NamedTuple):
    """The film around its minimum. All but `floor` are relative to the least film at a node."""

    floor: float
    """The least film between the nodes, by parabolas."""
    overshoot: float
    """Of the lowest node above that."""
    bends: tuple[float, float]
    """The most by which nodes could miss the floor, along x and along y."""

    @staticmethod
    def of(state: State) -> "Valley":
        grid, H, least = state.grid, state.H, state.films[1]
        j, i = np.nonzero(H[:, 1:-1] < 1.05 * least)
        i += 1
        here, south = H[j, i], np.abs(j - 1) % len(H)
        is_lowest, floor, bends = np.ones(len(j), bool), here.copy(), []
        for before, after in (
            (H[j, i - 1], H[j, i + 1]),
            (H[south, i], H[np.minimum(j + 1, len(H) - 1), i]),
        ):
            is_lowest &= (here <= before) & (here <= after)
            bends.append((before + after - 2 * here) / 8)
            floor -= (before - after) ** 2 / np.maximum(64 * bends[-1], 1e-300) * is_lowest
        lowest = -grid.slabs.largest(-float(floor[is_lowest].min(initial=least)))[0]
        # Another valley may turn out to be the lower one.
        is_rival = is_lowest & (floor - _NOISE * (bends[0] + bends[1]) <= lowest)
        along, across = grid.slabs.largest(
            *(float(b[is_rival].max(initial=0)) / least for b in bends)
        )
        return Valley(lowest, 1 - lowest / least, (along, across))


@dataclass
class ValleyRefinement(Refinement):
    """For errors so small that they no longer fall steadily, but vary with where the nodes happen
    to lie in the sharp valley of the minimum film."""

    valleys: dict[float, tuple[Valley, float]] = field(default_factory=dict)
    """With the spacing across."""
    has_cliff: bool = False

    def add(self, state: State) -> None:
        super().add(state)
        self.valleys[state.grid.x.spacing] = Valley.of(state), state.grid.axes[-1].spacing
        self.has_cliff = _has_central_cliff(state)

    def error(self) -> float:
        if len(self.films) < 2:
            return math.inf
        (before, _), (valley, _) = list(self.valleys.values())[-2:]
        central, floor = self._trends()
        # A floor that is still rising is too low, which the lowest node's overshoot offsets.
        floor += valley.overshoot * (valley.floor < before.floor)
        return max(central, floor, _NOISE * sum(valley.bends) + valley.overshoot)

    def needs(self) -> tuple[float, float, float]:
        """The error of the central film, and the likely error of the minimum from x and from y."""
        along, across = list(self.valleys.values())[-1][0].bends
        central, floor = self._trends() if len(self.films) > 1 else (0.0, 0.0)
        # On coarse grids a point contact's floor settles faster than its trend says.
        strays = min(
            max(_NOISE, floor / (along + across + 1e-12)),
            0.6 if across > along / 2 else 3.0 if across else math.inf,
        )
        return central, (strays + _LIKELY_OVERSHOOT) * along, (strays + _LIKELY_OVERSHOOT) * across

    def last_step_across(self) -> float:
        """The factor on the cells. Errors from y do not show in a short step."""
        (_, coarse), (_, fine) = list(self.valleys.values())[-2:]
        return coarse / fine

    def _trends(self) -> tuple[float, float]:
        """Richardson's estimates for the central film and for the valley's floor."""
        spacings = list(self.films)[-3:]
        valleys, sideways = zip(*(self.valleys[h] for h in spacings), strict=True)
        ratios = [h / spacings[-1] for h in spacings]
        along, across = valleys[-1].bends[0] + 1e-12, valleys[-1].bends[1]
        mixed = [
            math.sqrt((along * ratio**2 + across * (h / sideways[-1]) ** 2) / (along + across))
            for ratio, h in zip(ratios, sideways, strict=True)
        ]
        # Behind the pressure spike, a valley across the motion settles at a low order.
        return (
            _trend_error([self.films[h][0] for h in spacings], ratios, 1 if self.has_cliff else 2),
            _trend_error(
                [valley.floor for valley in valleys], mixed, 1.3 + 0.7 * across / (along + across)
            ),
        )


def _has_central_cliff(state: State) -> bool:
    """Under a light load the spike can stand at X = 0, where the film then falls steeply."""
    grid = state.grid
    near = np.abs(grid.columns) <= _CLIFF_CELLS * grid.x.spacing
    drops = -np.diff(state.P[np.abs(grid.rows).argmin(), near])
    drop, peak = grid.slabs.largest(float(drops.max(initial=0)), float(state.P.max()))
    return drop > _CLIFF_DROP * peak


def _trend_error(values: Sequence[float], ratios: Sequence[float], order: float) -> float:
    """The last pair of grids may agree by chance, so the pair before has a say too."""
    errors = [
        abs(values[k + 1] / values[k] - 1) / max(ratios[k] ** power - ratios[k + 1] ** power, 0.5)
        for k, power in zip(range(len(values) - 2, -1, -1), (order, order + 2), strict=False)
    ]
    return max(errors)
