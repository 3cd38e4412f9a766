"""Chooses one domain, one grid and the steps for all the conditions that a contact goes through."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..._contact.domain import Surroundings
from ..._contact.scaling import ScaledContact
from ..._numerics.grid import Grid
from ..._physics.hertz import hertz_ellipse
from ..._physics.state import Moment, Travel
from ..far_field import core_domain, far_domain, far_gap, growth_lengths, with_far_field
from ..planning import Resolution, quick_count
from .step_sizes import DEFAULT_TOLERANCE, StepSizes

_STARVATION, _LARGEST_INLET_GAP = 5e-3, 2e3
# A film lags behind its speed, so it is seldom as thin as the steady film of a lower one.
_SLOWEST_SPEED = 0.1
_SQUEEZE_GAP = 60
_USUAL_STEPS, _FEWEST_STEPS = 360, 100
_MOST_DIVISIONS = 6
_FAR_STARVATION, _MOST_GROWTH_CELLS = 1e-3, 20
# Over the cells along, for the side lobes.
_SIDE_CELLS = 1.2
# With so many, a step of more than a cell hardly damps a wave.
_STEPS_FOR_A_DETAIL = 80


class _Defaults(NamedTuple):
    refinements: tuple[int, ...]
    """Over the coarsest grid that resolves the contact. The first to fit `usual_cells` is taken."""
    usual_cells: int
    most_cells: int
    steps_for_a_detail: int
    cells_for_an_inlet: tuple[int, ...]
    """In an inlet length, for the better face value. The first to fit `usual_nodes` is taken."""
    cells_for_a_detail: tuple[int, int]
    usual_nodes: int


_LINE = _Defaults((16, 8, 4), 2**12, 2**15, 80, (48, 32, 24, 16, 12, 8, 6, 4), (40, 1), 1400)
_POINT = _Defaults((4, 3, 2), 256**2, 512**2, 24, (8, 6, 5, 4), (20, 8), 200**2)


class _Sample(NamedTuple):
    """The steady contact at one moment, in its own Hertz scaling."""

    contact: ScaledContact
    surroundings: Surroundings
    sizes: tuple[float, float]
    """Its semi-axes, over those of the contact that is solved."""
    is_slow: bool
    direction: int


class Survey:
    def __init__(
        self, contact: ScaledContact, moments: Sequence[Moment], initial_film: float | None
    ) -> None:
        self._contact, self._moments = contact, moments
        self._defaults = _LINE if contact.is_line else _POINT
        slowest = _SLOWEST_SPEED * (max(abs(moment.speed) for moment in moments) or 1)
        self._samples = [_sample(contact, moment, slowest) for moment in _extremes(moments)]
        if initial_film is not None:
            first = _sample(contact, moments[0], slowest)
            film = initial_film * moments[0].radius / first.sizes[0] ** 2
            self._samples.append(
                first._replace(surroundings=Surroundings(first.contact, film), is_slow=True)
            )

    def domain(self) -> tuple[float, ...]:
        edges: list[float] = []
        side = 0.0
        for _, surroundings, (a, b), is_slow, direction in self._samples:
            flooded = surroundings.flooded_domain(_STARVATION, _LARGEST_INLET_GAP)
            edges += [direction * a * edge for edge in flooded[:2]]
            side = max(side, b * max(flooded[2:], default=0))
            if is_slow:  # squeeze drives oil out on every side
                edges += [sign * a * surroundings.reach(0, _SQUEEZE_GAP) for sign in (-1, 1)]
                side = max(side, b * surroundings.reach(1, _SQUEEZE_GAP))
        low, high, side = (
            max(math.ceil(16 * edge) / 16, 1.125) for edge in (-min(edges), max(edges), side)
        )
        side = min(side, self._contact.effects.gap.half_length)
        return (-low, high) if self._contact.is_line else (-low, high, -side, side)

    def starvation(self, domain: tuple[float, ...]) -> float:
        """The most at any moment."""

        def of(sample: _Sample) -> float:
            along = sorted(sample.direction * edge / sample.sizes[0] for edge in domain[:2])
            return sample.surroundings.starvation(
                [*along, *(y / sample.sizes[1] for y in domain[2:])]
            )

        return max((of(sample) for sample in self._samples if not sample.is_slow), default=0.0)

    def fewest_cells(self, domain: tuple[float, ...]) -> list[float]:
        """That resolve the contact at every moment."""
        detail = self._contact.effects.gap.finest_detail(domain, self._farthest_travel())
        widths = [length / 5 for length in detail]
        for sample in self._samples:
            own = Resolution(sample.contact, sample.surroundings, (math.inf, math.inf)).widest_cell
            widths = [
                min(w, size * cell) for w, size, cell in zip(widths, sample.sizes, own, strict=True)
            ]
        edges = zip(domain[0::2], domain[1::2], widths, strict=False)
        return [(high - low) / width for low, high, width in edges]

    def cells(self, domain: tuple[float, ...]) -> list[int]:
        fewest = self.fewest_cells(domain)
        for refinement in self._defaults.refinements:
            counts = [quick_count(refinement * count) for count in fewest]
            if math.prod(counts) <= self._defaults.usual_cells:
                break
        while math.prod(counts) > self._defaults.most_cells:
            counts = [quick_count(0.74 * count) for count in counts]
        return counts

    def steps(self, domain: tuple[float, ...], spacing: float) -> int:
        """Enough for no profile to move much more than a cell in a step."""
        moments = self._moments
        varies = len({(m.load, m.speed, m.sliding, m.radius) for m in moments}) > 1
        steps = _USUAL_STEPS if varies else _FEWEST_STEPS
        extents = self._contact.effects.gap.extents(domain, self._farthest_travel())
        for body, extent in enumerate(extents):
            moves = (abs(b.travel[body] - a.travel[body]) for a, b in pairwise(moments))
            stride = max(spacing, extent.along / self._defaults.steps_for_a_detail)
            steps = max(steps, math.ceil(max(moves) * (len(moments) - 1) / stride))
        return steps + steps % 2

    @property
    def has_moving_profile(self) -> bool:
        extents = self._contact.effects.gap.extents(self.domain(), self._farthest_travel())
        return any(
            math.isfinite(e.along) and far
            for e, far in zip(extents, self._farthest_travel(), strict=False)
        )

    def grid(self, usual: Grid, has_far_field: bool, interval: float) -> Grid:
        """The one for the better face value, around the same domain. `interval` is scaled time."""
        frame = self._with_far_field(usual) if has_far_field else usual
        rules, finest = self._defaults, self._cells_for_profiles(usual.domain, interval)
        lengths = [min(own) for own in zip(*map(_inlet_lengths, self._samples), strict=True)]
        for along in rules.cells_for_an_inlet:
            counts = zip(lengths, (along, _SIDE_CELLS * along), finest, strict=True)
            widths = [
                min(length / count, max(length / 10, 0.05), own) for length, count, own in counts
            ]
            if _spaced(frame, widths).size <= rules.usual_nodes:
                break
        while (grid := _spaced(frame, widths)).size > rules.most_cells:
            widths = [1.1 * width for width in widths]
        return grid

    def _cells_for_profiles(
        self, domain: tuple[float, ...], interval: float
    ) -> tuple[float, float]:
        gap, travel = self._contact.effects.gap, self._farthest_travel()
        films = sum(e.height for e in gap.extents(domain, travel) if math.isfinite(e.along))
        steepness = min(max(films / self._contact.estimated_film(), 1), 2.2)
        along, across = np.divide(
            gap.finest_detail(domain, travel), self._defaults.cells_for_a_detail
        )
        along /= steepness
        # A slightly longer cell may save a step in every interval.
        moved = interval * max(abs(moment.speed) for moment in self._moments)
        if along < moved:
            along = max(along, moved / math.ceil(moved / (1.3 * along)))
        return float(along), float(across)

    def _with_far_field(self, whole: Grid) -> Grid:
        window, gap = whole.domain, self._contact.effects.gap
        height = sum(extent.height for extent in gap.extents(window, self._farthest_travel()))
        cores, reaches, growths = [], [], []
        for contact, surroundings, sizes, is_slow, direction in self._samples:
            # A profile matters until the gap is many times its height.
            wider = 1 + 2 * height / (surroundings.film * sizes[0] ** 2)
            outer = far_gap(contact, surroundings, _FAR_STARVATION)
            core = core_domain(surroundings, (-math.inf, math.inf) * len(whole.axes), wider)
            for way in (-1, 1) if is_slow else (direction,):
                cores.append(_placed(core, sizes, way))
                reaches.append(_placed(far_domain(contact, surroundings, outer), sizes, way))
            growths.append(np.multiply(growth_lengths(surroundings, outer), sizes))
        core = [
            min(edge, own, key=abs) for edge, own in zip(_enclosing(cores), window, strict=True)
        ]
        reach = _enclosing(reaches)
        if whole.y is not None and gap.half_length < math.inf:
            core[2:] = reach[2:] = window[2:]
        growth = np.max(growths, axis=0).tolist()
        return with_far_field(
            Grid.spanning(core, whole.cells, whole.may_mirror), growth, reach, window
        )

    def step_sizes(
        self, grid: Grid, tolerance: float | None, times: Sequence[float], time_unit: float
    ) -> StepSizes:
        """Without a `tolerance`, steps stop shrinking where the cells limit the accuracy."""
        moments, cell = self._moments, grid.x.spacing
        fastest = max(abs(moment.speed) for moment in moments)
        longest = math.inf
        extents = self._contact.effects.gap.extents(grid.domain, self._farthest_travel())
        for extent, sign in zip(extents, (1, -1), strict=False):
            if speed := max(abs(m.speed + sign * m.sliding / 2) for m in moments):
                stride = max(cell, extent.along / _STEPS_FOR_A_DETAIL)
                longest = min(longest, time_unit * stride / max(speed, fastest))
        shortest = (times[-1] - times[0]) * 1e-7
        if tolerance is None:
            finest = (times[-1] - times[0]) / max(len(times) - 1, _USUAL_STEPS) / _MOST_DIVISIONS
            shortest = min(max(time_unit * cell / fastest if fastest else 0, finest), longest)
        return StepSizes(tolerance or DEFAULT_TOLERANCE, shortest, longest)

    def _farthest_travel(self) -> Travel:
        first, second = (max((m.travel[body] for m in self._moments), key=abs) for body in (0, 1))
        return first, second


def _spaced(frame: Grid, widths: Sequence[float]) -> Grid:
    """Cells that are small for a profile's sake, or another moment's, may grow all the faster."""
    grid = frame.with_spacings(widths)
    if not grid.is_stretched:
        return grid
    # With a node at the centre, on the coarser grid too, a passing feature is seen at its peak.
    low, high = (2 * math.ceil(abs(edge) / widths[0] / 2) for edge in (grid.x.low, grid.x.high))
    grid = replace(
        grid, x=replace(grid.x, low=-low * widths[0], high=high * widths[0], cells=low + high)
    )
    x, *y = (
        replace(
            axis,
            far=axis.far
            and axis.far._replace(growth=min(axis.far.growth, _MOST_GROWTH_CELLS * axis.spacing)),
        )
        for axis in grid.axes
    )
    return replace(grid, x=x, y=y[0] if y else None)


def _inlet_lengths(sample: _Sample) -> list[float]:
    return [
        size * (sample.surroundings.reach(axis, 1) - 1) for axis, size in enumerate(sample.sizes)
    ]


def _placed(domain: Sequence[float], sizes: tuple[float, float], direction: int) -> list[float]:
    """A sample's domain, in the scaling of the contact that is solved."""
    along = sorted(direction * sizes[0] * edge for edge in domain[:2])
    return [*along, *(sizes[1] * edge for edge in domain[2:])]


def _enclosing(domains: Sequence[Sequence[float]]) -> list[float]:
    return [max(edges, key=abs) for edges in zip(*domains, strict=True)]


def _extremes(moments: Sequence[Moment]) -> list[Moment]:
    """Each direction's moments of the largest and the least size, film, and film for the size."""
    measures = (
        lambda m: m.load * m.radius,
        lambda m: abs(m.speed),
        lambda m: abs(m.speed) * m.radius**2,
        lambda m: abs(m.speed) / m.load,
    )
    ways = [[m for m in moments if m.direction == direction] for direction in (-1, 1)]
    found = (pick(way, key=key) for way in ways if way for key in measures for pick in (min, max))
    return list(dict.fromkeys(moment._replace(travel=(0, 0)) for moment in found))


def _sample(contact: ScaledContact, moment: Moment, slowest: float) -> _Sample:
    load, radius, speed = moment.load, moment.radius, max(abs(moment.speed), slowest)
    ellipse, L = contact.ellipse, contact.L * (speed / radius) ** 0.25
    if ellipse is None:
        M, a, b = contact.M * load / math.sqrt(speed * radius), math.sqrt(load * radius), 1.0
    else:
        M, own = contact.M * load / (speed**0.75 * radius**1.25), ellipse
        ellipse = hertz_ellipse(own.ry_over_rx / radius)
        a = math.cbrt(load * radius) * ellipse.size / own.size
        b = a * ellipse.aspect / own.aspect
    steady = replace(
        contact, ellipse=ellipse, M=M, L=L, effects=contact.effects.rescaled(radius / a**2)
    )
    return _Sample(
        steady, Surroundings(steady), (a, b), abs(moment.speed) < slowest, moment.direction
    )
