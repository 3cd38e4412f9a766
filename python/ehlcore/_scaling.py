"""A contact in Hertz scaling, which is all that the solvers know of it."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from . import _core
from ._fits import moes_line_film, moes_point_film
from ._fluid_table import FluidTable
from ._hertz import Ellipse
from ._lubricant import DENSITY_PRESSURE, GREATEST_COMPRESSION, ROELANDS_PRESSURE
from ._surfaces import Surfaces, Travel

_SHEAR_LAWS = ("newtonian", "eyring", "carreau")
# The oil in a contact is about this much denser than at its inlet.
_USUAL_DENSITY = 1.2


class Thinning(NamedTuple):
    law: str = "newtonian"
    carreau_index: float = 1.0
    stress_scale: float = 1.0
    """p_h a/Rx, over the law's own stress."""

    def for_core(self, sliding: float, share: float = 1.0) -> _core.Rheology:
        law = _SHEAR_LAWS.index(self.law) if share > 0 else 0
        return _core.Rheology(law, self.carreau_index, share * self.stress_scale, sliding)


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
        speed = self.direction * abs(self.speed) ** share
        return self._replace(load=self.load**share, speed=speed, radius=self.radius**share)


@dataclass(frozen=True, kw_only=True)
class ScaledContact:
    ellipse: Ellipse | None
    """None for a line."""
    M: float
    L: float
    hertz_pressure: float
    """In Pa: the fluid laws have pressures of their own, so M and L do not fix the problem."""
    z: float
    compressible: bool
    table: FluidTable | None = None
    slide_roll: float = 0.0
    surfaces: Surfaces | None = None
    oil_layer: float | None = None
    """In H. If there is one, cavitation conserves mass."""
    thinning: Thinning = field(default_factory=Thinning)
    molecule: float | None = None
    """The H of a nanometre, if the contact has a size."""

    @property
    def is_plain(self) -> bool:
        """Whether it is smooth, flooded and Newtonian."""
        return self.surfaces is None and self.oil_layer is None and self.thinning.law == "newtonian"

    @property
    def is_symmetric(self) -> bool:
        return self.surfaces is None or self.surfaces.is_symmetric

    @property
    def half_length(self) -> float:
        """The Y at which a roller ends."""
        return math.inf if self.surfaces is None else self.surfaces.half_length

    def finest_detail(
        self, domain: tuple[float, ...], travel: Travel = (0, 0)
    ) -> tuple[float, float]:
        """The profiles' shortest lengths in X and in Y."""
        if self.surfaces is None:
            return math.inf, math.inf
        first, second = self.surfaces.extents(domain, travel)
        return min(first.along, second.along), min(first.across, second.across)

    @property
    def own_moment(self) -> Moment:
        return Moment(sliding=self.slide_roll)

    @property
    def is_line(self) -> bool:
        return self.ellipse is None

    @property
    def load(self) -> float:
        """The integral of P, with y in units of a, as in the core."""
        return math.pi / 2 if self.ellipse is None else 2 * math.pi / 3 * self.ellipse.aspect

    @property
    def speed(self) -> float:
        """The λ of ε = ρH³/(ηλ)."""
        if self.ellipse is None:
            return 3 * math.pi**2 / (8 * self.M**2)
        of_a_ball = math.cbrt(128 * math.pi**3 / (3 * self.M**4))
        return of_a_ball / (self.ellipse.size**3 * self.ellipse.pressure)

    def fluid(self) -> _core.Fluid:
        if self.table is not None:
            return self.table.for_core(self.speed, self.hertz_pressure)
        # With L = 0 a contact in Moes parameters has no pressure scale, and nothing depends on it.
        pressure = self.hertz_pressure or 1.0
        compresses = self.compressible and self.hertz_pressure > 0
        return _core.Fluid(
            speed=self.speed,
            alpha=scaled_alpha(self.ellipse, self.M, self.L),
            p0=ROELANDS_PRESSURE / pressure,
            z=self.z,
            compression=GREATEST_COMPRESSION if compresses else 0.0,
            density_pressure=DENSITY_PRESSURE / pressure,
        )

    def estimated_film(self) -> float:
        """The central H, roughly."""
        return min(self.flooded_film(), (self.oil_layer or math.inf) / _USUAL_DENSITY)

    def vanishing_film(self) -> float:
        """Below this H, the surfaces count as touching."""
        film = self.estimated_film()
        return 0.01 * film if self.molecule is None else min(self.molecule, 0.05 * film)

    def flooded_film(self) -> float:
        if self.ellipse is None:
            return moes_line_film(self.M, self.L) * math.pi / (8 * self.M)
        film = moes_point_film(self.M, self.L, self.ellipse.ry_over_rx)
        return film / (math.cbrt(1.5 * self.M) * self.ellipse.size) ** 2


def scaled_alpha(ellipse: Ellipse | None, M: float, L: float) -> float:
    """α times the Hertz pressure."""
    if ellipse is None:
        return L * math.sqrt(M / (2 * math.pi))
    return L * math.cbrt(1.5 * M) / math.pi * ellipse.pressure
