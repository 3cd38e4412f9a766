"""The solid contact's part in a Newton step, with the dents where the surface gives way.

A dent needs no field of its own: it is by how much the film exceeds the elastic one.
"""

import math

import numpy as np

from ..._numerics.grid import Grid
from ..._physics.state import State
from ..._support.checks import Floats, Mask
from ..discrete import DiscreteContact

Line = tuple[int | slice, int | slice]
# Of the hardness. Below it a mismatch of the film is the iteration's error, and no dent.
_NEAR = 0.5
# Factors on a node's own compliance: with its neighbours' share, and while it gives way. Each step
# leaves about their ratio of the pressure's excess over the hardness.
_LUMPING, _SOFTENING = 4, 1000


class SolidStep:
    def __init__(self, problem: DiscreteContact, state: State) -> None:
        self.gap = problem.gap
        """With the dents, less what the last of `fields` would make of the hardness."""
        self.fields: list[Floats] | None = None
        """Those of the core's `SolidContact`."""
        self.is_dented: Mask | bool = False
        """Where the film need not be the elastic one."""
        self._hardness = hardness = problem.effects.solid.hardness
        self._tied: list[tuple[Line, Line, Mask]] = []
        if (touch := problem.touch(state.H)) is None:
            return
        self.fields = list(touch[:4])
        if not problem.effects.may_close:
            return
        P, H = problem.total_pressure(state), state.H
        least = 2 * max(state.films[1], problem.effects.solid.usual_gap)
        edges = [pair for pair in _edges(problem.grid) if H[pair[0]].min() < least]
        if not edges and P.max() < _NEAR * hardness:
            return
        dent, own = problem.mismatch(state), problem.reynolds.compliance
        gives_way = (dent + _LUMPING * own * (P - hardness) > 0) & (P > _NEAR * hardness)
        softness = _SOFTENING * own * gives_way
        self.gap = self.gap + dent * gives_way - softness * hardness
        self.is_dented, opening = gives_way, touch.opening.copy()
        for edge, inner in edges:
            is_tied = (H[edge] < np.minimum(2 * H[inner], least)) & (dent[edge] >= 0)
            opening[edge][is_tied] = 0
            gives_way[edge] |= is_tied
            self._tied.append((edge, inner, is_tied))
        self.fields[3:] = opening, softness

    def bound(self, P: Floats, H: Floats) -> None:
        """Keeps the step's result within the hardness. The domain's edge, such as a roller's end, has
        no pressure to hold it up, so where it would touch it follows the nodes beside it."""
        if self._hardness < math.inf:
            np.minimum(P, self._hardness, out=P)
        for edge, inner, is_tied in self._tied:
            np.copyto(H[edge], H[inner], where=is_tied)


def _edges(grid: Grid) -> list[tuple[Line, Line]]:
    """Each with the line of nodes beside it."""
    ends, whole = ((0, 1), (-1, -2)), slice(None)
    sides = () if grid.y is None else ends[grid.mirrored :]
    return [((whole, a), (whole, b)) for a, b in ends] + [
        ((a, whole), (b, whole)) for a, b in sides
    ]
