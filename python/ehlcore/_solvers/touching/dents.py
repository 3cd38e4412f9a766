"""The solid contact's part in a Newton step, with the dents where the surface gives way.

A dent needs no field of its own: it is by how much the film exceeds the elastic one.
"""

import math

import numpy as np

from ..._physics.state import State
from ..._support.checks import Floats, Mask
from ..discrete import DiscreteContact

# Of the hardness. Below it a mismatch of the film is the iteration's error, and no dent.
_NEAR = 0.5
# Factors on a node's own compliance: with its neighbours' share, and while it gives way. Each step
# leaves about their ratio of the excess over the hardness. A softer node can make the steps cycle.
_LUMPING, _SOFTENING = 4, 40
# Of a slight film.
_EDGE_FILM = 0.2


class SolidStep:
    def __init__(self, problem: DiscreteContact, state: State) -> None:
        self.gap = problem.gap
        """With the dents, less what the last of `fields` would make of the hardness."""
        self.fields: list[Floats] | None = None
        """Those of the core's `SolidContact`."""
        self.is_dented: Mask | bool = False
        """Where the film need not be the elastic one."""
        self._solid, self._is_held = problem.effects.solid, None
        if (touch := problem.touch(state.H)) is None:
            return
        self.fields = list(touch[:4])
        if not problem.effects.may_close:
            return
        P, hardness = problem.total_pressure(state), self._solid.hardness
        is_close = problem.grid.is_edge & (self._solid.usual_gap >= state.H)
        if not problem.grid.slabs.any(is_close | (_NEAR * hardness <= P)):
            return
        dent, own = problem.mismatch(state), problem.reynolds.compliance
        gives_way = (dent + _LUMPING * own * (P - hardness) > 0) & (_NEAR * hardness < P)
        softness = np.where(gives_way, _SOFTENING * own, 0.0)
        self.gap = self.gap + dent * gives_way - softness * hardness
        # The domain's edge, such as a roller's end, has no pressure to hold it up.
        self._is_held = is_close
        free = self._solid.film_at((touch.separation - dent)[self._is_held])
        self._is_held[self._is_held] = free < _EDGE_FILM * self._solid.slight_film
        self.fields[3:] = touch.opening * ~self._is_held, softness
        self.is_dented = gives_way | self._is_held

    def bound(self, P: Floats, H: Floats) -> None:
        """Keeps the step's result within the hardness, and an edge that would touch just apart."""
        if self._solid.hardness < math.inf:
            np.minimum(P, self._solid.hardness, out=P)
        if self._is_held is not None:
            H[self._is_held] = _EDGE_FILM * self._solid.slight_film
