"""Makes a periodic band an ordinary one of twice the width, by the order 0, n-1, 1, n-2, ..."""

import itertools
import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ... import _core
from ..ranks import Ranks

_Values: TypeAlias = NDArray[Any]
_Runs: TypeAlias = list[list[slice]]
"""For each rank, the runs of an array's last axis that go to it or come from it."""


class Folding:
    """The way to that order and back, along the last axis. Across ranks all of it is collective,
    and each rank comes to hold an equal part of the folded order."""

    def __init__(self, own_length: int, ranks: Ranks | None) -> None:
        self._n, self._first = own_length, 0
        self._deal = None if ranks is None else _Deal(own_length, ranks)
        if self._deal is not None:
            self._n, self._first = self._deal.n, self._deal.first

    def band(self, lower: int, upper: int, ab: _Values, threads: int) -> tuple[int, int, _Values]:
        ab = ab if self._deal is None else self._deal.out(ab)
        folded = _core.folded_bands(lower, upper, ab, self._n, self._first, threads)
        return folded.shape[1] // 2, folded.shape[1] // 2, folded

    def fold(self, values: _Values) -> _Values:
        values = values if self._deal is None else self._deal.out(values)
        folded, half = np.empty(values.shape, values.dtype), (values.shape[-1] + 1) // 2
        folded[..., ::2], folded[..., 1::2] = values[..., :half], values[..., : half - 1 : -1]
        return folded

    def unfold(self, folded: _Values) -> _Values:
        values = np.concatenate([folded[..., ::2], folded[..., 1::2][..., ::-1]], axis=-1)
        return values if self._deal is None else self._deal.back(values)


class _Deal:
    """Gives each rank a run from the first half of the columns, and its mirror image from the
    second half, in their original order."""

    def __init__(self, own_length: int, ranks: Ranks) -> None:
        lengths = [own_length * (rank == ranks.rank) for rank in range(ranks.size)]
        starts = [0, *itertools.accumulate(map(int, ranks.largest(lengths)))]
        n = self.n = starts[-1]
        half = (n + 1) // 2
        cuts = [n // 2 * rank // ranks.size for rank in range(ranks.size)] + [half]
        held = [
            (range(begin, end), range(max(n - end, half), n - begin))
            for begin, end in itertools.pairwise(cuts)
        ]
        given = [range(*ends) for ends in itertools.pairwise(starts)]
        front, back = held[ranks.rank]
        self.first = 2 * front.start
        self._ranks = ranks
        self._given = [[_part(given[ranks.rank], run, 0) for run in runs] for runs in held]
        self._held = [[_part(front, run, 0), _part(back, run, len(front))] for run in given]

    def out(self, values: _Values) -> _Values:
        return self._exchanged(values, self._given, self._held)

    def back(self, values: _Values) -> _Values:
        return self._exchanged(values, self._held, self._given)

    def _exchanged(self, values: _Values, sent: _Runs, received: _Runs) -> _Values:
        stack = values.shape[:-1]
        doubles = math.prod(stack) * values.itemsize // 8
        result = np.empty((*stack, sum(map(_length, received))), values.dtype)
        outgoing, incoming = (np.empty(array.size, array.dtype) for array in (values, result))
        for piece, run in _pieces(outgoing, stack, sent):
            piece[...] = values[..., run]
        self._ranks.all_to_all(
            (outgoing.view(np.float64).data, [doubles * _length(runs) for runs in sent]),
            (incoming.view(np.float64).data, [doubles * _length(runs) for runs in received]),
        )
        for piece, run in _pieces(incoming, stack, received):
            result[..., run] = piece
        return result


def _part(own: range, other: range, offset: int) -> slice:
    """Where the two overlap, in an array that holds `own` from `offset` on."""
    begin, end = max(own.start, other.start), min(own.stop, other.stop)
    shift = offset - own.start
    return slice(begin + shift, end + shift) if begin < end else slice(0, 0)


def _length(runs: list[slice]) -> int:
    return sum(run.stop - run.start for run in runs)


def _pieces(message: _Values, stack: tuple[int, ...], runs: _Runs) -> list[tuple[_Values, slice]]:
    """Each run, beside its place in a message that holds one after another."""
    pieces, start = [], 0
    for run in itertools.chain.from_iterable(runs):
        shape = (*stack, run.stop - run.start)
        pieces.append((message[start : start + math.prod(shape)].reshape(shape), run))
        start += math.prod(shape)
    return pieces
