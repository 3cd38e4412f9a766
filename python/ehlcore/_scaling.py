"""A contact in Hertz scaling, which is all that the solvers know of it."""

import math
from dataclasses import dataclass

from . import _core
from ._lubricant import DENSITY_PRESSURE, GREATEST_COMPRESSION, ROELANDS_PRESSURE


@dataclass(frozen=True, kw_only=True)
class Units:
    """What 1 stands for in X, P and H, in metres and pascals."""

    length: float
    pressure: float
    film: float


@dataclass(frozen=True, kw_only=True)
class ScaledContact:
    is_line: bool
    M: float
    L: float
    hertz_pressure: float
    """In Pa: the fluid laws have pressures of their own, so M and L do not fix the problem."""
    z: float
    compressible: bool

    @property
    def load(self) -> float:
        return math.pi / 2 if self.is_line else 2 * math.pi / 3

    @property
    def speed(self) -> float:
        """The λ of ε = ρH³/(ηλ)."""
        if self.is_line:
            return 3 * math.pi**2 / (8 * self.M**2)
        return math.cbrt(128 * math.pi**3 / (3 * self.M**4))

    def fluid(self) -> _core.Fluid:
        # With L = 0 a contact in Moes parameters has no pressure scale, and nothing depends on it.
        pressure = self.hertz_pressure or 1.0
        compresses = self.compressible and self.hertz_pressure > 0
        return _core.Fluid(
            speed=self.speed,
            alpha=scaled_alpha(self.is_line, self.M, self.L),
            p0=ROELANDS_PRESSURE / pressure,
            z=self.z,
            compression=GREATEST_COMPRESSION if compresses else 0.0,
            density_pressure=DENSITY_PRESSURE / pressure,
        )

    def estimated_film(self) -> float:
        """The central H, roughly: a blend of the rigid, elastic and piezoviscous asymptotes."""
        M, L = self.M, self.L
        if self.is_line:
            isoviscous = math.hypot(3 / M, 2.62 * M**-0.2)
            rigid, elastic = 1.29 * L ** (2 / 3), 1.31 * M**-0.125 * L**0.75
            to_hertz = math.pi / (8 * M)
        else:
            isoviscous = math.hypot(41.4 / M**2, 2.42 * M ** (-2 / 15))
            rigid, elastic = 1.91 * L ** (2 / 3), 1.25 * M ** (-1 / 12) * L**0.75
            to_hertz = (1.5 * M) ** (-2 / 3)
        return math.hypot(isoviscous, min(rigid, elastic)) * to_hertz


def scaled_alpha(is_line: bool, M: float, L: float) -> float:
    """α times the Hertz pressure."""
    return L * math.sqrt(M / (2 * math.pi)) if is_line else L * math.cbrt(1.5 * M) / math.pi
