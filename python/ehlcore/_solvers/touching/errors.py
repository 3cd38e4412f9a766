"""The grid's error where the profiles may touch."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ..._effects.seams import Solid
from ..._physics.state import State
from ..refinement import Refinement


def judged(state: State, solid: Solid) -> State:
    """With the film whose relative error counts. A dry spot's own would mean nothing."""
    return replace(state, H=state.H + solid.usual_gap) if solid.slight_film else state


@dataclass
class TouchingRefinement(Refinement):
    """It watches the solids' share of the load too, whose error counts as a share of the whole."""

    solid: Solid = field(default_factory=Solid)
    shares: dict[float, float] = field(default_factory=dict)

    def add(self, state: State) -> None:
        super().add(judged(state, self.solid))
        self.shares[state.grid.x.spacing] = self.solid.load_share(state)

    def error(self) -> float:
        """The inlets of small summits are hardly resolved, so it trusts only first order. The last
        two grids may agree by chance, so the pair before has a say too."""
        if len(self.films) < 2:
            return math.inf
        spacings = list(self.films)[-3:]
        last = self.films[spacings[-1]]
        rows = np.array([[*np.divide(self.films[h], last), self.shares[h]] for h in spacings])
        changes, ratios = abs(np.diff(rows, axis=0)).max(axis=1), np.divide(spacings, spacings[-1])
        before = changes[0] / (ratios[0] ** 2 - ratios[1] ** 2)
        return float(max(changes[-1] / (ratios[-2] - 1), before))
