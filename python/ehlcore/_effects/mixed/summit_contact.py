"""The effect that `mixed=` asks for if there is a roughness. The film is then the mean gap."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from ... import _core
from ..._physics.operation import Operation
from ..._physics.surface.asperities import SUMMITS, measured_maps
from ..._support.checks import Floats
from ..._support.errors import Doubts
from ..._support.units import readable
from ..seams import Rows, Setting, Snapshot, Touch
from .flow_factors import mean_gap
from .table import FIRST, STEP, law_table
from .touching import Touching

# Of the hardness. Beyond it the spots of contact merge, and the summits no longer act apart.
_MOST_PRESSURE = 0.5
_ALIKE = 0.3


@dataclass(frozen=True, eq=False)
class SummitContact(Touching):
    """Its `reach` is the roughness."""

    @classmethod
    def wanted(cls, setting: Setting) -> Self | None:
        if (asked := cls.asked_of(setting)) is None or not (roughness := asked[1].roughness):
            return None
        return cls(*asked, roughness / setting.units.film, "profiles" in setting.arguments)

    @property
    def slight_film(self) -> float:
        return 0.01 * self.reach * self.has_profile

    @cached_property
    def _knots(self) -> Floats:
        """In Hertz scaling."""
        operation = self.operation
        modulus = operation.surface_modulus
        knots = law_table(replace(self.asperities, friction=0), operation.hardness / modulus).copy()
        first, second = (((body and body.roughness) or 0) ** 2 for body in operation.bodies)
        knots[:, 0] *= self.reach
        knots[:, 1, 0] += math.log(modulus / operation.units.pressure)
        knots[:, 4] *= (first - second) / (first + second or 1)
        return knots

    def touch(self, H: Floats, threads: int = 1) -> Touch:
        laws = _core.asperity_fields(self._knots, FIRST + math.log(self.reach), STEP, H, threads)
        return Touch(laws[1, 0], laws[1, 1], laws[0, 0], 1 / laws[0, 1], self.friction, laws)

    def film_at(self, separation: Floats) -> Floats:
        return self.reach * mean_gap(separation / self.reach)

    def film_under(self, pressure: Floats) -> Floats:
        logs = FIRST + STEP * np.arange(len(self._knots))
        return self.reach * np.exp(np.interp(-np.log(pressure), -self._knots[:, 1, 0], logs))

    def doubts(self, recent: Sequence[Snapshot]) -> Doubts:
        yield from super().doubts(recent)
        least = np.array([[recent[-1].state.films[1]]])
        peak = self.touch(least).pressure.item() * self.operation.units.pressure
        hardness = self.operation.hardness
        if peak > _MOST_PRESSURE * hardness:
            yield (
                "summits",
                f"the asperities bear {readable(peak, 'Pa')}, which is {peak / hardness:.0%} "
                "of the hardness. Their spots of contact would merge, so the summits' law fails.",
            )
        for name, body in zip(("first", "second"), self.operation.bodies, strict=True):
            if body and body.roughness:
                shown = [float(one.heights.std()) for one in measured_maps(body.profile)]
                if any(abs(body.roughness - own) < _ALIKE * own for own in shown):
                    yield (
                        "twice",
                        f"the {name} body's roughness is about its measured profile's, so it may "
                        "be counted twice. Give only the Rq of what is too fine for that profile.",
                    )

    def rows(self, operation: Operation) -> Rows:
        own = self.asperities
        yield (
            "asperities",
            f"{own.summits}; friction {own.friction:.3g}, density {own.density:.3g}, "
            f"sharpness {own.sharpness:.3g}, lay {own.lay:.3g}",
        )
        yield from super().rows(operation)

    def signature(self) -> tuple[float, ...]:
        _, *statistics, summits = astuple(self.asperities)
        drift = float(self._knots[0, 4, 0])
        return *super().signature(), *statistics, SUMMITS.index(summits), drift
