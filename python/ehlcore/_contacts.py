"""Line and point contacts, from SI values or from Moes parameters."""

import math
from dataclasses import dataclass
from typing import ClassVar, Self

from . import _checks
from ._lubricant import Lubricant, roelands_index
from ._scaling import ScaledContact, Units, scaled_alpha

# Far outside any real contact, and inside the range where no group overflows.
_SMALLEST_M, _LARGEST_M, _LARGEST_L = 1e-3, 1e7, 1e3


@dataclass(frozen=True)
class _Operation:
    """A contact's values in SI units; `load` is per length for a line."""

    load: float
    radius: float
    reduced_modulus: float
    mean_speed: float
    lubricant: Lubricant

    def units(self, is_line: bool) -> Units:
        if is_line:
            length = math.sqrt(8 * self.load * self.radius / (math.pi * self.reduced_modulus))
            pressure = 2 * self.load / (math.pi * length)
        else:
            length = math.cbrt(1.5 * self.load * self.radius / self.reduced_modulus)
            pressure = 1.5 * self.load / (math.pi * length**2)
        return Units(length=length, pressure=pressure, film=length**2 / self.radius)

    def moes(self, is_line: bool) -> tuple[float, float]:
        stiffness = self.reduced_modulus * self.radius
        speed = 2 * self.lubricant.viscosity * self.mean_speed / stiffness
        load = self.load / (stiffness if is_line else stiffness * self.radius)
        return (
            load * speed ** (-0.5 if is_line else -0.75),
            self.lubricant.alpha * self.reduced_modulus * speed**0.25,
        )


class Contact:
    """What `LineContact` and `PointContact` share."""

    _is_line: ClassVar[bool]
    _scaled: ScaledContact
    _units: Units | None
    _arguments: str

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
        M = _checks.within("M", _checks.positive("M", M), _SMALLEST_M, _LARGEST_M)
        L = _checks.within("L", L, 0, _LARGEST_L)
        alpha = _checks.positive("alpha", alpha) if L > 0 else _checks.within("alpha", alpha, 0)
        contact = cls.__new__(cls)
        contact._scaled = scaled = ScaledContact(
            is_line=cls._is_line,
            M=M,
            L=L,
            hertz_pressure=scaled_alpha(cls._is_line, M, L) / alpha if L > 0 else 0.0,
            z=_checks.positive("z", z),
            compressible=_checks.flag("compressible", compressible),
        )
        contact._units = None
        contact._arguments = (
            f".from_moes(M={M!r}, L={L!r}, alpha={alpha!r}, z={scaled.z!r}, "
            f"compressible={scaled.compressible!r})"
        )
        return contact

    def _from_si(self, lubricant: Lubricant, **values: float) -> None:
        """`values` are those of `_Operation`, in order, under the names the user knows."""
        if not isinstance(lubricant, Lubricant):
            raise TypeError(f"lubricant must be an ehlcore.Lubricant, not {lubricant!r}")
        values = {name: _checks.positive(name, value) for name, value in values.items()}
        listed = ", ".join(f"{name}={value!r}" for name, value in values.items())
        self._arguments = f"({listed}, lubricant={lubricant!r})"
        load, radius, modulus, speed = values.values()
        operation = _Operation(load, radius, modulus, speed, lubricant)
        try:
            M, L = operation.moes(self._is_line)
            self._units = operation.units(self._is_line)
        except ArithmeticError:
            M = L = math.inf
        if not (_SMALLEST_M <= M <= _LARGEST_M and L <= _LARGEST_L and self._units):
            raise ValueError(
                f"{self!r} has the Moes parameters M = {M:.3g} and L = {L:.3g}, but M must be from "
                f"{_SMALLEST_M:g} to {_LARGEST_M:g} and L at most {_LARGEST_L:g}; check that every "
                "value is in SI units"
            )
        self._scaled = ScaledContact(
            is_line=self._is_line,
            M=M,
            L=L,
            hertz_pressure=self._units.pressure,
            z=roelands_index(lubricant),
            compressible=lubricant.compressible,
        )

    @property
    def M(self) -> float:
        """Moes' load parameter."""
        return self._scaled.M

    @property
    def L(self) -> float:
        """Moes' lubricant parameter."""
        return self._scaled.L

    def __repr__(self) -> str:
        return type(self).__name__ + self._arguments


class LineContact(Contact):
    """A cylinder on a plane, in SI units.

    load_per_length: in N/m.
    radius: the reduced radius, 1/R = 1/R1 + 1/R2.
    reduced_modulus: E' = 2 / ((1 - ν1²)/E1 + (1 - ν2²)/E2), twice the contact modulus E*.
    mean_speed: the mean of the two surface speeds, (u1 + u2)/2.
    """

    _is_line = True

    def __init__(
        self,
        *,
        load_per_length: float,
        radius: float,
        reduced_modulus: float,
        mean_speed: float,
        lubricant: Lubricant,
    ) -> None:
        self._from_si(
            lubricant,
            load_per_length=load_per_length,
            radius=radius,
            reduced_modulus=reduced_modulus,
            mean_speed=mean_speed,
        )


class PointContact(Contact):
    """A ball on a plane, in SI units.

    load: in N.
    rx, ry: the reduced radii along and across the motion. `ry` must be None or equal to `rx`.
    reduced_modulus: E' = 2 / ((1 - ν1²)/E1 + (1 - ν2²)/E2), twice the contact modulus E*.
    mean_speed: the mean of the two surface speeds, (u1 + u2)/2.
    """

    _is_line = False

    def __init__(
        self,
        *,
        load: float,
        rx: float,
        ry: float | None = None,
        reduced_modulus: float,
        mean_speed: float,
        lubricant: Lubricant,
    ) -> None:
        self._from_si(
            lubricant, load=load, rx=rx, reduced_modulus=reduced_modulus, mean_speed=mean_speed
        )
        if ry is not None and not math.isclose(_checks.positive("ry", ry), rx):
            raise ValueError(
                f"ry must be None or equal to rx = {rx:g}, not {ry:g}: "
                "this version solves circular contacts only"
            )
