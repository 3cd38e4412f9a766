"""Line and point contacts: from reduced SI values, from two bodies, or from Moes parameters."""

import math
from typing import Any, NamedTuple, Self

from . import _checks
from ._bodies import Body, Pair, checked_roughness
from ._hertz import Ellipse, hertz_ellipse
from ._lubricant import Lubricant, TabulatedLubricant, roelands_index
from ._operation import Operation
from ._plausibility import check_hertz_contact, doubt_soft_bodies, usual
from ._scaling import ScaledContact, scaled_alpha

# Far outside any real contact, and inside the range where no group overflows.
_SMALLEST_M, _LARGEST_M, _LARGEST_L = 1e-3, 1e7, 1e3
_NARROWEST, _WIDEST = 0.1, 150


class Recipe(NamedTuple):
    """The call that makes a contact again."""

    constructor: str
    """A class method's name, or empty for the class itself."""
    arguments: dict[str, Any]


class Contact:
    """What `LineContact` and `PointContact` share."""

    _scaled: ScaledContact
    _operation: Operation | None = None
    _recipe: Recipe

    @classmethod
    def _from_moes(
        cls, ellipse: Ellipse | None, M: float, L: float, alpha: float, z: float, compressible: bool
    ) -> Self:
        M = _checks.within("M", _checks.positive("M", M), _SMALLEST_M, _LARGEST_M)
        L = _checks.within("L", L, 0, _LARGEST_L)
        alpha = usual("alpha", _checks.positive("alpha", alpha) if L > 0 else alpha, "alpha")
        z, compressible = _checks.positive("z", z), _checks.flag("compressible", compressible)
        contact = cls.__new__(cls)
        contact._scaled = ScaledContact(
            ellipse=ellipse,
            M=M,
            L=L,
            hertz_pressure=scaled_alpha(ellipse, M, L) / alpha if L > 0 else 0.0,
            z=z,
            compressible=compressible,
        )
        shape = {} if ellipse is None else {"ry_over_rx": ellipse.ry_over_rx}
        contact._recipe = Recipe(
            "from_moes",
            {"M": M, "L": L, "alpha": alpha, "z": z, "compressible": compressible, **shape},
        )
        return contact

    @classmethod
    def _from_pair(
        cls, pair: Pair, ellipse: Ellipse | None, lubricant: Lubricant, **load: float
    ) -> Self:
        contact = cls.__new__(cls)
        load = _checked_positive(**load)
        contact._recipe = Recipe("from_bodies", {**vars(pair), **load, "lubricant": lubricant})
        operation = Operation(
            ellipse=ellipse,
            load=next(iter(load.values())),
            radius=pair.rx,
            reduced_modulus=pair.modulus,
            mean_speed=pair.mean_speed,
            lubricant=lubricant,
            roughness=pair.roughness,
        )
        contact._operate(operation, pair.smallest_radius)
        return contact

    def _from_reduced(
        self,
        ellipse: Ellipse | None,
        geometry: dict[str, float],
        modulus: float,
        speed: float,
        lubricant: Lubricant,
        roughness: float | None,
    ) -> None:
        """`geometry` starts with the load and Rx, under the names the user knows."""
        name = "reduced_modulus"
        shared: dict[str, Any] = {
            name: usual(name, _checks.positive(name, modulus), "modulus"),
            "mean_speed": usual("mean_speed", speed, "speed"),
            "lubricant": lubricant,
            "roughness": checked_roughness(roughness),
        }
        self._recipe = Recipe("", geometry | shared)
        load, radius, *_ = geometry.values()
        self._operate(Operation(ellipse=ellipse, load=load, radius=radius, **shared), radius)

    def _operate(self, operation: Operation, stated_radius: float) -> None:
        oil = operation.lubricant
        if not isinstance(oil, Lubricant):
            raise TypeError(f"lubricant must be an ehlcore.Lubricant, not {oil!r}")
        if operation.mean_speed == 0:
            raise ValueError(
                "the entrainment speed, mean_speed = (u1 + u2)/2, is zero, so no oil is drawn in "
                "and no steady film forms. Surfaces that move the same way have the same sign."
            )
        try:
            (M, L), units = operation.moes, operation.units
        except ArithmeticError:
            raise ValueError(f"check that every value of {self!r} is in SI units") from None
        check_hertz_contact(
            pressure=units.pressure,
            size=units.length,
            radius=operation.radius,
            stated_radius=stated_radius,
            modulus=operation.reduced_modulus,
        )
        if not (_SMALLEST_M <= M <= _LARGEST_M and L <= _LARGEST_L):
            raise ValueError(
                f"{self!r} has the Moes parameters M = {M:.3g} and L = {L:.3g}, but M must be from "
                f"{_SMALLEST_M:g} to {_LARGEST_M:g} and L at most {_LARGEST_L:g}; check that every "
                "value is in SI units"
            )
        doubt_soft_bodies(operation.reduced_modulus, oil.alpha)
        self._operation = operation
        self._scaled = ScaledContact(
            ellipse=operation.ellipse,
            M=M,
            L=L,
            hertz_pressure=units.pressure,
            z=roelands_index(oil),
            compressible=oil.compressible,
            table=oil.table if isinstance(oil, TabulatedLubricant) else None,
        )

    @property
    def M(self) -> float:
        """Moes' load parameter; for an ellipse, that of a ball of radius Rx."""
        return self._scaled.M

    @property
    def L(self) -> float:
        """Moes' lubricant parameter."""
        return self._scaled.L

    @property
    def hertz_pressure(self) -> float | None:
        """The dry contact's peak, in Pa: the unit of P. None if made from Moes parameters."""
        return None if self._operation is None else self._scaled.hertz_pressure

    @property
    def semi_axes(self) -> tuple[float, ...] | None:
        """The dry contact's (a,) or (a, b), in m: the units of X and Y. None as above."""
        if self._operation is None:
            return None
        units = self._operation.units
        return (units.length,) if self._scaled.is_line else (units.length, units.width)

    def __repr__(self) -> str:
        constructor, arguments = self._recipe
        listed = (f"{name}={value!r}" for name, value in arguments.items() if value is not None)
        return f"{type(self).__name__}{constructor and '.'}{constructor}({', '.join(listed)})"


class LineContact(Contact):
    """A cylinder on a plane, in SI units.

    load_per_length: in N/m.
    radius: the reduced radius, 1/R = 1/R1 + 1/R2.
    reduced_modulus: E' = 2 / ((1 - ν1²)/E1 + (1 - ν2²)/E2), twice the contact modulus E*.
    mean_speed: the mean of the two surface speeds, (u1 + u2)/2. X points its way.
    roughness: the combined root mean square, √(Rq1² + Rq2²), for the Λ ratio.
    """

    def __init__(
        self,
        *,
        load_per_length: float,
        radius: float,
        reduced_modulus: float,
        mean_speed: float,
        lubricant: Lubricant,
        roughness: float | None = None,
    ) -> None:
        geometry = _checked_positive(load_per_length=load_per_length, radius=radius)
        self._from_reduced(None, geometry, reduced_modulus, mean_speed, lubricant, roughness)

    @classmethod
    def from_bodies(
        cls, first: Body, second: Body, *, load_per_length: float, lubricant: Lubricant
    ) -> Self:
        """The contact of two cylinders with parallel axes."""
        return cls._from_pair(Pair(first, second), None, lubricant, load_per_length=load_per_length)

    @classmethod
    def from_moes(
        cls,
        M: float,
        L: float,
        *,
        alpha: float = 1.7e-8,
        z: float = 0.68,
        compressible: bool = True,
    ) -> Self:
        """The contact with Moes' load parameter `M` and lubricant parameter `L`.

        `alpha` (1/Pa) sets the Hertz pressure, which the viscosity and density laws need. L = 0
        is a constant viscosity and density. The solution has no SI values.
        """
        return cls._from_moes(None, M, L, alpha, z, compressible)


class PointContact(Contact):
    """A ball or an ellipsoid on a plane, in SI units.

    load: in N.
    rx, ry: the reduced radii along and across the motion. `ry=None` is `rx`.
    reduced_modulus, mean_speed, roughness: as for `LineContact`.
    """

    def __init__(
        self,
        *,
        load: float,
        rx: float,
        ry: float | None = None,
        reduced_modulus: float,
        mean_speed: float,
        lubricant: Lubricant,
        roughness: float | None = None,
    ) -> None:
        geometry = _checked_positive(load=load, rx=rx, ry=rx if ry is None else ry)
        ellipse = _ellipse(geometry["ry"] / geometry["rx"])
        self._from_reduced(ellipse, geometry, reduced_modulus, mean_speed, lubricant, roughness)

    @classmethod
    def from_bodies(cls, first: Body, second: Body, *, load: float, lubricant: Lubricant) -> Self:
        """The contact of two bodies whose principal curvatures lie along and across the motion."""
        pair = Pair(first, second)
        rx = pair.rx
        return cls._from_pair(pair, _ellipse(pair.ry / rx), lubricant, load=load)

    @classmethod
    def from_moes(
        cls,
        M: float,
        L: float,
        *,
        alpha: float = 1.7e-8,
        z: float = 0.68,
        compressible: bool = True,
        ry_over_rx: float = 1.0,
    ) -> Self:
        """As `LineContact.from_moes`. For an ellipse, `M` is that of a ball of radius Rx."""
        ellipse = _ellipse(_checks.positive("ry_over_rx", ry_over_rx))
        return cls._from_moes(ellipse, M, L, alpha, z, compressible)


def _checked_positive(**values: float) -> dict[str, float]:
    for name, value in values.items():
        if name.startswith("load") and _checks.real(name, value) <= 0:
            raise ValueError(
                f"{name} must be positive, not {value:g}: it is what presses the bodies together"
            )
    return {name: _checks.positive(name, value) for name, value in values.items()}


def _ellipse(ry_over_rx: float) -> Ellipse:
    if not _NARROWEST <= ry_over_rx <= _WIDEST:
        raise ValueError(
            f"Ry/Rx must be from {_NARROWEST:g} to {_WIDEST:g}, not {ry_over_rx:.4g}: is one "
            "radius in mm? A much wider contact is a line contact."
        )
    return hertz_ellipse(1.0 if math.isclose(ry_over_rx, 1, rel_tol=1e-12) else ry_over_rx)
