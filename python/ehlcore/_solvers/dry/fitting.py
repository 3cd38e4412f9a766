"""Fits the domain and the grid to a dry contact, whose size is not known until it is solved."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from ..._numerics.grid import Grid
from ..planning import quick_count
from .pressure import EXACT, ROUGH, DryProblem, DryState
from .surroundings import missed_contact, reach_of_profiles, touched_reach

_WANTED_CHANGE = 0.01
_CELLS_FOR_A_DETAIL = 16
_FIRST_EDGE, _MARGIN, _GROWTH, _MOST_RESIZINGS = 1.25, 1.1, 1.3, 60


class _Cells(NamedTuple):
    fewest: int
    """Each way."""
    most: int
    """In all."""


# By the number of axes.
_OF_A_SURVEY = {1: _Cells(256, 4096), 2: _Cells(48, 192**2)}
_OF_AN_ANSWER = {1: _Cells(2048, 2**17), 2: _Cells(256, 1280**2)}


class DryRun(NamedTuple):
    state: DryState
    peak_change: float
    """Relative, from a grid with half as many cells each way."""
    area_change: float
    missed: list[float]
    """As `missed_contact` gives it."""


def solve_fitted(
    problem: DryProblem, cells: tuple[int, ...] | None, domain: tuple[float, ...] | None
) -> DryRun:
    limits = _OF_AN_ANSWER[1 if problem.contact.is_line else 2]

    def run_on(bounds: tuple[float, ...]) -> DryRun:
        grid = _grid(problem, bounds, limits) if cells is None else _spanning(bounds, cells)
        return _run(problem, grid)

    run = run_on(domain or _surveyed_domain(problem))
    for _ in range(_MOST_RESIZINGS):
        grid = run.state.grid
        if not run.state.converged:
            break
        if domain is None and (wider := _widened(problem, grid, run.missed)) != grid.domain:
            run = run_on(wider)
        elif (
            cells is None
            and max(run.peak_change, run.area_change) > _WANTED_CHANGE
            and math.prod(grid.refined(2).cells) <= limits.most
        ):
            finer = _run(problem, grid.refined(2), run.state)
            if not finer.state.converged:
                break
            run = finer
        else:
            break
    return run


def _run(problem: DryProblem, grid: Grid, coarse: DryState | None = None) -> DryRun:
    gap, half = problem.gap_on(grid), grid.coarsened()
    if not problem.can_bear_the_load(half):
        raise ValueError(
            f"a grid of {grid} on the domain {grid.domain} has too little room for the load at "
            "the softer body's hardness: use a larger domain or more cells, or leave both out"
        )
    coarse = coarse or problem.solved(half, grid.sample(gap, half.columns, half.rows), ROUGH)
    state = problem.solved(grid, gap, EXACT, coarse)
    changes = abs(coarse.peak / state.peak - 1), abs(coarse.area / state.area - 1)
    return DryRun(state, *changes, missed_contact(problem, state))


def _surveyed_domain(problem: DryProblem) -> tuple[float, ...]:
    """Coarse grids grow or shrink until one fits round the contact."""
    axes = 1 if problem.contact.is_line else 2
    near = _centred(problem, [_FIRST_EDGE] * axes)
    domain = _centred(
        problem, [reach_of_profiles(problem, near, k, _FIRST_EDGE, 0) for k in range(axes)]
    )
    for _ in range(_MOST_RESIZINGS):
        grid = _grid(problem, domain, _OF_A_SURVEY[axes])
        if not problem.can_bear_the_load(grid.coarsened().coarsened()):
            domain = _widened(problem, grid, domain[1::2])
            continue
        state = problem.solved(grid, problem.gap_on(grid), ROUGH)
        domain = _widened(problem, grid, missed_contact(problem, state))
        if domain != grid.domain:
            continue
        reaches = zip(touched_reach(state), grid.axes, strict=True)
        domain = _centred(problem, [_MARGIN * (reach + axis.spacing) for reach, axis in reaches])
        if all(new > old / 2 for new, old in zip(domain[1::2], grid.domain[1::2], strict=True)):
            break
    return domain


def _widened(problem: DryProblem, grid: Grid, missed: Sequence[float]) -> tuple[float, ...]:
    if not any(missed):
        return grid.domain
    return _centred(
        problem,
        [
            max(_GROWTH * axis.high, _MARGIN * reach) if reach else axis.high
            for axis, reach in zip(grid.axes, missed, strict=True)
        ],
    )


def _centred(problem: DryProblem, half_widths: Sequence[float]) -> tuple[float, ...]:
    """To three digits, and no further than a roller's ends."""
    limits = math.inf, problem.contact.effects.gap.half_length
    edges = (min(float(f"{half:.3g}"), end) for half, end in zip(half_widths, limits, strict=False))
    return tuple(sign * edge for edge in edges for sign in (-1, 1))


def _grid(problem: DryProblem, domain: tuple[float, ...], limits: _Cells) -> Grid:
    details = problem.contact.effects.gap.finest_detail(domain)
    counts = [
        quick_count(min(max(_CELLS_FOR_A_DETAIL * (high - low) / detail, limits.fewest), 2**20))
        for low, high, detail in zip(domain[0::2], domain[1::2], details, strict=False)
    ]
    while math.prod(counts) > limits.most:
        counts = [max(quick_count(0.74 * count), limits.fewest) for count in counts]
    return _spanning(domain, counts)


def _spanning(domain: Sequence[float], cells: Sequence[int]) -> Grid:
    return Grid.spanning(domain, cells, may_mirror=False)
