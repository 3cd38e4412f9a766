"""A simulation's grid and the bounds of its steps, for the better face value."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._numerics.grid import Grid
from ..far_field import core_domain, far_domain, far_gap, growth_lengths, with_far_field
from .step_sizes import DEFAULT_TOLERANCE, StepSizes
from .survey import USUAL_STEPS, Sample, Survey

_FAR_STARVATION, _MOST_GROWTH_CELLS = 1e-3, 20
# Over the cells along, for the side lobes.
_SIDE_CELLS = 1.2
# With so many, a step of more than a cell hardly damps a wave.
_STEPS_FOR_A_DETAIL = 80
# Without a tolerance: the most steps in an interval, unless a profile needs that many in all.
_MOST_DIVISIONS, _MOST_STEPS_FOR_PROFILES = 6, 4096


class _Rules(NamedTuple):
    cells_for_an_inlet: tuple[int, ...]
    """In an inlet length. The first to fit `usual_nodes` is taken."""
    cells_for_a_detail: tuple[int, int]
    usual_nodes: int
    most_nodes: int


_LINE = _Rules((48, 32, 24, 16, 12, 8, 6, 4), (40, 1), 1400, 2**15)
_POINT = _Rules((8, 6, 5, 4), (20, 8), 200**2, 512**2)


def _rules(survey: Survey) -> _Rules:
    return _LINE if survey.contact.is_line else _POINT


def fitted_grid(survey: Survey, usual: Grid, has_far_field: bool, interval: float) -> Grid:
    """Around the domain of `usual`. `interval` is scaled time."""
    frame = _with_far_field(survey, usual) if has_far_field else usual
    rules, finest = _rules(survey), _cells_for_profiles(survey, usual.domain, interval)
    lengths = [min(own) for own in zip(*map(_inlet_lengths, survey.samples), strict=True)]
    for along in rules.cells_for_an_inlet:
        counts = zip(lengths, (along, _SIDE_CELLS * along), finest, strict=True)
        widths = [min(length / count, max(length / 10, 0.05), own) for length, count, own in counts]
        if _spaced(frame, widths).size <= rules.usual_nodes:
            break
    while (grid := _spaced(frame, widths)).size > rules.most_nodes:
        widths = [1.1 * width for width in widths]
    return grid


def _cells_for_profiles(
    survey: Survey, domain: tuple[float, ...], interval: float
) -> tuple[float, float]:
    gap, travel = survey.contact.effects.gap, survey.farthest_travel()
    films = sum(e.height for e in gap.extents(domain, travel) if math.isfinite(e.along))
    steepness = min(max(films / survey.contact.estimated_film(), 1), 2.2)
    along, across = np.divide(gap.finest_detail(domain, travel), _rules(survey).cells_for_a_detail)
    along /= steepness
    # A slightly longer cell may save a step in every interval.
    moved = interval * max(abs(moment.speed) for moment in survey.moments)
    if along < moved:
        along = max(along, moved / math.ceil(moved / (1.3 * along)))
    return float(along), float(across)


def _with_far_field(survey: Survey, whole: Grid) -> Grid:
    window, gap = whole.domain, survey.contact.effects.gap
    height = sum(extent.height for extent in gap.extents(window, survey.farthest_travel()))
    cores, reaches, growths = [], [], []
    for contact, surroundings, sizes, is_slow, direction in survey.samples:
        # A profile matters until the gap is many times its height.
        wider = 1 + 2 * height / (surroundings.film * sizes[0] ** 2)
        outer = far_gap(contact, surroundings, _FAR_STARVATION)
        core = core_domain(surroundings, (-math.inf, math.inf) * len(whole.axes), wider)
        for way in (-1, 1) if is_slow else (direction,):
            cores.append(_placed(core, sizes, way))
            reaches.append(_placed(far_domain(contact, surroundings, outer), sizes, way))
        growths.append(np.multiply(growth_lengths(surroundings, outer), sizes))
    core = [min(edge, own, key=abs) for edge, own in zip(_enclosing(cores), window, strict=True)]
    reach = _enclosing(reaches)
    if whole.y is not None and gap.half_length < math.inf:
        core[2:] = reach[2:] = window[2:]
    growth = np.max(growths, axis=0).tolist()
    frame = Grid.spanning(core, whole.cells, whole.may_mirror, whole.shared_by)
    return with_far_field(frame, growth, reach, window)


def fitted_steps(
    survey: Survey, grid: Grid, tolerance: float | None, times: Sequence[float], time_unit: float
) -> StepSizes:
    """Without a `tolerance`, steps stop shrinking where the cells limit the accuracy."""
    moments, cell = survey.moments, grid.x.spacing
    fastest = max(abs(moment.speed) for moment in moments)
    longest = math.inf
    extents = survey.contact.effects.gap.extents(grid.domain, survey.farthest_travel())
    for extent, sign in zip(extents, (1, -1), strict=False):
        if speed := max(abs(m.speed + sign * m.sliding / 2) for m in moments):
            stride = max(cell, extent.along / _STEPS_FOR_A_DETAIL)
            longest = min(longest, time_unit * stride / max(speed, fastest))
    duration = times[-1] - times[0]
    shortest = 1e-7 * duration
    if tolerance is None:
        finest = duration / max(len(times) - 1, USUAL_STEPS) / _MOST_DIVISIONS
        longest = max(longest, min(finest, duration / _MOST_STEPS_FOR_PROFILES))
        shortest = min(max(time_unit * cell / fastest if fastest else 0, finest), longest)
    return StepSizes(tolerance or DEFAULT_TOLERANCE, shortest, longest)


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


def _inlet_lengths(sample: Sample) -> list[float]:
    return [
        size * (sample.surroundings.reach(axis, 1) - 1) for axis, size in enumerate(sample.sizes)
    ]


def _placed(domain: Sequence[float], sizes: tuple[float, float], direction: int) -> list[float]:
    """A sample's domain, in the scaling of the contact that is solved."""
    along = sorted(direction * sizes[0] * edge for edge in domain[:2])
    return [*along, *(sizes[1] * edge for edge in domain[2:])]


def _enclosing(domains: Sequence[Sequence[float]]) -> list[float]:
    return [max(edges, key=abs) for edges in zip(*domains, strict=True)]
