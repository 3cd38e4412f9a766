"""The factors of a banded matrix, kept for many solves."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal

from numpy.typing import ArrayLike

from ... import _core
from ..._support.naming import public
from ..ranks import Ranks, in_step, ranks_of
from .arguments import core_options, prepared_together, read_matrix, warn_ill_conditioned
from .arrays import Numbers, Sides, number_array
from .recast import Factors, RecastFactors, are_periodic, factor_bands, solve_factored


@public
class AqifFactors:
    """The factors of a banded matrix, or of a stack of them. Made by `aqif_factor`."""

    def __init__(
        self,
        shape: tuple[int, ...],
        factors: Factors,
        ranks: Ranks | None,
        _arguments: tuple[Any, ...] = (),
    ) -> None:
        self._shape = shape
        self._factors = factors
        is_plain = len(shape) == 2 and not isinstance(factors, RecastFactors)
        self._unstacked = factors if is_plain else None
        self._ranks = ranks
        self._arguments = _arguments

    def solve(self, b: ArrayLike) -> Numbers:
        """Solve A x = b, with the shapes and the guarantees of `aqif_solve`."""
        x, doubtful = _core.solve_factored_plain(self._unstacked, b) or self._solve_any(b)
        if doubtful:
            warn_ill_conditioned()
        return x

    def _solve_any(self, b: ArrayLike) -> tuple[Numbers, bool]:
        def prepare() -> tuple[Sides, tuple[Any, ...]]:
            rhs = number_array("b", b)
            sides = Sides(self._shape, rhs.shape)
            flat = sides.flatten("b", rhs)
            if len(self._shape) == 2:
                flat = flat.reshape(1, flat.shape[0] * flat.shape[1], flat.shape[2])
            elif sides.stack != self._shape[:-2]:
                raise ValueError(
                    f"b is a stack of shape {sides.stack}, but the factors' is {self._shape[:-2]}"
                )
            return sides, (flat,)

        with in_step(self._ranks):
            sides, arguments = prepared_together(self._ranks, prepare)
            x, doubtful = solve_factored(self._factors, *arguments)
        return sides.restore(x), doubtful

    def __reduce__(self) -> tuple[Callable[..., "AqifFactors"], tuple[object, ...]]:
        """A pickle holds the matrix, since the factors' layout depends on the processor."""
        if self._ranks is not None:
            raise TypeError("factors that are spread over ranks cannot be pickled or copied")
        lower, upper, partitions, threads, cholesky = self._arguments
        options: dict[str, Any] = {"partitions": partitions or None, "threads": threads or None}
        options["periodic"] = are_periodic(self._factors)
        factor = partial(aqif_factor, reduced="cholesky" if cholesky else "lu", **options)
        return factor, ((lower, upper), self._factors.matrices().reshape(self._shape))

    def __repr__(self) -> str:
        return f"<AqifFactors of a band of shape {self._shape}>"


@public
def aqif_factor(
    l_and_u: Any,
    ab: ArrayLike | None = None,
    *,
    periodic: bool = False,
    partitions: int | None = None,
    threads: int | None = None,
    reduced: Literal["lu", "cholesky"] = "lu",
    comm: Any = None,
) -> AqifFactors:
    """Factor `(l, u), ab`, or a dense or sparse `A`, for many solves. See `aqif_solve`."""
    ranks = ranks_of(comm)

    def prepare() -> tuple[tuple[int, ...], tuple[Any, ...]]:
        bands = read_matrix(l_and_u, ab, ranks, periodic)
        options = core_options(partitions, threads, reduced, ranks)
        return bands.ab.shape, (bands.is_periodic, *bands.flattened(bands.ab.shape[:-2]), *options)

    with in_step(ranks):
        shape, arguments = prepared_together(ranks, prepare)
        return AqifFactors(
            shape, factor_bands(ranks, *arguments), ranks, arguments[1:3] + arguments[4:7]
        )
