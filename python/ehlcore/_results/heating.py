"""Rough estimates of the heating that the isothermal model leaves out."""

import math

from .._physics.operation import Operation
from .._physics.state import Moment
from .._support.errors import Doubts

# A mineral oil between steel bodies.
_VISCOSITY_FALL_PER_KELVIN = 0.04
_OIL_CONDUCTIVITY, _PRESSED_OIL_CONDUCTIVITY = 0.13, 0.2
_STEEL_CONDUCTIVITY, _STEEL_DIFFUSIVITY = 30.0, 8e-6
# In Pa s. Water, fuels and refrigerants are thinner, and the constants above are not theirs.
_THINNEST_OIL = 2e-3
_DOUBTFUL_FILM_LOSS, _DOUBTFUL_RISE = 0.15, 10.0


def inlet_heating(operation: Operation, moment: Moment) -> Doubts:
    if operation.lubricant.viscosity < _THINNEST_OIL:
        return
    speed = moment.speed * operation.mean_speed
    if (loss := _inlet_film_loss(operation.lubricant.viscosity, speed)) > _DOUBTFUL_FILM_LOSS:
        yield (
            "inlet heating",
            (
                f"shear heating in the inlet may make the film about {loss:.0%} thinner than this "
                "isothermal one."
            ),
        )


def sliding_heating(operation: Operation, moment: Moment, Hc: float, friction: float) -> Doubts:
    rise = _temperature_rise(operation, moment, Hc, friction)
    if rise > _DOUBTFUL_RISE and operation.lubricant.viscosity >= _THINNEST_OIL:
        amount = f"about {float(f'{rise:.2g}'):.0f} K" if rise < 300 else "hundreds of kelvin"
        advice = " A Newtonian oil also overstates it: give the lubricant a rheology."
        yield (
            "sliding heating",
            (
                f"shear heating from sliding would warm the film by {amount}, so this isothermal "
                "friction is too high." + advice * (operation.lubricant.rheology is None)
            ),
        )


def _inlet_film_loss(viscosity: float, speed: float) -> float:
    """Murch and Wilson's fit, for rolling."""
    loading = math.pow(_VISCOSITY_FALL_PER_KELVIN * viscosity * speed**2 / _OIL_CONDUCTIVITY, 0.62)
    return loading / (3.94 + loading)


def _temperature_rise(operation: Operation, moment: Moment, Hc: float, friction: float) -> float:
    """The surfaces' flash temperature, and the rise from them to the middle of the film."""
    units, speed = operation.units, abs(operation.mean_speed)
    is_line = operation.ellipse is None
    size = math.pow(moment.load * moment.radius, 1 / 2 if is_line else 1 / 3)
    a = size * units.length
    area = 2 * a if is_line else math.pi * a * size * units.width
    force = friction * operation.load * moment.load
    heat_flux = force * abs(moment.sliding) * speed / area
    conductance = 0.0
    for own_speed in (moment.speed + moment.sliding / 2, moment.speed - moment.sliding / 2):
        peclet = abs(own_speed) * speed * a / (2 * _STEEL_DIFFUSIVITY)
        conductance += _STEEL_CONDUCTIVITY * math.sqrt(math.pi * (1.273 + peclet)) / (2 * a)
    return heat_flux * (1 / conductance + Hc * units.film / (8 * _PRESSED_OIL_CONDUCTIVITY))
