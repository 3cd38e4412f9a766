"""The entry point for contacts."""

import math
import warnings
from collections.abc import Sequence

from . import _checks
from ._contacts import Contact
from ._errors import AccuracyWarning, ConvergenceError
from ._grid import Grid
from ._nested import solve_nested
from ._planning import plan, resolves_film, widest_cell
from ._scaling import ScaledContact
from ._scheme import DEFAULT_LIMITER, Scheme
from ._solution import Solution

METHODS = ("newton",)
_DOUBTFUL_GRID_ERROR = 0.02


def solve(
    contact: Contact,
    *,
    cells: int | Sequence[int] | None = None,
    domain: Sequence[float] | None = None,
    method: str = "newton",
    limiter: str | None = DEFAULT_LIMITER,
    kappa: float | None = None,
    threads: int | None = None,
    comm: None = None,
) -> Solution:
    """Find the steady pressure and film of a `LineContact` or a `PointContact`.

    cells: the number of intervals, or (nx, ny). By default the grid is refined until the films'
        estimated error is below 1% for a point contact, or 0.05% for a line.
    domain: (x_min, x_max[, y_min, y_max]) in Hertz semi-axes; by default it grows with the film.
    limiter: "van_albada", "van_leer", "minmod", "koren", "superbee", or None for the unlimited
        κ scheme.
    kappa: from -1 to 1. By default 0 for "van_albada", 1/3 for "koren" and -1 for None; the other
        limiters do not depend on it.
    threads: the most to use; by default OpenMP's count, which follows OMP_NUM_THREADS.

    Raises `ConvergenceError` rather than return an unconverged solution. Warns with
    `AccuracyWarning` if the grid is too coarse for the films to be within 2%.
    """
    if not isinstance(contact, Contact):
        raise TypeError(f"contact must be a LineContact or a PointContact, not {contact!r}")
    _checks.choice("method", method, METHODS)
    _checks.no_communicator(comm)
    scheme = Scheme.checked(limiter, kappa)
    thread_count = _checks.thread_count(threads)
    scaled = contact._scaled

    run = solve_nested(scaled, plan(scaled, cells, domain), scheme, thread_count)

    solution = Solution(contact, run)
    grid = run.state.grid
    if not run.converged:
        raise ConvergenceError(_explain_failure(scaled, grid, scheme), solution)
    if run.grid_error > _DOUBTFUL_GRID_ERROR:
        amount = (
            f"the films may be off by {run.grid_error:.0%}"
            if math.isfinite(run.grid_error)
            else "no coarser grid could be solved to estimate the error"
        )
        warnings.warn(
            f"a grid of {grid} cannot resolve the film well: {amount}. Use more cells.",
            AccuracyWarning,
            stacklevel=2,
        )
    return solution


def _explain_failure(contact: ScaledContact, grid: Grid, scheme: Scheme) -> str:
    case = f"M = {contact.M:.4g}, L = {contact.L:.4g}"
    if not resolves_film(contact, grid.coarsened()):
        longest = max(axis.high - axis.low for axis in grid.axes)
        enough = 2 ** math.ceil(math.log2(4 * longest / widest_cell(contact)))
        return (
            f"a grid of {grid} cannot resolve the film of {case}. "
            f"Use cells={enough} or more, or a smaller domain."
        )
    advice = "more cells" if scheme.limiter == DEFAULT_LIMITER else "the default limiter"
    return f"the iteration for {case} did not converge on {grid}. Try {advice}, or limiter=None."
