"""The effect that `thermal=True` asks for."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from ... import _core
from ..._numerics.grid import Grid
from ..._physics.heat_table import heat_table
from ..._physics.operation import Operation
from ..._physics.state import State
from ..._physics.thermal_solid import thermal_solid
from ..._support.checks import Floats
from ..._support.errors import Doubts
from ..declarations import Field, Scalar
from ..seams import Film, FilmOnGrid, Rows, Setting, Snapshot
from ..thinning import Thinning
from . import columns
from .findings import UNKNOWN, broad_peak_at_nodes
from .lag import lag_doubts
from .materials import Materials
from .on_grid import HeatOnGrid

_BODIES = ("first", "second")
# Mostly the derivatives and the Krylov vectors, with nine layers.
_LINE_BYTES, _POINT_BYTES = 16_000, 4_500
# Measured oils stay well below this, and a Newtonian one exceeds it only by being one.
_HIGHEST_FRICTION = 0.15


@dataclass(frozen=True, eq=False)
class Thermal(Film):
    materials: Materials
    thinning: Thinning | None

    noun = "heat"
    unknown = UNKNOWN
    effort = 6.0
    includes = (Thinning,)
    scalars = (
        Scalar("max_temperature", "K"),
        Scalar("max_surface_temperatures", "K", parts=_BODIES, label="on the surfaces"),
        Scalar("heat_partition", parts=(*_BODIES, "oil")),
    )
    fields = (Field("temperature", "K", is_layered=True),)

    @classmethod
    def wanted(cls, setting: Setting) -> Self | None:
        if not setting.arguments.get("thermal"):
            return None
        if (operation := setting.operation) is None:
            raise ValueError(
                "thermal=True needs a contact in SI units: one from Moes parameters has no size, "
                "speed or materials"
            )
        oil = heat_table(operation.lubricant)
        bodies = tuple(thermal_solid(body, oil.temperature) for body in operation.bodies)
        return cls(Materials(operation, oil, bodies), Thinning.wanted(setting))

    def on(self, grid: Grid, reynolds: _core.Reynolds, threads: int) -> FilmOnGrid:
        return HeatOnGrid(self.materials, self.thinning, grid, reynolds, threads)

    def prepared(self, state: State) -> dict[str, Floats]:
        return {UNKNOWN: state.carried[UNKNOWN]} if UNKNOWN in state.carried else {}

    def sampled(self, state: State, grid: Grid, H: Floats) -> dict[str, Floats]:
        if (rise := state.carried.get(UNKNOWN)) is None:
            return {}
        return {UNKNOWN: columns.sample(state.grid, rise, columns.centres(grid), grid.rows)}

    def results(self, state: State, operation: Operation | None) -> dict[str, Any]:
        if state.findings is None:
            return {}
        grid, rise = state.grid, state.carried[UNKNOWN][::-1]
        temperature = columns.sample(grid, rise, grid.columns, grid.rows)
        temperature += self.materials.oil.temperature
        found = {"temperature": temperature, **state.findings.values}
        if grid.slabs.ranks is not None:  # the summary needs it, and cannot ask the other ranks
            found["broad_peak"] = broad_peak_at_nodes(temperature, grid.all_columns, grid.slabs)
        return found

    def doubts(self, recent: Sequence[Snapshot]) -> Doubts:
        found = recent[-1].state.findings
        if found is None:
            return
        if found.friction > _HIGHEST_FRICTION:
            yield (
                "friction",
                f"a friction coefficient of {found.friction:.2g} is more than any oil's film "
                "bears, so the heat is too high as well. Give the lubricant a rheology with a "
                "limiting stress.",
            )
        if len(recent) > 1:
            yield from lag_doubts(self.materials, *recent[-2:])

    def rows(self, operation: Operation) -> Rows:
        oil, bodies = self.materials.oil, self.materials.bodies
        warmths = " and ".join(f"{body.temperature:.5g} K" for body in bodies)
        yield "heat", f"oil at {oil.temperature:.5g} K, bodies at {warmths}"
        assumed = {"oil": oil.assumed, "body 1": bodies[0].assumed, "body 2": bodies[1].assumed}
        for name, values in assumed.items():
            if values:
                yield "assumed", f"{name}: {', '.join(values)}"

    def bytes_per_node(self, is_line: bool) -> int:
        return _LINE_BYTES if is_line else _POINT_BYTES

    def signature(self) -> tuple[float, ...]:
        own = self.materials
        return (
            own.peclet,
            own.brinkman,
            own.oil.temperature,
            *own.oil.knots.mean(axis=(0, 1), dtype=float),
            *(value for body in own.scaled_bodies() for value in body),
            *(own.stress_limit() or ()),
            *(self.thinning.signature() if self.thinning else ()),
        )
