"""The effect that `mixed=` asks for if all of the roughness is in the profiles."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from ..._physics.operation import Operation
from ..._support.checks import Floats
from ..._support.units import readable
from ..seams import Rows, Setting, Touch
from .touching import Touching

# Of the film, in m: below the first a spot is dry, and above the second it is oily.
DRY, OILY = 2e-9, 1e-8
_ONE_MOLECULE = 5e-10


@dataclass(frozen=True, eq=False)
class DrySpots(Touching):
    """Oil that is trapped in a spot cannot leave it, so the film needs no other support. Where it
    is only a few molecules thick, its pressure is the solids', and it slides as they do."""

    @classmethod
    def wanted(cls, setting: Setting) -> Self | None:
        if (asked := cls.asked_of(setting)) is None or asked[1].roughness:
            return None
        if "profiles" not in setting.arguments:
            raise ValueError(
                "mixed lubrication needs a roughness above zero, or a profile: give the contact or "
                "its bodies one"
            )
        return cls(*asked, OILY / setting.units.film, has_profile=True)

    @property
    def slight_film(self) -> float:
        return self.reach / 2

    @property
    def least_film(self) -> float:
        return self.reach * _ONE_MOLECULE / OILY

    def touch(self, H: Floats, threads: int = 1) -> Touch:
        way = np.clip((OILY - H * (OILY / self.reach)) / (OILY - DRY), 0, 1)
        none = np.zeros_like(H)
        return Touch(none, none, H, none + 1, self.friction, dry=way * way * (3 - 2 * way))

    def rows(self, operation: Operation) -> Rows:
        films = f"{readable(OILY, 'm')} to {readable(DRY, 'm')}"
        yield "dry spots", f"from a film of {films}; friction {self.asperities.friction:.3g}"
        yield from super().rows(operation)
