"""The grid's error where the profiles may touch."""

from dataclasses import dataclass, field, replace

from ..._effects.seams import Solid
from ..._physics.state import State
from ..refinement import Refinement, error_of_last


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
        if len(self.shares) < 2:
            return super().error()
        last = list(self.shares.values())[-1]
        shares = {spacing: (1 + share - last,) for spacing, share in self.shares.items()}
        return max(super().error(), error_of_last(shares))
