"""Banded linear systems by AQIF, and banded complementarity problems by PAQIF."""

import sys
import warnings
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _core
from ._band_arrays import Bands, Sides, read_bands
from ._checks import Floats, Mask
from ._errors import AccuracyWarning, ConvergenceError


def aqif_solve(
    l_and_u: Any,
    ab: ArrayLike | None = None,
    b: ArrayLike | None = None,
    *,
    partitions: int | None = None,
    threads: int | None = None,
    reduced: Literal["lu", "cholesky"] = "lu",
    comm: None = None,
) -> Floats:
    """Solve A x = b to a backward error below 1e-13.

    Call it as `aqif_solve((l, u), ab, b)`, with `ab[u + i - j, j] = A[i, j]` as for
    `scipy.linalg.solve_banded`, or as `aqif_solve(A, b)` with a dense or SciPy sparse matrix.
    `b` is (n,) or (n, k). Leading axes hold stacks of systems. The inputs are not modified.

    partitions: how many blocks are factored independently; by default, as many as is fastest.
    threads: the most to use; by default OpenMP's count, which follows OMP_NUM_THREADS.
    reduced: "lu" factors the system that couples the blocks with pivoting; "cholesky" solves
        its normal equations, as the paper does.

    Raises `numpy.linalg.LinAlgError` for a singular matrix. Warns with `AccuracyWarning` if the
    solution shows the matrix to be so ill-conditioned that few digits of x can be trusted.
    """
    options = _core_options(partitions, threads, reduced, comm)
    bands, rhs = _read_system(l_and_u, ab, b)
    if bands.ab.ndim == 2 and rhs.shape == bands.ab.shape[1:]:
        # One vector: the general bookkeeping would take longer than a small solve.
        x, doubtful = _core.aqif_solve(
            bands.lower, bands.upper, bands.ab[None], rhs[None, None], *options
        )
        x = x[0, 0]
    else:
        sides = Sides(bands.ab.shape, rhs.shape)
        x, doubtful = _core.aqif_solve(
            *bands.flattened(sides.stack), sides.flatten("b", rhs), *options
        )
        x = sides.restore(x)
    if doubtful:
        _warn_ill_conditioned()
    return x


class AqifFactors:
    """The factors of a banded matrix, or of a stack of them. Made by `aqif_factor`."""

    def __init__(self, bands: Bands, options: tuple[int, int, bool]) -> None:
        self._shape = bands.ab.shape
        self._factors = _core.FactorStack(*bands.flattened(self._shape[:-2]), *options)

    def solve(self, b: ArrayLike) -> Floats:
        """Solve A x = b, with the shapes and the guarantees of `aqif_solve`."""
        rhs = _checks.real_array("b", b)
        sides = Sides(self._shape, rhs.shape)
        flat = sides.flatten("b", rhs)
        if len(self._shape) == 2:
            flat = flat.reshape(1, flat.shape[0] * flat.shape[1], flat.shape[2])
        elif sides.stack != self._shape[:-2]:
            raise ValueError(
                f"b is a stack of shape {sides.stack}, but the factors' is {self._shape[:-2]}"
            )
        x, doubtful = self._factors.solve(flat)
        if doubtful:
            _warn_ill_conditioned()
        return sides.restore(x)

    def __repr__(self) -> str:
        return f"<AqifFactors of a band of shape {self._shape}>"


def aqif_factor(
    l_and_u: Any,
    ab: ArrayLike | None = None,
    *,
    partitions: int | None = None,
    threads: int | None = None,
    reduced: Literal["lu", "cholesky"] = "lu",
    comm: None = None,
) -> AqifFactors:
    """Factor `(l, u), ab`, or a dense or sparse `A`, for many solves. See `aqif_solve`."""
    options = _core_options(partitions, threads, reduced, comm)
    return AqifFactors(read_bands(l_and_u, ab), options)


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
    comm: None = None,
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
    options = _core_options(partitions, threads, reduced, comm)
    single_pass = _checks.choice("method", method, ("exact", "single_pass")) == "single_pass"
    bands, rhs = _read_system(l_and_u, ab, b)
    sides = Sides(bands.ab.shape, rhs.shape)
    low = _checks.real_array("lower", -np.inf if lower is None else lower)
    high = _checks.real_array("upper", np.inf if upper is None else upper)
    x, iterations, residual, converged, doubtful = _core.paqif_solve(
        *bands.flattened(sides.stack),
        sides.flatten("b", rhs),
        sides.flatten("lower", low) if low.ndim else low,
        sides.flatten("upper", high) if high.ndim else high,
        None if x0 is None else sides.flatten("x0", _checks.real_array("x0", x0)),
        single_pass,
        *options,
    )
    x = sides.restore(x)
    result = PaqifResult(
        x=x,
        active=(x == low) | (x == high),
        iterations=iterations,
        residual=residual,
        converged=converged,
    )
    if not converged and not single_pass:
        raise ConvergenceError(
            f"no solution was found in {iterations} iterations (residual {residual:.3g}). One is "
            "certain to exist if the matrix is an M-matrix, positive definite, or diagonally "
            "dominant with a positive diagonal; check its signs and its conditioning, or pass "
            "a closer x0.",
            result,
        )
    if doubtful:
        _warn_ill_conditioned()
    return result


def _read_system(first: object, second: object, third: object) -> tuple[Bands, Floats]:
    if second is None or third is None:
        second, third = None, second if third is None else third
        if third is None:
            raise TypeError("b is missing: pass ((l, u), ab, b) or (A, b)")
    return read_bands(first, second), _checks.real_array("b", third)


def _core_options(
    partitions: object, threads: object, reduced: str, comm: object
) -> tuple[int, int, bool]:
    _checks.no_communicator(comm)
    count = 0 if partitions is None else _checks.integer("partitions", partitions, 1)
    cholesky = _checks.choice("reduced", reduced, ("lu", "cholesky")) == "cholesky"
    return min(count, sys.maxsize), _checks.thread_count(threads), cholesky


def _warn_ill_conditioned() -> None:
    warnings.warn(
        "the matrix has a very large condition number: x has a small residual, but may have "
        "fewer than three correct digits",
        AccuracyWarning,
        stacklevel=3,
    )
