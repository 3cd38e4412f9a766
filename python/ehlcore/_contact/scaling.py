"""A contact in Hertz scaling, which is all that the solvers know of it."""

import math
from dataclasses import dataclass, field
from typing import Any

from .. import _core
from .._effects.combination import PLAIN, Effects
from .._effects.seams import Setting
from .._physics.fits import moes_line_film, moes_point_film
from .._physics.fluid_table import FluidTable
from .._physics.hertz import Ellipse
from .._physics.lubricant import DENSITY_PRESSURE, GREATEST_COMPRESSION, ROELANDS_PRESSURE
from .._physics.state import Moment

Asked = tuple[tuple[str, Any], ...]
"""The arguments of a solve that ask for effects, such as ("thermal", True)."""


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
    effects: Effects = PLAIN
    setting: Setting | None = field(default=None, compare=False, repr=False)
    """What they were made from."""
    asked: Asked = ()
    molecule: float | None = None
    """The H of a nanometre, if the contact has a size."""

    @property
    def own_moment(self) -> Moment:
        return Moment(sliding=self.slide_roll)

    @property
    def is_line(self) -> bool:
        return self.ellipse is None

    @property
    def aspect(self) -> float:
        """The unit of Y in that of X."""
        return 1.0 if self.ellipse is None else self.ellipse.aspect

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

    def effects_at(self, share: float) -> Effects:
        """On the way from a contact without any, at 0. A solid contact stays: it may be all that
        holds the surfaces apart."""
        if share > 0:
            return self.effects
        return Effects(self.effects.solid) if self.effects.has_solid else PLAIN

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
        oil = min(self.flooded_film(), self.effects.cavitation.thickest_film)
        return max(oil, self.effects.solid.usual_gap)

    def vanishing_film(self) -> float:
        """Below this H, the surfaces count as touching."""
        if gap := self.effects.solid.usual_gap:
            return 1e-8 * gap
        film = self.estimated_film()
        return 0.01 * film if self.molecule is None else min(self.molecule, 0.05 * film)

    def haste_for(self, film: float) -> float:
        """Roughly, the factor on the speed at which the smooth contact has this central H."""
        return math.pow(film / self.flooded_film(), 1.5)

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
