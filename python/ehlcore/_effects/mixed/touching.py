"""What the two effects that `mixed=` asks for have in common."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from ..._physics.operation import Operation
from ..._physics.state import State
from ..._physics.surface.asperities import Asperities
from ..._support.errors import Doubts
from ..._support.units import readable
from ..declarations import Field, Scalar
from ..oil_layer import OilLayer
from ..seams import Effect, Rows, Setting, Snapshot, Solid

_AT_HARDNESS = 0.999


@dataclass(frozen=True, eq=False)
class Touching(Solid):
    asperities: Asperities
    operation: Operation
    reach: float
    """Its `usual_gap`."""
    has_profile: bool

    noun = "mixed lubrication"
    scalars = (Scalar("asperity_load_share", label="on asperities"),)
    fields = (Field("asperity_pressure", "Pa"),)

    @staticmethod
    def asked_of(setting: Setting) -> tuple[Asperities, Operation] | None:
        if (asperities := setting.arguments.get("mixed")) is None:
            return None
        if setting.operation is None:
            raise ValueError(
                "mixed lubrication needs a contact in SI units: one from Moes parameters has no "
                "roughness or hardness"
            )
        return asperities, setting.operation

    def companions(self) -> tuple[Effect, ...]:
        """Behind a spot that touches there is only the oil that got past it."""
        return (OilLayer(math.inf),) if self.has_profile else ()

    @property
    def usual_gap(self) -> float:
        return self.reach

    @property
    def hardness(self) -> float:
        """The summits' law has its own yield, so only a profile needs this."""
        operation = self.operation
        return operation.hardness / operation.units.pressure if self.has_profile else math.inf

    @property
    def friction(self) -> float:
        """As `Touch` has it."""
        return self.asperities.friction * self.operation.units.pressure / self.operation.stress_unit

    def results(self, state: State, operation: Operation | None) -> dict[str, Any]:
        return {
            "asperity_load_share": self.load_share(state),
            "asperity_pressure": self.borne(state) * self.operation.units.pressure,
        }

    def doubts(self, recent: Sequence[Snapshot]) -> Doubts:
        state = recent[-1].state
        slabs = state.grid.slabs
        if slabs.any(state.grid.is_edge & (self.slight_film > state.H)):
            yield (
                "edge",
                "the surfaces touch on the edge of the domain. If that is a roller's sharp end, "
                "the pressure there grows with the cells; otherwise use a larger domain.",
            )
        if len(recent) > 1 and slabs.most(self.shown(state).P) > _AT_HARDNESS * self.hardness:
            yield (
                "dents",
                f"the pressure reaches the hardness of {readable(self.operation.hardness, 'Pa')}. "
                "The profiles give way there, but are taken to spring back afterwards, while real "
                "ones would stay flatter.",
            )

    def rows(self, operation: Operation) -> Rows:
        is_given = any(body and body.hardness == operation.hardness for body in operation.bodies)
        yield (
            "hardness" if is_given else "assumed",
            ("hardness " * (not is_given) + readable(operation.hardness, "Pa")),
        )

    def bytes_per_node(self, is_line: bool) -> int:
        return 400

    def signature(self) -> tuple[float, ...]:
        return self.asperities.friction, self.reach, self.operation.hardness

    def rescaled(self, factor: float) -> Self:
        return replace(self, reach=factor * self.reach)
