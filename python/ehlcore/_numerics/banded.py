"""Banded linear systems by AQIF, and banded complementarity problems by PAQIF."""

import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._support import checks
from .._support.checks import Floats, Mask
from .._support.errors import AccuracyWarning, ConvergenceError
from .._support.naming import public
from .band_arrays import Bands, Sides, read_bands
from .ranks import Ranks, interrupts_in_step, ranks_of

_CoreOptions: TypeAlias = tuple[int, int, bool, _core.Communicator | None]
_Layout = TypeVar("_Layout")


@public
def aqif_solve(
    l_and_u: Any,
    ab: ArrayLike | None = None,
    b: ArrayLike | None = None,
    *,
    partitions: int | None = None,
    threads: int | None = None,
    reduced: Literal["lu", "cholesky"] = "lu",
    comm: Any = None,
) -> Floats:
    """Solve A x = b to a backward error below 1e-13.

    Call it as `aqif_solve((l, u), ab, b)`, with `ab[u + i - j, j] = A[i, j]` as for
    `scipy.linalg.solve_banded`, or as `aqif_solve(A, b)` with a dense or SciPy sparse matrix.
    `b` is (n,) or (n, k). Leading axes hold stacks of systems. The inputs are not modified.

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
    x, doubtful = (has_defaults and _core.aqif_solve_plain(l_and_u, ab, b, threads)) or _solve_any(
        l_and_u, ab, b, partitions, threads, reduced, comm
    )
    if doubtful:
        _warn_ill_conditioned()
    return x


def _solve_any(
    l_and_u: object,
    ab: object,
    b: object,
    partitions: object,
    threads: object,
    reduced: str,
    comm: object,
) -> tuple[Floats, bool]:
    ranks = ranks_of(comm)

    def prepare() -> tuple[Sides, tuple[Any, ...]]:
        bands, rhs = _read_system(l_and_u, ab, b, ranks)
        sides = Sides(bands.ab.shape, rhs.shape)
        options = _core_options(partitions, threads, reduced, ranks)
        return sides, (*bands.flattened(sides.stack), sides.flatten("b", rhs), *options)

    with interrupts_in_step(ranks):
        sides, arguments = _prepared(ranks, prepare)
        x, doubtful = _core.aqif_solve(*arguments)
    return sides.restore(x), doubtful


@public
class AqifFactors:
    """The factors of a banded matrix, or of a stack of them. Made by `aqif_factor`."""

    def __init__(
        self,
        shape: tuple[int, ...],
        factors: _core.FactorStack,
        ranks: Ranks | None,
        _arguments: tuple[Any, ...] = (),
    ) -> None:
        self._shape = shape
        self._factors = factors
        self._ranks = ranks
        self._arguments = _arguments

    def solve(self, b: ArrayLike) -> Floats:
        """Solve A x = b, with the shapes and the guarantees of `aqif_solve`."""

        def prepare() -> tuple[Sides, tuple[Any, ...]]:
            rhs = checks.real_array("b", b)
            sides = Sides(self._shape, rhs.shape)
            flat = sides.flatten("b", rhs)
            if len(self._shape) == 2:
                flat = flat.reshape(1, flat.shape[0] * flat.shape[1], flat.shape[2])
            elif sides.stack != self._shape[:-2]:
                raise ValueError(
                    f"b is a stack of shape {sides.stack}, but the factors' is {self._shape[:-2]}"
                )
            return sides, (flat,)

        with interrupts_in_step(self._ranks):
            sides, arguments = _prepared(self._ranks, prepare)
            x, doubtful = self._factors.solve(*arguments)
        if doubtful:
            _warn_ill_conditioned()
        return sides.restore(x)

    def __reduce__(self) -> tuple[Callable[..., "AqifFactors"], tuple[object, ...]]:
        """A pickle holds the matrix, since the factors' layout depends on the processor."""
        if self._ranks is not None:
            raise TypeError("factors that are spread over ranks cannot be pickled or copied")
        lower, upper, partitions, threads, cholesky = self._arguments
        options = {"partitions": partitions or None, "threads": threads or None}
        factor = partial(aqif_factor, reduced="cholesky" if cholesky else "lu", **options)
        return factor, ((lower, upper), self._factors.matrices().reshape(self._shape))

    def __repr__(self) -> str:
        return f"<AqifFactors of a band of shape {self._shape}>"


@public
def aqif_factor(
    l_and_u: Any,
    ab: ArrayLike | None = None,
    *,
    partitions: int | None = None,
    threads: int | None = None,
    reduced: Literal["lu", "cholesky"] = "lu",
    comm: Any = None,
) -> AqifFactors:
    """Factor `(l, u), ab`, or a dense or sparse `A`, for many solves. See `aqif_solve`."""
    ranks = ranks_of(comm)

    def prepare() -> tuple[tuple[int, ...], tuple[Any, ...]]:
        bands = _read_matrix(l_and_u, ab, ranks)
        options = _core_options(partitions, threads, reduced, ranks)
        return bands.ab.shape, (*bands.flattened(bands.ab.shape[:-2]), *options)

    with interrupts_in_step(ranks):
        shape, arguments = _prepared(ranks, prepare)
        return AqifFactors(
            shape, _core.FactorStack(*arguments), ranks, arguments[:2] + arguments[3:6]
        )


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
    where it is at its upper bound, and 0 elsewhere. The matrix, `b` and the last four options
    are as for `aqif_solve`.

    lower, upper: numbers or arrays that broadcast to x; None or an infinity is no bound.
    x0: a guess, such as the solution of a nearby problem.
    method: "exact" solves the problem, or raises `ConvergenceError`. "single_pass" is the
        paper's seven steps, a smoother: it returns whatever they give, with its true residual.
    """
    ranks = ranks_of(comm)

    def prepare() -> tuple[tuple[Sides, Floats, Floats], tuple[Any, ...]]:
        bands, rhs = _read_system(l_and_u, ab, b, ranks)
        sides = Sides(bands.ab.shape, rhs.shape)
        low = checks.real_array("lower", -np.inf if lower is None else lower)
        high = checks.real_array("upper", np.inf if upper is None else upper)
        return (sides, low, high), (
            *bands.flattened(sides.stack),
            sides.flatten("b", rhs),
            sides.flatten("lower", low) if low.ndim else low,
            sides.flatten("upper", high) if high.ndim else high,
            None if x0 is None else sides.flatten("x0", checks.real_array("x0", x0)),
            checks.choice("method", method, ("exact", "single_pass")) == "single_pass",
            *_core_options(partitions, threads, reduced, ranks),
        )

    with interrupts_in_step(ranks):
        (sides, low, high), arguments = _prepared(ranks, prepare)
        x, iterations, residual, converged, doubtful = _core.paqif_solve(*arguments)
    x = sides.restore(x)
    result = PaqifResult(
        x=x,
        active=(x == low) | (x == high),
        iterations=iterations,
        residual=residual,
        converged=converged,
    )
    if not converged and method == "exact":
        raise ConvergenceError(
            f"no solution was found in {iterations} iterations (residual {residual:.3g}). One is "
            "certain to exist if the matrix is an M-matrix, positive definite, or diagonally "
            "dominant with a positive diagonal. A singular matrix needs loads that its bounds "
            "can balance. Check its signs and its conditioning, or pass a closer x0.",
            result,
        )
    if doubtful:
        _warn_ill_conditioned()
    return result


def _prepared(
    ranks: Ranks | None, prepare: Callable[[], tuple[_Layout, tuple[Any, ...]]]
) -> tuple[_Layout, tuple[Any, ...]]:
    """`prepare` gives what is needed to shape the result, and the core's arguments."""
    if ranks is None:
        return prepare()

    def stacks(prepared: tuple[_Layout, tuple[Any, ...]]) -> str:
        arrays = (item for item in prepared[1][:4] if isinstance(item, np.ndarray))
        return "arrays of shape " + " and ".join(f"({len(a)}, {a.shape[1]}, n)" for a in arrays)

    return ranks.together(prepare, stacks)


def _read_matrix(first: object, ab: object, ranks: Ranks | None) -> Bands:
    if ranks is not None and ab is None:
        raise TypeError(
            "with comm, the matrix must be given as (l, u) and this rank's columns of ab"
        )
    return read_bands(first, ab)


def _read_system(
    first: object, second: object, third: object, ranks: Ranks | None
) -> tuple[Bands, Floats]:
    if second is None or third is None:
        second, third = None, second if third is None else third
        if third is None:
            raise TypeError("b is missing: pass ((l, u), ab, b) or (A, b)")
    return _read_matrix(first, second, ranks), checks.real_array("b", third)


def _core_options(
    partitions: object, threads: object, reduced: str, ranks: Ranks | None
) -> _CoreOptions:
    count = (
        0 if partitions is None else min(checks.integer("partitions", partitions, 1), sys.maxsize)
    )
    cholesky = checks.choice("reduced", reduced, ("lu", "cholesky")) == "cholesky"
    most_threads = checks.thread_count(threads)
    if ranks is None:
        return count, most_threads, cholesky, None
    return count, ranks.threads(most_threads), cholesky, ranks.for_core()


def _warn_ill_conditioned() -> None:
    warnings.warn(
        "the matrix has a very large condition number: x has a small residual, but may have "
        "fewer than three correct digits",
        AccuracyWarning,
        stacklevel=3,
    )
