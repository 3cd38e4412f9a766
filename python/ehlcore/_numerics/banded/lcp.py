"""Banded complementarity problems by PAQIF."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ..._support import checks
from ..._support.checks import Floats, Mask
from ..._support.errors import ConvergenceError
from ..._support.naming import public
from ..ranks import in_step, ranks_of
from .arguments import core_options, prepared_together, read_system, warn_ill_conditioned
from .arrays import Sides
from .recast import solve_lcp


@public
@dataclass(frozen=True, eq=False, kw_only=True)
class PaqifResult:
    """What `paqif_solve` found. For several problems, the scalars describe the worst."""

    x: Floats
    active: Mask
    """Where `x` is at one of its bounds."""
    iterations: int
    """How many factorizations of the full order it took."""
    residual: float
    """The largest |x - clip(x - (A x - b), lower, upper)|, which is 0 at the solution."""
    converged: bool


@public
def paqif_solve(
    l_and_u: Any,
    ab: ArrayLike | None = None,
    b: ArrayLike | None = None,
    *,
    periodic: bool = False,
    lower: ArrayLike | None = 0.0,
    upper: ArrayLike | None = None,
    x0: ArrayLike | None = None,
    method: Literal["exact", "single_pass"] = "exact",
    partitions: int | None = None,
    threads: int | None = None,
    reduced: Literal["lu", "cholesky"] = "lu",
    comm: Any = None,
) -> PaqifResult:
    """Solve a banded linear complementarity problem.

    Finds `lower <= x <= upper` such that `A x - b` is >= 0 where x is at its lower bound, <= 0
    where it is at its upper bound, and 0 elsewhere. The matrix, `b`, `periodic` and the last
    four options are as for `aqif_solve`, but nothing may be complex.

    lower, upper: numbers or arrays that broadcast to x; None or an infinity is no bound.
    x0: a guess, such as the solution of a nearby problem.
    method: "exact" solves the problem, or raises `ConvergenceError`. "single_pass" is the
        paper's seven steps, a smoother: it returns whatever they give, with its true residual.
    """
    has_defaults = comm is None and partitions is None and type(reduced) is str and reduced == "lu"
    is_plain = has_defaults and periodic is False and type(method) is str and method == "exact"
    x, active, iterations, residual, converged, doubtful = (
        is_plain and _core.paqif_solve_plain(l_and_u, ab, b, lower, upper, x0, threads)
    ) or _solve_any(
        l_and_u, ab, b, periodic, lower, upper, x0, method, partitions, threads, reduced, comm
    )
    # The constructor of a frozen class would take as long as a small solve.
    result = object.__new__(PaqifResult)
    fields = result.__dict__
    fields["x"], fields["active"], fields["iterations"] = x, active, iterations
    fields["residual"], fields["converged"] = residual, converged
    if not converged and method == "exact":
        raise ConvergenceError(
            f"no solution was found in {iterations} iterations (residual {residual:.3g}). One is "
            "certain to exist if the matrix is an M-matrix, positive definite, or diagonally "
            "dominant with a positive diagonal. A singular matrix needs loads that its bounds "
            "can balance. Check its signs and its conditioning, or pass a closer x0.",
            result,
        )
    if doubtful:
        warn_ill_conditioned()
    return result


def _solve_any(
    l_and_u: object,
    ab: object,
    b: object,
    periodic: object,
    lower: object,
    upper: object,
    x0: object,
    method: str,
    partitions: object,
    threads: object,
    reduced: str,
    comm: object,
) -> tuple[Floats, Mask, int, float, bool, bool]:
    ranks = ranks_of(comm)

    def prepare() -> tuple[tuple[Sides, Floats, Floats], tuple[Any, ...]]:
        bands, rhs = read_system(l_and_u, ab, b, ranks, periodic, checks.real_array)
        sides = Sides(bands.ab.shape, rhs.shape)
        low = checks.real_array("lower", -np.inf if lower is None else lower)
        high = checks.real_array("upper", np.inf if upper is None else upper)
        return (sides, low, high), (
            bands.is_periodic,
            *bands.flattened(sides.stack),
            sides.flatten("b", rhs),
            sides.flatten("lower", low) if low.ndim else low,
            sides.flatten("upper", high) if high.ndim else high,
            None if x0 is None else sides.flatten("x0", checks.real_array("x0", x0)),
            checks.choice("method", method, ("exact", "single_pass")) == "single_pass",
            *core_options(partitions, threads, reduced, ranks),
        )

    with in_step(ranks):
        (sides, low, high), arguments = prepared_together(ranks, prepare)
        x, iterations, residual, converged, doubtful = solve_lcp(ranks, *arguments)
    x = sides.restore(x)
    return x, (x == low) | (x == high), iterations, residual, converged, doubtful
