"""Calls the core, which knows only ordinary real bands, for periodic and complex systems too.

Each function takes the ranks, whether the band is periodic, and then the core's own arguments.
"""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from ... import _core
from ..._support.checks import Floats, Mask
from ..ranks import Ranks
from .arrays import Bands, Numbers
from .faults import raise_in_own_terms
from .folding import Folding

_Band: TypeAlias = tuple[int, int, Numbers]
_RealSolve: TypeAlias = Callable[[Floats], tuple[Floats, bool]]


def _real_form(l: int, u: int, ab: Numbers, threads: int) -> tuple[_Band, Mask | None]:
    """With the columns that were multiplied by i on the way, if the band was complex."""
    if not _is_complex(ab):
        return (l, u, ab), None
    real, is_turned = _core.real_form(l, u, ab, threads)
    return (2 * l + 1, 2 * u + 1, real), is_turned


def _through_real_form(
    real_solve: _RealSolve, is_turned: Mask | None, b: Numbers
) -> tuple[Numbers, bool]:
    if is_turned is None:
        return _by_parts(real_solve, b)
    parts, doubtful = real_solve(np.ascontiguousarray(b, np.complex128).view(np.float64))
    x = np.ascontiguousarray(parts).view(np.complex128)
    if is_turned.any():
        np.multiply(x, 1j, out=x, where=is_turned)
    return x, doubtful


def _is_complex(values: Numbers) -> bool:
    return values.dtype.kind == "c"


def _by_parts(real_solve: _RealSolve, b: Numbers) -> tuple[Numbers, bool]:
    """For a real matrix, the two parts of a complex `b` are two right-hand sides."""
    if not _is_complex(b):
        return real_solve(b)
    parts, doubtful = real_solve(np.concatenate([b.real, b.imag], axis=1))
    x = np.empty(b.shape, np.complex128)
    x.real, x.imag = parts[:, : b.shape[1]], parts[:, b.shape[1] :]
    return x, doubtful


def _solve_ordinary(band: _Band, b: Numbers, options: tuple[Any, ...]) -> tuple[Numbers, bool]:
    partitions, threads, is_cholesky, comm = options
    if _is_complex(band[2]) and b.shape[1] == 1 and not (partitions or is_cholesky or comm):
        x = _core.complex_shortcut(*band, b, threads)
        if x is not None:
            return x, False
    real, is_turned = _real_form(*band, threads)
    return _through_real_form(lambda parts: _core.aqif_solve(*real, parts, *options), is_turned, b)


def solve_linear(
    ranks: Ranks | None, is_periodic: bool, l: int, u: int, ab: Numbers, b: Numbers, *options: Any
) -> tuple[Numbers, bool]:
    if not (is_periodic or _is_complex(ab) or _is_complex(b)):
        return _core.aqif_solve(l, u, ab, b, *options)
    try:
        if not is_periodic:
            return _solve_ordinary((l, u, ab), b, options)
        folding = Folding(ab.shape[-1], ranks)
        x, doubtful = _solve_ordinary(folding.band(l, u, ab, options[1]), folding.fold(b), options)
    except ValueError as error:
        raise_in_own_terms(error, ranks, Bands(l, u, ab, is_periodic), {"b": b})
    return folding.unfold(x), doubtful


class RecastFactors:
    """Stands in for the core's factors."""

    def __init__(self, ranks: Ranks | None, bands: Bands, *options: Any) -> None:
        self._ranks = ranks
        self.folding = Folding(bands.ab.shape[-1], ranks) if bands.is_periodic else None
        band, threads = (bands.lower, bands.upper, bands.ab), options[1]
        band = band if self.folding is None else self.folding.band(*band, threads)
        band, self._is_turned = _real_form(*band, threads)
        try:
            self._real = _core.FactorStack(*band, *options)
        except ValueError as error:
            raise_in_own_terms(error, ranks, bands, {})
        # For a pickle, which factors on ranks do not have.
        self._matrices = bands.ab.copy() if ranks is None else np.empty(0)

    def solve(self, b: Numbers) -> tuple[Numbers, bool]:
        ordered = b if self.folding is None else self.folding.fold(b)
        try:
            x, doubtful = _through_real_form(self._real.solve, self._is_turned, ordered)
        except ValueError as error:
            raise_in_own_terms(error, self._ranks, None, {"b": b})
        return x if self.folding is None else self.folding.unfold(x), doubtful

    def matrices(self) -> Numbers:
        return self._matrices


Factors: TypeAlias = _core.FactorStack | RecastFactors


def factor_bands(
    ranks: Ranks | None, is_periodic: bool, l: int, u: int, ab: Numbers, *options: Any
) -> Factors:
    if is_periodic or _is_complex(ab):
        return RecastFactors(ranks, Bands(l, u, ab, is_periodic), *options)
    return _core.FactorStack(l, u, ab, *options)


def are_periodic(factors: Factors) -> bool:
    return isinstance(factors, RecastFactors) and factors.folding is not None


def solve_factored(factors: Factors, b: Numbers) -> tuple[Numbers, bool]:
    return factors.solve(b) if isinstance(factors, RecastFactors) else _by_parts(factors.solve, b)


def solve_lcp(
    ranks: Ranks | None, is_periodic: bool, *arguments: Any
) -> tuple[Floats, int, float, bool, bool]:
    if not is_periodic:
        return _core.paqif_solve(*arguments)
    l, u, ab, b, low, high, start, is_single_pass, *options = arguments
    if ranks is not None:
        # A number holds for its own rank's rows, and those are about to move.
        low, high = np.broadcast_to(low, b.shape), np.broadcast_to(high, b.shape)
        ranks.together(lambda: start is None, lambda lacks: "no x0" if lacks else "an x0")
    folding = Folding(ab.shape[-1], ranks)
    band = folding.band(l, u, ab, threads=options[1])
    vectors = (v if v is None or not v.ndim else folding.fold(v) for v in (b, low, high, start))
    folded: tuple[Any, ...] = (*band, *vectors, is_single_pass, *options)
    try:
        solved = _core.paqif_solve(*folded)
    except ValueError as error:
        raise_in_own_terms(error, ranks, Bands(l, u, ab, True), {"b": b, "x0": start}, (low, high))
    return folding.unfold(solved[0]), *solved[1:]
