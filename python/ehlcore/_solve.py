"""The entry point for contacts."""

import math
import warnings
from collections.abc import Sequence
from typing import Any

from . import _checks
from ._contacts import Contact
from ._errors import AccuracyWarning, ConvergenceError
from ._hybrid import HYBRIDS
from ._iteration import Outcome
from ._nested import Run, solve_nested
from ._newton import Newton
from ._planning import Plan, plan, resolves_film, widest_cell
from ._ranks import interrupts_in_step, ranks_of
from ._relaxation import Relaxation
from ._relaxation_method import RelaxationMethod
from ._scaling import ScaledContact
from ._scheme import DEFAULT_LIMITER, Scheme
from ._solution import Solution

METHODS = ("newton", *HYBRIDS)
_DOUBTFUL_GRID_ERROR = 0.02


def solve(
    contact: Contact,
    *,
    cells: int | Sequence[int] | None = None,
    domain: Sequence[float] | None = None,
    method: str = "newton",
    limiter: str | None = DEFAULT_LIMITER,
    kappa: float | None = None,
    relaxation: Relaxation | None = None,
    threads: int | None = None,
    comm: Any = None,
) -> Solution:
    """Find the steady pressure and film of a `LineContact` or a `PointContact`.

    cells: the number of intervals, or (nx, ny). By default the grid is refined until the films'
        estimated error is below 1% for a point contact, or 0.05% for a line.
    domain: (x_min, x_max[, y_min, y_max]) in Hertz semi-axes; by default it grows with the film.
    method: "newton", or one of the paper's line relaxations, which reach the same solution far
        more slowly: the hybrids "Lhs1" and "Lhs2", or "Ls4" or "Ls5" alone.
    limiter: "van_albada", "van_leer", "minmod", "koren", "superbee", or None for the unlimited
        κ scheme.
    kappa: from -1 to 1. By default 0 for "van_albada", 1/3 for "koren" and -1 for None; the other
        limiters do not depend on it.
    relaxation: the settings of a line relaxation.
    threads: the most to use; by default OpenMP's count, which follows OMP_NUM_THREADS.
    comm: an mpi4py intracommunicator, whose ranks all make the same call. Each gets a point
        contact's fields for its own range of X; see `Solution.gather`.

    Raises `ConvergenceError` rather than return an unconverged solution. Warns with
    `AccuracyWarning` if the grid is too coarse for the films to be within 2%.
    """
    ranks = ranks_of(comm)

    def prepare() -> tuple[Plan, Scheme, int]:
        _check_method(contact, method, relaxation, distributed=ranks is not None)
        # Sweeps run across the axis of symmetry, so they take the whole domain.
        grids = plan(contact._scaled, cells, domain, method == "newton", ranks)
        return grids, Scheme.checked(limiter, kappa), _checks.thread_count(threads)

    def summary(prepared: tuple[Plan, Scheme, int]) -> object:
        finest = prepared[0].grids[-1]
        return contact, finest.cells, finest.domain, prepared[0].enough_error, prepared[1]

    grids, scheme, thread_count = prepare() if ranks is None else ranks.together(prepare, summary)
    if ranks is not None:
        thread_count = ranks.threads(thread_count)
    scaled = contact._scaled
    iteration = (
        Newton
        if method == "newton"
        else RelaxationMethod(HYBRIDS[method], relaxation or Relaxation())
    )

    with interrupts_in_step(ranks):
        run = solve_nested(scaled, grids, iteration, scheme, thread_count)
        solution = Solution(contact, run)
    grid = run.state.grid
    if run.outcome is not Outcome.CONVERGED:
        raise ConvergenceError(_explain_failure(scaled, run, method, scheme), solution)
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


def _check_method(contact: object, method: str, relaxation: object, distributed: bool) -> None:
    if not isinstance(contact, Contact):
        raise TypeError(f"contact must be a LineContact or a PointContact, not {contact!r}")
    _checks.choice("method", method, METHODS)
    if relaxation is not None and not isinstance(relaxation, Relaxation):
        raise TypeError(f"relaxation must be an ehlcore.Relaxation, not {relaxation!r}")
    if relaxation is not None and method == "newton":
        raise ValueError(f"relaxation needs one of the methods {', '.join(HYBRIDS)}, not 'newton'")
    if distributed and method != "newton":
        raise ValueError(f"method must be 'newton' on several ranks, not {method!r}")


def _explain_failure(contact: ScaledContact, run: Run, method: str, scheme: Scheme) -> str:
    grid = run.state.grid
    case = f"M = {contact.M:.4g}, L = {contact.L:.4g}"
    if method != "newton" and resolves_film(contact, grid):
        outcome = "diverged" if run.outcome is Outcome.DIVERGED else "did not converge"
        return (
            f"{method} {outcome} for {case} on {grid}. Try smaller relaxation factors, more "
            "iterations, or method='newton'."
        )
    if not resolves_film(contact, grid.coarsened()):
        longest = max(axis.high - axis.low for axis in grid.axes)
        enough = 2 ** math.ceil(math.log2(4 * longest / widest_cell(contact)))
        return (
            f"a grid of {grid} cannot resolve the film of {case}. "
            f"Use cells={enough} or more, or a smaller domain."
        )
    advice = "more cells" if scheme.limiter == DEFAULT_LIMITER else "the default limiter"
    return f"the iteration for {case} did not converge on {grid}. Try {advice}, or limiter=None."
