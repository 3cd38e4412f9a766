"""The lubricant: how its viscosity and density rise with pressure."""

import math
from dataclasses import dataclass, field

from .._support import checks
from .._support.naming import public
from . import data_sheet
from .fluid_table import FluidTable, PressureLaw, tabulate
from .plausibility import usual
from .rheology import Rheology

ROELANDS_PRESSURE = 1.98e8
"""p0 of Roelands' law, in Pa."""
ROELANDS_VISCOSITY = 6.31e-5
"""The viscosity that Roelands' law extrapolates to at -p0, in Pa s."""
DENSITY_PRESSURE = 0.59e9
GREATEST_COMPRESSION = 0.34
"""Dowson and Higginson: density = 1 + GREATEST_COMPRESSION p / (DENSITY_PRESSURE + p)."""


@public
@dataclass(frozen=True, kw_only=True)
class Lubricant:
    """An oil that follows Roelands' viscosity law, in SI units.

    viscosity: dynamic, at ambient pressure and the working temperature, in Pa s.
    alpha: the pressure-viscosity coefficient, in 1/Pa; 0 is a constant viscosity.
    z: Roelands' index; 1 is Barus' law. None takes it from `viscosity` and `alpha`, or is 1
        for a fluid too thin for that.
    compressible: whether the density follows Dowson and Higginson's law, or is constant.
    rheology: its shear thinning and its limiting shear stress. None is a Newtonian oil.
    """

    viscosity: float
    alpha: float
    z: float | None = None
    compressible: bool = True
    rheology: Rheology | None = None
    _origin: str = field(default="", init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        checks.set_fields(
            self,
            viscosity=usual("viscosity", checks.positive("viscosity", self.viscosity), "viscosity"),
            alpha=usual("alpha", self.alpha, "alpha"),
            z=None if self.z is None else checks.positive("z", self.z),
            compressible=checks.flag("compressible", self.compressible),
        )
        if not isinstance(self.rheology, Rheology | None):
            raise TypeError(f"rheology must be an ehlcore.Rheology or None, not {self.rheology!r}")
        roelands_index(self)

    @staticmethod
    def from_data_sheet(
        *,
        viscosity_40: float,
        viscosity_100: float,
        density: float,
        temperature: float,
        alpha: float | None = None,
        z: float | None = None,
        compressible: bool = True,
        thermal_expansion: float = 7e-4,
        rheology: Rheology | None = None,
    ) -> "Lubricant":
        """The oil at its working temperature, by ASTM D341.

        viscosity_40, viscosity_100: kinematic, at 40 and 100 °C, in m²/s (1 cSt is 1e-6).
        density: at 15 °C, in kg/m³.
        temperature: of the oil at the inlet, in kelvin.
        alpha: at that temperature. None follows from `z`, or else from Roelands' correlation,
            which is made for mineral oils.
        thermal_expansion: by volume, in 1/K; 0 keeps `density` at every temperature.
        """
        cold = usual("viscosity_40", viscosity_40, "kinematic viscosity")
        hot = usual("viscosity_100", viscosity_100, "kinematic viscosity")
        if hot >= cold:
            raise ValueError(
                f"viscosity_100 must be below viscosity_40 = {cold:g}, not {hot:g}: "
                "are they swapped?"
            )
        density = usual("density", density, "density")
        temperature = usual("temperature", temperature, "temperature")
        expansion = checks.within("thermal_expansion", thermal_expansion, 0, 3e-3)
        viscosity = data_sheet.kinematic_viscosity(cold, hot, temperature)
        viscosity *= data_sheet.density_at(temperature, density, expansion)
        origin = (
            f"at {temperature - data_sheet.CELSIUS_ZERO:.4g} C, by {data_sheet.interpolation(hot)}"
        )
        if alpha is None and z is None and cold < 1e-6 and 950 < density < 1050:
            alpha, origin = 0.0, origin + "; alpha taken as 0, as for water"
        if alpha is None:
            if z is None:
                z = data_sheet.estimated_roelands_index(cold, hot, density, expansion)
                origin += "; alpha estimated as for a mineral oil"
                if not 0.2 < z < 1.2:
                    raise ValueError(
                        "alpha cannot be estimated, since this fluid is too unlike a mineral "
                        "oil: give it"
                    )
            alpha = checks.positive("z", z) * _roelands_range(viscosity) / ROELANDS_PRESSURE
        oil = Lubricant(
            viscosity=viscosity, alpha=alpha, z=z, compressible=compressible, rheology=rheology
        )
        return with_origin(oil, origin)

    @staticmethod
    def from_functions(
        *,
        viscosity: PressureLaw,
        density: PressureLaw | None = None,
        rheology: Rheology | None = None,
    ) -> "Lubricant":
        """An oil with your own laws, which take one pressure above ambient, in Pa.

        viscosity: returns Pa s.
        density: returns any unit, since only its ratios matter. None is a constant density.

        They are sampled at once, up to 60 GPa or to where one fails or starts to fall. A solution
        whose pressure goes beyond that gives an `AccuracyWarning`.
        """
        ambient, table = tabulate(viscosity, density)
        return TabulatedLubricant(
            viscosity=ambient,
            alpha=table.alpha,
            compressible=density is not None,
            rheology=rheology,
            table=table,
        )


@dataclass(frozen=True, kw_only=True)
class TabulatedLubricant(Lubricant):
    """`alpha` and `compressible` only describe its table."""

    table: FluidTable = field(repr=False)


def origin_of(oil: Lubricant) -> str:
    """How its values were found, if they were not given."""
    return oil._origin  # noqa: SLF001


def with_origin(oil: Lubricant, origin: str) -> Lubricant:
    checks.set_fields(oil, _origin=origin)
    return oil


def roelands_index(oil: Lubricant) -> float:
    if oil.z is not None:
        return oil.z
    if oil.alpha == 0 or oil.viscosity <= ROELANDS_VISCOSITY or isinstance(oil, TabulatedLubricant):
        return 1.0
    return oil.alpha * ROELANDS_PRESSURE / _roelands_range(oil.viscosity)


def _roelands_range(viscosity: float) -> float:
    if viscosity <= ROELANDS_VISCOSITY:
        raise ValueError(
            f"viscosity must exceed {ROELANDS_VISCOSITY:g} Pa s for Roelands' relation to link "
            f"alpha and z, not {viscosity:g}; give alpha"
        )
    return math.log(viscosity / ROELANDS_VISCOSITY)
