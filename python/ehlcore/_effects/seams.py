"""Where physics plugs in. Each seam's class is also its plain model; an effect derives from one.

All values are in Hertz scaling unless they are named as SI.

Every effect runs across MPI ranks. A state then holds one rank's columns, so an effect takes sums,
extremes and far columns from `state.grid.slabs` and `Grid.sample`, and never from its arrays alone.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import cache
from typing import Any, ClassVar, NamedTuple, Protocol, Self

import numpy as np

from .. import _core
from .._numerics.grid import Grid
from .._physics.hertz import Ellipse, Units
from .._physics.operation import Operation
from .._physics.state import Findings, Moment, Past, State, Travel
from .._physics.surface.shapes import Extent
from .._support.checks import Floats
from .._support.errors import Doubts
from .declarations import Field, Input, Scalar

Rows = Iterator[tuple[str, str]]
"""Of the summary: a name and a text."""

_newtonian, _complementarity = cache(_core.newtonian_film), cache(_core.complementarity)


class Setting(NamedTuple):
    """What is known of a contact when its effects are made."""

    arguments: Mapping[str, Any]
    """Those that `Effect.checked` gave, and what a solve asks for, such as `thermal`."""
    ellipse: Ellipse | None
    units: Units
    operation: Operation | None = None
    """None for a contact from Moes parameters, whose units are 1."""
    ry: float | None = None


class Snapshot(NamedTuple):
    time: float
    moment: Moment
    state: State


class Touch(NamedTuple):
    """What a solid contact does at each node."""

    pressure: Floats
    by_film: Floats
    separation: Floats
    """Of the surfaces' mean planes."""
    opening: Floats
    """The film's derivative by that."""
    friction: float = 0.0
    """The stress of sliding over the pressure, in the unit of H dP/dX."""
    texture: Floats | None = None
    """The fields of the core's `Texture`, if the roughness changes the oil's flow."""
    dry: Floats | None = None
    """The share of each node where the film is too thin to count as oil, if that can be."""

    def added_to(self, conditions: _core.Conditions) -> _core.Conditions:
        if self.dry is not None:
            return _core.rubbing(conditions, self.dry, self.friction)
        if self.texture is None:
            return conditions
        return _core.textured(conditions, self.texture, self.friction)

    def borne(self, P: Floats) -> Floats:
        """The pressure on the solids, where the state's is `P`."""
        return self.pressure if self.dry is None else self.pressure + self.dry * P

    def stress(self, P: Floats, sliding: float) -> Floats:
        """Their own. Of the oil's, the share `dry` does not count."""
        return math.copysign(self.friction * (sliding != 0), sliding) * self.borne(P)


class Effect:
    noun: ClassVar[str]
    """For messages, such as "an oil layer"."""
    inputs: ClassVar[tuple[Input, ...]] = ()
    scalars: ClassVar[tuple[Scalar, ...]] = ()
    fields: ClassVar[tuple[Field, ...]] = ()
    includes: ClassVar[tuple[type["Effect"], ...]] = ()
    """Others of its seam, whose work it does too."""
    runs_in_line_sweeps: ClassVar[bool] = False

    @classmethod
    def checked(cls, given: Mapping[str, object]) -> dict[str, Any]:
        """Its own of a contact's arguments, without those at their defaults."""
        return {}

    @classmethod
    def wanted(cls, setting: Setting) -> Self | None:
        """The effect, if the contact has it."""
        return None

    def companions(self) -> tuple["Effect", ...]:
        """Those that it brings with it, unless the contact has its own of their kinds."""
        return ()

    def prepared(self, state: State) -> dict[str, Floats]:
        """The fields that it carries, to start from at `state`, which may lack them."""
        return {}

    def sampled(self, state: State, grid: Grid, H: Floats) -> dict[str, Floats]:
        """The fields that it carries, on another grid, where the film is `H`."""
        return {
            name: state.grid.sample(state.carried[name], grid.columns, grid.rows)
            for own in self.fields
            if (name := own.carried) and name in state.carried
        }

    def results(self, state: State, operation: Operation | None) -> dict[str, Any]:
        """The values of its scalars, and of its fields on the state's grid, by name."""
        return {}

    def doubts(self, recent: Sequence[Snapshot]) -> Doubts:
        """About the last of these, on the solver's grid. A steady solution is the only one."""
        return iter(())

    def rows(self, operation: Operation) -> Rows:
        """What the summary says of its inputs."""
        return iter(())

    def bytes_per_node(self, is_line: bool) -> int:
        """The memory that it adds to a solve."""
        return 0

    def signature(self) -> tuple[float, ...]:
        """What must be the same for a simulation to be resumed."""
        return ()

    def rescaled(self, factor: float) -> Self:
        """For a scaling in which every H is `factor` times as large."""
        return self

    def check_can_move(self) -> None:
        """Raises if it cannot be followed through time."""


class FilmOnGrid(Protocol):
    """A film model with unknowns of its own, on one grid."""

    strength: float
    """From 0 to 1, on the way from the plain film."""

    def for_core(self, state: State, moment: Moment, past: Past) -> _core.FilmModel:
        """It is good for one linearization."""

    def started(self, state: State) -> State:
        """With a first value of its unknowns."""

    def shaped(self, values: Floats) -> Floats:
        """The core's unknowns, as the field that it carries."""

    def easings(self) -> Iterator[None]:
        """Poses ever harder problems for its unknowns alone, of which the last is its own."""

    def held(self) -> AbstractContextManager[None]:
        """Meanwhile, Newton's steps leave its unknowns as they are."""

    def is_too_coarse(self, state: State) -> bool:
        """Whether, by the latest linearization, it needs more unknowns to have one solution."""

    def finer(self, state: State) -> State | None:
        """With more unknowns across the film, if it can have more."""

    def weight(self, state: State) -> float:
        """Of a node with the state's unknowns, over the usual one's time and memory."""

    def findings(self, state: State, moment: Moment, touch: Touch | None) -> Findings:
        """At the latest linearization."""


class Film(Effect):
    """How oil flows through a full gap, and how it shears. The plain oil is Newtonian."""

    unknown: ClassVar[str] = ""
    """The carried field that Newton's method solves for beside the pressure, if any."""
    effort: ClassVar[float] = 1.0
    """How many times the work of a plain node its own takes, roughly."""

    def on(self, grid: Grid, reynolds: _core.Reynolds, threads: int) -> FilmOnGrid | None:
        """With such a field, this takes the place of `for_core` for a state that has it."""
        return None

    def for_core(self, state: State) -> _core.FilmModel:
        """At `state.share` of its strength."""
        return _newtonian()


class Cavitation(Effect):
    """What happens at zero pressure. The plain model is a complementarity problem."""

    unknown: ClassVar[str] = ""
    """The carried field that takes the place of the pressure where there is none, if any."""

    def for_core(self, state: State, reynolds: _core.Reynolds) -> _core.Cavitation:
        """At `state.share` of its strength."""
        return _complementarity()

    @property
    def thickest_film(self) -> float:
        """Roughly, the central H that the supply of oil allows."""
        return math.inf

    def oil_share(self, state: State) -> Floats | float:
        """Of the gap, for the mass that is carried through time."""
        return 1.0

    def domain_error(self, state: State, estimate: float) -> float:
        """`estimate` is that of a flooded contact."""
        return estimate


class Solid(Effect):
    """Pressure that the oil does not carry. The plain model has none.

    A solution shows the sum of both pressures and the surfaces' separation. A state has the oil's
    own pressure, and the gap that holds the oil."""

    @property
    def usual_gap(self) -> float:
        """The H over which its pressure fades."""
        return 0.0

    @property
    def hardness(self) -> float:
        """The P at which the surface gives way."""
        return math.inf

    @property
    def slight_film(self) -> float:
        """The H below which it no longer matters how thin a film is."""
        return 0.0

    @property
    def least_film(self) -> float:
        """If it needs oil to hold it up: the H of a smooth contact that is as good as dry."""
        return 0.0

    def touch(self, H: Floats, threads: int = 1) -> Touch | None:
        return None

    def shown(self, state: State) -> State:
        """As a solution has it."""
        if (touch := self.touch(state.H)) is None:
            return state
        P = state.P + state.grid.without_edge(touch.pressure)
        return replace(state, P=P, H=touch.separation)

    def borne(self, state: State) -> Floats:
        """Its own pressure."""
        touch = self.touch(state.H)
        return 0 * state.P if touch is None else state.grid.without_edge(touch.borne(state.P))

    def load_share(self, state: State) -> float:
        if (touch := self.touch(state.H)) is None:
            return 0.0
        grid, total = state.grid, state.P + touch.pressure
        borne, whole = (grid.integral(grid.without_edge(P)) for P in (touch.borne(state.P), total))
        return borne / whole

    def film_at(self, separation: Floats) -> Floats:
        return separation

    def film_under(self, pressure: Floats) -> Floats:
        """The H at which it bears that much, for a start."""
        return 0 * pressure


class Elastic(Effect):
    """How the bodies deform. The plain ones are half-spaces."""

    unevenness: ClassVar[float] = 1.0
    """The greatest `response` over the least, among the waves that shape a contact."""

    def response(self, wavenumber: Floats) -> Floats:
        """The deflection under a wave of pressure, over that of the scaling's half-spaces."""
        return np.ones_like(wavenumber)

    def widening(self, load: float, radius: float) -> float:
        """The dry contact's size over Hertz's, with these factors on the load and on Rx."""
        return 1.0

    def for_core(self, ellipse: Ellipse | None) -> _core.ElasticKernel:
        return _core.half_space(1.0 if ellipse is None else ellipse.softness)


class Gap(Effect):
    """What narrows the gap between the curved bodies. The plain ones are smooth."""

    is_smooth: ClassVar[bool] = True

    @property
    def is_symmetric(self) -> bool:
        return True

    @property
    def half_length(self) -> float:
        """The Y at which a roller ends."""
        return math.inf

    def extents(self, domain: tuple[float, ...], travel: Travel = (0, 0)) -> list[Extent]:
        """One for each body, over the surface that lies in `domain` until it has moved so far."""
        return []

    def on(self, grid: Grid, direction: int) -> Callable[[Travel], Floats] | None:
        """How much it narrows the gap. With `direction` -1 the grid is a reflection."""
        return None

    def finest_detail(
        self, domain: tuple[float, ...], travel: Travel = (0, 0)
    ) -> tuple[float, float]:
        """The shortest lengths in X and in Y."""
        along = across = math.inf
        for extent in self.extents(domain, travel):
            along, across = min(along, extent.along), min(across, extent.across)
        return along, across
