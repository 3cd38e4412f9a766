"""The shear stress in the film, and the friction and the power loss that follow from it."""

from typing import NamedTuple

from .. import _core
from .._contact.scaling import ScaledContact
from .._physics.operation import Operation
from .._physics.rheology import limited
from .._physics.state import Moment, State
from .._support.checks import Floats


class Friction(NamedTuple):
    """In SI units; for a line contact the power is per length."""

    shear_stress: Floats
    coefficient: float
    power_loss: float


def friction_at(
    contact: ScaledContact, operation: Operation, moment: Moment, state: State
) -> Friction:
    """Of the oil, only the pressurized film counts. Across ranks it is collective."""
    grid, units = state.grid, operation.units
    conditions = _core.Conditions(abs(moment.speed), moment.sliding, 0)
    touch = contact.effects.solid.touch(state.H)
    stress, flow_work = _core.shear(
        grid.for_core(contact.aspect),
        contact.fluid(),
        conditions if touch is None else touch.added_to(conditions),
        contact.effects.film.for_core(state),
        state.P,
        state.H,
        1,
    )
    stress *= (state.P > 0) * operation.stress_unit
    stress = limited(stress, units.pressure * state.P, operation.lubricant.rheology)
    if touch is not None and touch.dry is not None:
        stress *= 1 - touch.dry
    if touch is not None:
        stress += operation.stress_unit * grid.without_edge(touch.stress(state.P, moment.sliding))
    area = units.length * (1 if contact.is_line else units.width)
    force = area * grid.integral(stress)
    power = force * moment.sliding + area * operation.stress_unit * grid.integral(flow_work)
    return Friction(
        grid.unfolded(stress),
        abs(force) / (operation.load * moment.load),
        power * abs(operation.mean_speed),
    )
