"""The full approximation scheme, with the hybrid sweeps as its smoother."""

from collections.abc import Sequence

import numpy as np

from ..._numerics.grid import Grid
from ..._support.checks import Floats
from .hybrid import Forcing, Smoother

_COARSEST_ITERATIONS = 20


def cycle(
    levels: Sequence[Smoother], P: Floats, H0: float, forcing: Forcing
) -> tuple[Floats, float]:
    """One V-cycle on the last of `levels`. Only the coarsest grid changes H0."""
    fine = levels[-1]
    if len(levels) == 1:
        for _ in range(_COARSEST_ITERATIONS):
            P, H0 = fine.iterate(P, H0, forcing)
        return P, H0

    P = fine.relax(P, H0, forcing)
    start, coarse_forcing = _restrict(fine, levels[-2], P, H0, forcing)
    coarse, H0 = cycle(levels[:-1], start, H0, coarse_forcing)
    grid = fine.problem.grid
    correction = levels[-2].problem.grid.sample(coarse - start, grid.columns, grid.rows)
    # Where the film has cavitated, only the sweeps can tell whether it should form again.
    P = np.maximum(P + correction * (P > 0), 0)
    return fine.relax(P, H0, forcing), H0


def _restrict(
    fine: Smoother, coarse: Smoother, P: Floats, H0: float, forcing: Forcing
) -> tuple[Floats, Forcing]:
    """The coarse pressure, and the forcing that gives it the fine grid's defects."""
    source, grid = fine.problem.grid, coarse.problem.grid

    def sampled(field: Floats) -> Floats:
        return source.sample(field, grid.columns, grid.rows)

    H, defect = fine.linearize(P, H0, forcing)
    start = grid.without_edge(sampled(P))
    film = sampled(H) - coarse.problem.film(start, H0)
    _, unforced_defect = coarse.linearize(start, H0, Forcing(film=film))
    # A cavitated node's defect is slack, not error: it keeps it, but does not pass it around.
    error = np.where(P > 0, defect, np.maximum(defect, 0))
    coarse_defect = np.where(start > 0, sampled(_smoothed(error, source)), sampled(defect))
    load = fine.load_defect(P, forcing) - coarse.load_defect(start, Forcing())
    return start, Forcing(coarse_defect - unforced_defect, film, load)


def _smoothed(field: Floats, grid: Grid) -> Floats:
    """Full weighting. The field is zero on the edge, so rolling brings in nothing."""
    for axis in (1, 0)[: len(grid.axes)]:
        field = (2 * field + np.roll(field, 1, axis) + np.roll(field, -1, axis)) / 4
    return field
