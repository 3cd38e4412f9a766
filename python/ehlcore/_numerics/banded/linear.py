"""Banded linear systems by AQIF."""

from typing import Any, Literal

from numpy.typing import ArrayLike

from ... import _core
from ..._support.naming import public
from ..ranks import in_step, ranks_of
from .arguments import core_options, prepared_together, read_system, warn_ill_conditioned
from .arrays import Numbers, Sides
from .quick_entry import with_quick_entry
from .recast import solve_linear


@with_quick_entry
@public
def aqif_solve(
    l_and_u: Any,
    ab: ArrayLike | None = None,
    b: ArrayLike | None = None,
    overwrite_ab: bool = False,
    overwrite_b: bool = False,
    check_finite: bool = True,
    *,
    periodic: bool = False,
    partitions: int | None = None,
    threads: int | None = None,
    reduced: Literal["lu", "cholesky"] = "lu",
    comm: Any = None,
) -> Numbers:
    """Solve A x = b to a backward error below 1e-13.

    Call it as `aqif_solve((l, u), ab, b)`, with `ab[u + i - j, j] = A[i, j]` as for
    `scipy.linalg.solve_banded`, or as `aqif_solve(A, b)` with a dense or SciPy sparse matrix.
    `b` is (n,) or (n, k). Leading axes hold stacks of systems. The result is complex128 if
    the matrix or `b` is complex, and otherwise float64.

    overwrite_ab, overwrite_b, check_finite: as `solve_banded` takes them, but without effect.
        The inputs are never modified, and a NaN or an infinity always raises `ValueError`.
    periodic: whether the corners of `ab` wrap round, so that `ab[u + d, j] = A[(j + d) % n, j]`.
        A dense or sparse matrix of that shape is recognised without it.
    partitions: how many blocks are factored independently; by default, as many as is fastest.
    threads: the most to use; by default OpenMP's count, which follows OMP_NUM_THREADS.
    reduced: "lu" factors the system that couples the blocks with pivoting; "cholesky" solves
        its normal equations, as the paper does.
    comm: an mpi4py intracommunicator. Each rank then passes its own consecutive columns of `ab`
        and the same rows of `b`, any number of them, and gets those rows of x.

    Raises `numpy.linalg.LinAlgError` for a singular matrix. Warns with `AccuracyWarning` if the
    solution shows the matrix to be so ill-conditioned that few digits of x can be trusted.
    """
    has_defaults = comm is None and partitions is None and type(reduced) is str and reduced == "lu"
    x, doubtful = (
        has_defaults and periodic is False and _core.aqif_solve_plain(l_and_u, ab, b, threads)
    ) or _solve_any(l_and_u, ab, b, periodic, partitions, threads, reduced, comm)
    if doubtful:
        warn_ill_conditioned()
    return x


def _solve_any(
    l_and_u: object,
    ab: object,
    b: object,
    periodic: object,
    partitions: object,
    threads: object,
    reduced: str,
    comm: object,
) -> tuple[Numbers, bool]:
    ranks = ranks_of(comm)

    def prepare() -> tuple[Sides, tuple[Any, ...]]:
        bands, rhs = read_system(l_and_u, ab, b, ranks, periodic)
        sides = Sides(bands.ab.shape, rhs.shape)
        options = core_options(partitions, threads, reduced, ranks)
        system = (*bands.flattened(sides.stack), sides.flatten("b", rhs))
        return sides, (bands.is_periodic, *system, *options)

    with in_step(ranks):
        sides, arguments = prepared_together(ranks, prepare)
        x, doubtful = solve_linear(ranks, *arguments)
    return sides.restore(x), doubtful
