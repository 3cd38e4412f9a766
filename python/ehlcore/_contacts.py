"""Line and point contacts: from reduced SI values, from two bodies, or from Moes parameters."""

import math
from dataclasses import replace
from typing import Any, NamedTuple, Self

from . import _checks
from ._bodies import Body, Pair, checked_roughness
from ._extras import Extras
from ._hertz import Ellipse, Units, hertz_ellipse
from ._lubricant import Lubricant, TabulatedLubricant, roelands_index
from ._operation import Operation
from ._plausibility import check_hertz_contact, doubt_soft_bodies, usual
from ._scaling import ScaledContact, scaled_alpha
from ._surfaces import Profiles, check_heights, crowns_of, roller_ellipse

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
        cls,
        ellipse: Ellipse | None,
        M: float,
        L: float,
        alpha: float,
        z: float,
        compressible: bool,
        extras: Extras,
    ) -> Self:
        M = _checks.within("M", _checks.positive("M", M), _SMALLEST_M, _LARGEST_M)
        L = _checks.within("L", L, 0, _LARGEST_L)
        alpha = usual("alpha", _checks.positive("alpha", alpha) if L > 0 else alpha, "alpha")
        z, compressible = _checks.positive("z", z), _checks.flag("compressible", compressible)
        contact = cls.__new__(cls)
        scaled = ScaledContact(
            ellipse=ellipse,
            M=M,
            L=L,
            hertz_pressure=scaled_alpha(ellipse, M, L) / alpha if L > 0 else 0.0,
            z=z,
            compressible=compressible,
        )
        if crowns_of(extras.profiles):
            raise ValueError("a roller of finite length needs a contact in SI units")
        contact._scaled = extras.applied_to(scaled, Units(1, 1, 1, 1))
        shape = {} if ellipse is None else {"ry_over_rx": ellipse.ry_over_rx}
        contact._recipe = Recipe(
            "from_moes",
            {"M": M, "L": L, "alpha": alpha, "z": z, "compressible": compressible, **shape}
            | extras.given(),
        )
        return contact

    @classmethod
    def _from_pair(
        cls, pair: Pair, ry: float | None, lubricant: Lubricant, oil_layer: object, **load: float
    ) -> Self:
        """`ry` is None for a line."""
        contact = cls.__new__(cls)
        load = _checked_positive(**load)
        extras = Extras.checked(pair.slide_roll, pair.profiles, oil_layer)
        arguments = {**vars(pair), **load, "lubricant": lubricant}
        contact._recipe = Recipe("from_bodies", arguments | extras.given("oil_layer"))
        operation = Operation(
            ellipse=None,
            load=next(iter(load.values())),
            radius=pair.rx,
            reduced_modulus=pair.modulus,
            mean_speed=pair.mean_speed,
            lubricant=lubricant,
            roughness=pair.roughness,
        )
        contact._operate(operation, ry, extras, pair.smallest_radius)
        return contact

    def _from_reduced(
        self,
        geometry: dict[str, float],
        modulus: float,
        speed: float,
        lubricant: Lubricant,
        roughness: float | None,
        extras: Extras,
    ) -> None:
        """`geometry` is the load, Rx and a point contact's Ry, under the names the user knows."""
        name = "reduced_modulus"
        shared: dict[str, Any] = {
            name: usual(name, _checks.positive(name, modulus), "modulus"),
            "mean_speed": usual("mean_speed", speed, "speed"),
            "lubricant": lubricant,
            "roughness": checked_roughness(roughness),
        }
        usual("slide_roll times mean_speed", extras.slide_roll * speed, "sliding speed")
        self._recipe = Recipe("", geometry | shared | extras.given())
        load, radius, *_ = geometry.values()
        operation = Operation(ellipse=None, load=load, radius=radius, **shared)
        self._operate(operation, geometry.get("ry"), extras, radius)

    def _operate(
        self, operation: Operation, ry: float | None, extras: Extras, stated_radius: float
    ) -> None:
        false_curvature = 0.0
        if ry is not None:
            ellipse, false_curvature = _ellipse_and_false_curvature(operation, ry, extras.profiles)
            operation = replace(operation, ellipse=ellipse)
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
        extras.check_are_in_metres()
        self._operation = operation
        scaled = ScaledContact(
            ellipse=operation.ellipse,
            M=M,
            L=L,
            hertz_pressure=units.pressure,
            z=roelands_index(oil),
            compressible=oil.compressible,
            table=oil.table if isinstance(oil, TabulatedLubricant) else None,
            thinning=operation.thinning,
            molecule=1e-9 / units.film,
        )
        self._scaled = extras.applied_to(scaled, units, false_curvature)
        check_heights(extras.profiles, units, operation.radius)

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
    slide_roll: (u1 - u2) over the mean speed; 2 if the second body is at rest.
    profiles: the first body's `Profile` and the second's; None is a smooth one.
    oil_layer: the thickness of the oil that both surfaces together bring to the inlet. With it,
        cavitation conserves mass; `math.inf` does that for a flooded inlet.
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
        slide_roll: float = 0.0,
        profiles: Profiles = (None, None),
        oil_layer: float | None = None,
    ) -> None:
        geometry = _checked_positive(load_per_length=load_per_length, radius=radius)
        extras = Extras.checked(slide_roll, profiles, oil_layer)
        self._from_reduced(geometry, reduced_modulus, mean_speed, lubricant, roughness, extras)

    @classmethod
    def from_bodies(
        cls,
        first: Body,
        second: Body,
        *,
        load_per_length: float,
        lubricant: Lubricant,
        oil_layer: float | None = None,
    ) -> Self:
        """The contact of two cylinders with parallel axes."""
        return cls._from_pair(
            Pair(first, second), None, lubricant, oil_layer, load_per_length=load_per_length
        )

    @classmethod
    def from_moes(
        cls,
        M: float,
        L: float,
        *,
        alpha: float = 1.7e-8,
        z: float = 0.68,
        compressible: bool = True,
        slide_roll: float = 0.0,
        profiles: Profiles = (None, None),
        oil_layer: float | None = None,
    ) -> Self:
        """The contact with Moes' load parameter `M` and lubricant parameter `L`.

        `alpha` (1/Pa) sets the Hertz pressure, which the viscosity and density laws need. L = 0
        is a constant viscosity and density. The solution has no SI values, and `profiles` and
        `oil_layer` are in Hertz scaling.
        """
        extras = Extras.checked(slide_roll, profiles, oil_layer)
        return cls._from_moes(None, M, L, alpha, z, compressible, extras)


class PointContact(Contact):
    """A ball or an ellipsoid on a plane, in SI units.

    load: in N.
    rx, ry: the reduced radii along and across the motion. `ry=None` is `rx`. With a
        `Profile.crowned_roller`, it may be `math.inf`.
    The others are as for `LineContact`.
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
        slide_roll: float = 0.0,
        profiles: Profiles = (None, None),
        oil_layer: float | None = None,
    ) -> None:
        geometry = _checked_positive(load=load, rx=rx)
        geometry["ry"] = _checks.positive_or_infinite("ry", rx if ry is None else ry)
        extras = Extras.checked(slide_roll, profiles, oil_layer)
        self._from_reduced(geometry, reduced_modulus, mean_speed, lubricant, roughness, extras)

    @classmethod
    def from_bodies(
        cls,
        first: Body,
        second: Body,
        *,
        load: float,
        lubricant: Lubricant,
        oil_layer: float | None = None,
    ) -> Self:
        """The contact of two bodies whose principal curvatures lie along and across the motion."""
        pair = Pair(first, second)
        _, ry = pair.rx, pair.ry  # a fault along the motion is told first
        return cls._from_pair(pair, ry, lubricant, oil_layer, load=load)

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
        slide_roll: float = 0.0,
        profiles: Profiles = (None, None),
        oil_layer: float | None = None,
    ) -> Self:
        """As `LineContact.from_moes`. For an ellipse, `M` is that of a ball of radius Rx."""
        ellipse = _ellipse(_checks.positive("ry_over_rx", ry_over_rx))
        extras = Extras.checked(slide_roll, profiles, oil_layer)
        return cls._from_moes(ellipse, M, L, alpha, z, compressible, extras)


def _checked_positive(**values: float) -> dict[str, float]:
    for name, value in values.items():
        if name.startswith("load") and _checks.real(name, value) <= 0:
            raise ValueError(
                f"{name} must be positive, not {value:g}: it is what presses the bodies together"
            )
    return {name: _checks.positive(name, value) for name, value in values.items()}


def _ellipse_and_false_curvature(
    operation: Operation, ry: float, profiles: Profiles
) -> tuple[Ellipse, float]:
    rx, crowns = operation.radius, crowns_of(profiles)
    if not crowns:
        return _ellipse(ry / rx), 0.0
    ellipse = roller_ellipse(crowns, rx, ry, replace(operation, ellipse=Ellipse()).units.length)
    return ellipse, ellipse.cross_curvature - ellipse.aspect**2 * rx / ry


def _ellipse(ry_over_rx: float) -> Ellipse:
    if not _NARROWEST <= ry_over_rx <= _WIDEST:
        raise ValueError(
            f"Ry/Rx must be from {_NARROWEST:g} to {_WIDEST:g}, not {ry_over_rx:.4g}: is one "
            "radius in mm? A much wider contact is a line contact, or a Profile.crowned_roller."
        )
    return hertz_ellipse(1.0 if math.isclose(ry_over_rx, 1, rel_tol=1e-12) else ry_over_rx)
