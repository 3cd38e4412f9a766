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

_RealSolve: TypeAlias = Callable[[Floats], tuple[Floats, bool]]


class _Recasting:
    """The way from a user's system to an ordinary real one, and from its solution back."""

    def __init__(self, ranks: Ranks | None, bands: Bands) -> None:
        self._folding = Folding(bands.ab.shape[-1], ranks) if bands.is_periodic else None
        self._is_turned: Mask | None = None

    def band(self, bands: Bands, threads: int) -> tuple[int, int, Floats]:
        lower, upper, ab = bands.lower, bands.upper, bands.ab
        if self._folding is not None:
            lower, upper, ab = self._folding.band(lower, upper, ab, threads)
        if not _is_complex(ab):
            return lower, upper, ab
        real, self._is_turned = _core.real_form(lower, upper, ab, threads)
        return 2 * lower + 1, 2 * upper + 1, real

    def solve(self, real_solve: _RealSolve, b: Numbers) -> tuple[Numbers, bool]:
        b = b if self._folding is None else self._folding.fold(b)
        if self._is_turned is None:
            x, doubtful = _by_parts(real_solve, b)
        else:
            parts, doubtful = real_solve(np.ascontiguousarray(b, np.complex128).view(np.float64))
            x = np.ascontiguousarray(parts).view(np.complex128)
            if self._is_turned.any():
                np.multiply(x, 1j, out=x, where=self._is_turned)
        return x if self._folding is None else self._folding.unfold(x), doubtful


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


def solve_linear(
    ranks: Ranks | None, is_periodic: bool, l: int, u: int, ab: Numbers, b: Numbers, *options: Any
) -> tuple[Numbers, bool]:
    if not (is_periodic or _is_complex(ab) or _is_complex(b)):
        return _core.aqif_solve(l, u, ab, b, *options)
    bands = Bands(l, u, ab, is_periodic)
    recasting = _Recasting(ranks, bands)
    band = recasting.band(bands, threads=options[1])
    try:
        return recasting.solve(lambda real: _core.aqif_solve(*band, real, *options), b)
    except ValueError as error:
        raise_in_own_terms(error, ranks, bands, {"b": b})


class RecastFactors:
    """Stands in for the core's factors."""

    def __init__(self, ranks: Ranks | None, bands: Bands, *options: Any) -> None:
        self.is_periodic = bands.is_periodic
        self._ranks, self._recasting = ranks, _Recasting(ranks, bands)
        try:
            self._real = _core.FactorStack(*self._recasting.band(bands, options[1]), *options)
        except ValueError as error:
            raise_in_own_terms(error, ranks, bands, {})
        # For a pickle, which factors on ranks do not have.
        self._matrices = bands.ab.copy() if ranks is None else np.empty(0)

    def solve(self, b: Numbers) -> tuple[Numbers, bool]:
        try:
            return self._recasting.solve(self._real.solve, b)
        except ValueError as error:
            raise_in_own_terms(error, self._ranks, None, {"b": b})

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
    return isinstance(factors, RecastFactors) and factors.is_periodic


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
