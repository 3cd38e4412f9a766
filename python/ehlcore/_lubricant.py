"""The lubricant: how its viscosity and density rise with pressure."""

import math
from dataclasses import dataclass

from . import _checks

ROELANDS_PRESSURE = 1.98e8
"""p0 of Roelands' law, in Pa."""
ROELANDS_VISCOSITY = 6.31e-5
"""The viscosity that Roelands' law extrapolates to at -p0, in Pa s."""
DENSITY_PRESSURE = 0.59e9
GREATEST_COMPRESSION = 0.34
"""Dowson and Higginson: density = 1 + GREATEST_COMPRESSION p / (DENSITY_PRESSURE + p)."""


@dataclass(frozen=True, kw_only=True)
class Lubricant:
    """A Newtonian oil that follows Roelands' viscosity law, in SI units.

    viscosity: at ambient pressure, in Pa s.
    alpha: the pressure-viscosity coefficient, in 1/Pa; 0 is a constant viscosity.
    z: Roelands' index; 1 is Barus' law. None takes it from `viscosity` and `alpha`.
    compressible: whether the density follows Dowson and Higginson's law, or is constant.
    """

    viscosity: float
    alpha: float
    z: float | None = None
    compressible: bool = True

    def __post_init__(self) -> None:
        _checks.set_fields(
            self,
            viscosity=_checks.positive("viscosity", self.viscosity),
            alpha=_checks.within("alpha", self.alpha, 0),
            z=None if self.z is None else _checks.positive("z", self.z),
            compressible=_checks.flag("compressible", self.compressible),
        )
        roelands_index(self)


def roelands_index(oil: Lubricant) -> float:
    if oil.z is not None:
        return oil.z
    if oil.alpha == 0:
        return 1.0
    if oil.viscosity <= ROELANDS_VISCOSITY:
        raise ValueError(
            f"viscosity must exceed {ROELANDS_VISCOSITY:g} Pa s for Roelands' relation to give z, "
            f"not {oil.viscosity:g}; pass z"
        )
    return oil.alpha * ROELANDS_PRESSURE / math.log(oil.viscosity / ROELANDS_VISCOSITY)
