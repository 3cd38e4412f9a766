"""Cancels the errors in space and in time for whatever the oil carries along unchanged."""

import cmath

import numpy as np

from ..._support.checks import Floats, Mask

# In cells a step. Beyond one the correction is unstable, and near none it loses its digits.
_LEAST_TRAVEL, _MOST_TRAVEL = 1e-3, 1 + 1e-9
# In radians a cell. A wave this long is carried exactly, and so all others to fourth order.
_WAVENUMBER = 0.05


def carrying_correction(
    change: Floats, is_carried: Mask, travel: float, growth: float, kappa: float
) -> Floats | float:
    """What to add to the step's length times the time derivative of the mass.

    It is a second and a third upwind difference of `change`, the mass's change in the step before.
    So it leaves a steady solution alone, and conserves mass. `travel` is the number of cells that
    the oil crosses in this step, which is `growth` times as long as the last. At one cell a step,
    the whole scheme is exact along x = ut.
    """
    if not _LEAST_TRAVEL < travel <= _MOST_TRAVEL:
        return 0.0
    second, third = _weights(travel, growth, kappa)
    rise = np.diff(change)
    flux = np.zeros_like(change)
    flux[:, 2:] = (second + third) * rise[:, 1:] - third * rise[:, :-1]
    flux[:, 2:-1] *= is_carried[:, :-3] & is_carried[:, 3:]
    flux[:, -1] = 0
    return np.diff(flux, prepend=0)


def _weights(travel: float, growth: float, kappa: float) -> tuple[float, float]:
    next_node, last, before = (
        cmath.exp(1j * _WAVENUMBER * cells) for cells in (1, travel, travel * (1 + 1 / growth))
    )
    backward = 1 - 1 / next_node
    in_space = (
        travel * backward * (1 + ((1 - kappa) * backward + (1 + kappa) * (next_node - 1)) / 4)
    )
    in_time = (1 + 2 * growth + growth**2 * before) / (1 + growth) - (1 + growth) * last
    wanted = (in_space + in_time) / ((before - last) * backward**2)
    third = wanted.imag / backward.imag
    return wanted.real - third * backward.real, third
