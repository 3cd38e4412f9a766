"""The conditions of a contact at one time, and its fields then, in Hertz scaling."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

from .._numerics.grid import Grid, reflection
from .._numerics.ranks import Ranks
from .._support.checks import Floats

Travel = tuple[float, float]
"""How far each surface has moved, in X."""


class Moment(NamedTuple):
    """The conditions at one time, over the contact's own load, mean speed and radius."""

    load: float = 1.0
    speed: float = 1.0
    sliding: float = 0.0
    radius: float = 1.0
    travel: Travel = (0.0, 0.0)

    @property
    def direction(self) -> int:
        return -1 if self.speed < 0 else 1

    def on_the_way(self, share: float) -> "Moment":
        """From the contact's own conditions, at 0."""
        # No power of zero lies on the way to it.
        speed = self.direction * max(abs(self.speed), 1e-6 * (share < 1)) ** share
        return self._replace(load=self.load**share, speed=speed, radius=self.radius**share)


class Watched(NamedTuple):
    """A value whose error is estimated."""

    value: float
    size: float
    """What the error is relative to."""
    is_sharp: bool = False
    """Whether it belongs to a feature that is only a few cells wide, and so settles slowly."""


class Findings(NamedTuple):
    """What a film model with unknowns of its own finds at a solution."""

    friction: float
    power_loss: float
    """In SI units, like `values`."""
    values: Mapping[str, Any]
    """Its own scalars."""
    watched: Sequence[Watched]
    stress: Floats
    """At the nodes, in pascals; positive if the first body is faster along the user's x."""
    density: Floats
    """The factor on the mass at each node."""
    noise: float = 0.0
    """A relative error that varies with where the nodes fall, so that no trend shows it."""


@dataclass(frozen=True, eq=False)
class State:
    """An iterate. Until it has converged, H need not be H0 + gap + the deformation under P."""

    grid: Grid
    P: Floats
    H: Floats
    H0: float
    carried: Mapping[str, Floats] = field(default_factory=dict)
    """The effects' own fields, by name."""
    share: float = 1.0
    """Of the way from a contact without effects to the one that is posed."""
    findings: Findings | None = None

    @cached_property
    def films(self) -> tuple[float, float]:
        """The central and the minimum H."""
        return self.grid.at(self.H, 0), self.grid.slabs.least(self.H)

    def facing(self, moment: Moment) -> "State":
        """Reflected if the oil is drawn backwards: to the solver's grid, or back from it."""
        return self if moment.direction > 0 else self._moved(self.grid.reflected(), reflection)

    def gathered(self) -> "State":
        """With the whole fields, on every rank."""
        return self._moved(replace(self.grid, shared_by=None), self.grid.slabs.gathered)

    def divided(self, ranks: Ranks | None) -> "State":
        """This rank's share of a whole state."""
        grid = replace(self.grid, shared_by=ranks)
        return self._moved(grid, grid.slabs.held_part)

    def fill_ghosts(self) -> None:
        for values in (self.P, self.H, *self.carried.values()):
            self.grid.slabs.fill_ghosts(values)

    def _moved(self, grid: Grid, move: Callable[[Floats], Floats]) -> "State":
        carried = {name: move(values) for name, values in self.carried.items()}
        if found := self.findings:
            found = found._replace(stress=move(found.stress), density=move(found.density))
        P, H = move(self.P), move(self.H)
        return replace(self, grid=grid, P=P, H=H, carried=carried, findings=found)


Past = Sequence[tuple[float, State]]
"""Earlier states with weights: a time derivative is a rate times the value, less their sum."""
