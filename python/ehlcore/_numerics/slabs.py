"""How the columns of a grid are divided among ranks, and what a field needs from the other ranks.

A field's last axis runs along x, over the nodes or over the faces between them. On one rank every
method here is trivial, so code that asks it for sums, extremes and columns runs on any number.
"""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeVar

import numpy as np

from .._support.checks import Floats, Mask
from .ranks import Ranks

_GHOSTS = 4
_Result = TypeVar("_Result")


class Slabs:
    """A rank holds its own columns, and copies of a few on each side: ghosts. All that reads other
    ranks' columns is collective."""

    def __init__(self, nodes: int, ranks: Ranks | None = None) -> None:
        self.ranks = ranks
        self.starts = [0, nodes] if ranks is None else _starts(nodes, ranks)
        """Each rank's first column, and the end."""
        rank = 0 if ranks is None else ranks.rank
        self.own = range(self.starts[rank], self.starts[rank + 1])
        self.held = self._with_margin(self.own)

    def _with_margin(self, own: range) -> range:
        return range(max(own.start - _GHOSTS, 0), min(own.stop + _GHOSTS, self.starts[-1]))

    def indices(self, *columns: int) -> list[int]:
        """Of those of the whole grid's columns that are held. They may count from the end."""
        nodes = self.starts[-1]
        return [self.held.index(i % nodes) for i in columns if i % nodes in self.held]

    def own_part(self, field: Floats) -> Floats:
        """Without the ghosts."""
        return field[..., self.own.start - self.held.start : self.own.stop - self.held.start]

    def held_part(self, whole: Floats) -> Floats:
        if self.ranks is None:
            return whole
        stop = self.held.stop - (self.starts[-1] - whole.shape[-1])
        return whole[..., self.held.start : stop].copy()

    def largest(self, *values: float) -> Sequence[float]:
        """Each over all the ranks."""
        return values if self.ranks is None else self.ranks.largest(values)

    def most(self, field: Floats) -> float:
        return self.largest(float(self.own_part(field).max()))[0]

    def least(self, field: Floats) -> float:
        return -self.largest(-float(self.own_part(field).min()))[0]

    def most_in_rows(self, field: Floats) -> Floats:
        """With a last axis of length 1."""
        most: Floats = np.ascontiguousarray(self.own_part(field).max(axis=-1, keepdims=True))
        if self.ranks is not None:
            self.ranks.all_reduce(most, largest=True)
        return most

    def any(self, mask: Mask) -> bool:
        return self.most(mask) > 0  # type: ignore[arg-type]

    def total(self, field: Floats) -> float:
        return self.added(float(self.own_part(field).sum()))

    def added(self, value: float) -> float:
        """Over all the ranks."""
        return value if self.ranks is None else float(self.ranks.added([value])[0])

    def together(self, task: Callable[[], _Result]) -> _Result:
        """Runs a task that does not communicate. If it fails on any rank, all raise."""
        return task() if self.ranks is None else self.ranks.together(task, lambda _: None)

    def fill_ghosts(self, field: Floats) -> Floats:
        """In place."""
        if (ranks := self.ranks) is None:
            return field
        own, before = self.own_part(field), self.own.start - self.held.start
        sides = [
            (ranks.rank + 1, own[..., -_GHOSTS:], field[..., before + own.shape[-1] :]),
            (ranks.rank - 1, own[..., :_GHOSTS], field[..., :before]),
        ]
        for other, edge, ghosts in sides[:: -1 if ranks.rank % 2 else 1]:
            if 0 <= other < ranks.size:
                received = np.empty(edge.shape)
                ranks.exchange(np.ascontiguousarray(edge).data, other, received.data, other)
                ghosts[...] = received[..., : ghosts.shape[-1]]
        return field

    def gathered(self, field: Floats) -> Floats:
        """The whole field, on every rank."""
        if self.ranks is None:
            return field
        return self._fetched(field, [range(self._whole_length(field))] * self.ranks.size)

    def covering(self, field: Floats, places: Floats) -> tuple[Floats, Floats]:
        """The columns for interpolating to `places`, and the same places among those. Given places
        are counted in the whole field's columns. Each rank may ask for other ones."""
        if (ranks := self.ranks) is None:
            return field, places
        last, bounds = self._whole_length(field) - 1, np.zeros((ranks.size, 2))
        ends = (places.min(), places.max() + 1) if len(places) else (self.own.start,) * 2
        bounds[ranks.rank] = np.clip(np.floor(ends), 0, last)
        wanted = [range(int(low), int(high) + 1) for low, high in ranks.added(bounds)]
        held = [self._with_margin(range(*own)) for own in pairwise(self.starts)]
        if all(a.start >= b.start and a.stop < b.stop for a, b in zip(wanted, held, strict=True)):
            return field, places - self.held.start
        return self._fetched(field, wanted), places - wanted[ranks.rank].start

    def _whole_length(self, field: Floats) -> int:
        return self.starts[-1] - (len(self.held) - int(field.shape[-1]))

    def _fetched(self, field: Floats, wanted: Sequence[range]) -> Floats:
        """`wanted` are each rank's columns."""
        assert self.ranks is not None
        rank, first = self.ranks.rank, self.held.start
        parts = [_shared(self.own, columns) for columns in wanted]
        blocks = [field[..., part.start - first :][..., : len(part)] for part in parts]
        widths = [len(_shared(range(*own), wanted[rank])) for own in pairwise(self.starts)]
        kept, blocks[rank], widths[rank] = blocks[rank], field[..., :0], 0
        shape = field.shape[:-1]
        counts = [math.prod(shape) * width for width in widths]
        sent, received = np.concatenate([one.ravel() for one in blocks]), np.empty(sum(counts))
        self.ranks.all_to_all((sent.data, [one.size for one in blocks]), (received.data, counts))
        pieces = np.split(received, np.cumsum(counts)[:-1])
        blocks = [piece.reshape(*shape, n) for piece, n in zip(pieces, widths, strict=True)]
        blocks[rank] = kept
        return np.concatenate(blocks, axis=-1)


def _shared(first: range, second: range) -> range:
    return range(max(first.start, second.start), min(first.stop, second.stop))


def _starts(nodes: int, ranks: Ranks) -> list[int]:
    """With the node before it, each inner piece of a line must have an even number of nodes. Ranks
    in reverse order have the reflected shares, so that a field is reflected where it lies."""
    even_shares = (nodes * rank // ranks.size for rank in range(1, ranks.size))
    starts = [0, *(start + (start + k) % 2 for k, start in enumerate(even_shares)), nodes]
    return [nodes - start for start in reversed(starts)] if ranks.is_reversed else starts
