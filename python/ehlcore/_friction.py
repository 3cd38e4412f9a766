"""The shear stress in the film, and the friction and the power loss that follow from it."""

from typing import NamedTuple

import numpy as np

from . import _core
from ._checks import Floats
from ._discrete import State
from ._hertz import Ellipse
from ._operation import Operation
from ._scaling import Moment, ScaledContact


class Friction(NamedTuple):
    """In SI units; for a line contact the power is per length."""

    shear_stress: Floats
    coefficient: float
    power_loss: float


def friction_of(
    contact: ScaledContact, operation: Operation, moment: Moment, state: State
) -> Friction:
    """Only the pressurized film counts. Across ranks it is collective."""
    grid, units, thinning = state.grid, operation.units, contact.thinning
    stress, flow_work = _core.shear(
        grid.for_core(contact.ellipse or Ellipse()),
        contact.fluid(),
        thinning.for_core(moment.sliding),
        state.P,
        state.H,
        1,
    )
    stress *= (state.P > 0) * (operation.stress_unit / thinning.stress_scale)
    oil = operation.lubricant.rheology
    if oil is not None and oil._has_limit:
        limit = (oil.limiting_stress or 0) + (oil.limiting_slope or 0) * units.pressure * state.P
        stress = np.clip(stress, -limit, limit)
    area = units.length * (1 if contact.is_line else units.width)
    force = area * grid.integral(stress)
    power = force * moment.sliding + area * operation.stress_unit * grid.integral(flow_work)
    return Friction(
        grid.unfolded(stress),
        abs(force) / (operation.load * moment.load),
        power * abs(operation.mean_speed),
    )
