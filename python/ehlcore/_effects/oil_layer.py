"""A limited supply of oil, with cavitation that conserves mass (Jakobsson, Floberg and Olsson)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from .. import _core
from .._numerics.grid import Grid
from .._physics.operation import Operation
from .._physics.plausibility import usual
from .._physics.state import State
from .._support import checks
from .._support.checks import Floats
from .._support.units import LENGTH, readable
from .declarations import Field, Input
from .seams import Cavitation, Rows, Setting

# The oil in a contact is about this much denser than at its inlet.
_USUAL_DENSITY = 1.2


@dataclass(frozen=True)
class OilLayer(Cavitation):
    """It carries the fill, the share of the gap that oil fills; 1 marks a pressurized node."""

    thickness: float
    """In H."""

    noun = "an oil layer"
    unknown = "fill"
    inputs = (
        Input("oil_layer", LENGTH, 'at the inlet, in m, or "flooded"; conserves mass', "flooded"),
    )
    fields = (Field("film_fraction", carried=unknown),)

    @classmethod
    def checked(cls, given: Mapping[str, object]) -> dict[str, Any]:
        if (layer := given.get("oil_layer")) is None:
            return {}
        return {"oil_layer": checks.positive_or_infinite("oil_layer", layer)}

    @classmethod
    def wanted(cls, setting: Setting) -> Self | None:
        if (layer := setting.arguments.get("oil_layer")) is None:
            return None
        if setting.operation is not None and layer < math.inf:
            usual("oil_layer", layer, "oil layer")
        return cls(layer / setting.units.film)

    def prepared(self, state: State) -> dict[str, Floats]:
        fill = np.minimum(self.oil_share(state), _core.NEARLY_FULL)
        return {self.unknown: np.where(state.P > 0, 1.0, fill)}

    def sampled(self, state: State, grid: Grid, H: Floats) -> dict[str, Floats]:
        """It is the oil's thickness that is smooth, where the gap grows fast."""
        fills = super().sampled(state, grid, H)
        if not fills or not state.grid.is_stretched:
            return fills
        oil = state.grid.sample(self.oil_share(state) * state.H, grid.columns, grid.rows)
        return {
            self.unknown: np.where(
                fills[self.unknown] < 1, np.minimum(oil / H, _core.NEARLY_FULL), 1.0
            )
        }

    def for_core(self, state: State, reynolds: _core.Reynolds) -> _core.Cavitation:
        return _core.oil_layer(reynolds, self.thickness / state.share, state.carried[self.unknown])

    @property
    def thickest_film(self) -> float:
        return self.thickness / _USUAL_DENSITY

    def oil_share(self, state: State) -> Floats | float:
        return state.carried.get(self.unknown, 1.0)

    def domain_error(self, state: State, estimate: float) -> float:
        """A domain that holds the whole meniscus cuts nothing off."""
        grid, beside_edge = state.grid, np.zeros(state.P.shape, bool)
        beside_edge[:, grid.slabs.indices(1, -2)] = True
        beside_edge[[] if grid.y is None else [-2] if grid.mirrored else [1, -2]] = True
        return estimate if grid.slabs.any(beside_edge & (state.P > 0)) else 0.0

    def results(self, state: State, operation: Operation | None) -> dict[str, Any]:
        # The edge has no equation, so it shows the oil of the nodes next to it.
        grid, oil = state.grid, self.oil_share(state) * state.H
        oil[:, 0], oil[:, -1] = oil[:, 1], oil[:, -2]
        if grid.y is not None:
            oil[-1], oil[0] = oil[-2], oil[0 if grid.mirrored else 1]
        return {"film_fraction": np.clip(oil / state.H, 0, 1)}

    def rows(self, operation: Operation) -> Rows:
        layer = self.thickness * operation.units.film
        supply = "flooded" if layer == math.inf else readable(layer, "m")
        yield "oil layer", f"{supply}; mass is conserved"

    def signature(self) -> tuple[float, ...]:
        return (self.thickness,)

    def rescaled(self, factor: float) -> Self:
        return replace(self, thickness=factor * self.thickness)
