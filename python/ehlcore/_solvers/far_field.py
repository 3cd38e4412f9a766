"""Grids whose cells grow with the distance from the contact, and what their edges cut off."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._contact.domain import Surroundings
from .._contact.scaling import ScaledContact, scaled_alpha
from .._numerics.axis import Axis, FarField
from .._numerics.grid import Grid
from .._physics.state import State

# The gap in films at the core's inlet, outlet and sides.
CORE_GAPS = (4.0, 1.0, 1.0)
# Past these, a point contact's flows would not fit in single precision.
_LARGEST_GAP, _LARGEST_FLOW = 3e7, 1e30
# Downstream there is pressure only far out to the sides, and little of it.
_OUTLET_GAP_SHARE = 1e-3
_GAP_FOR_A_SUPPLY = 100


def far_gap(contact: ScaledContact, surroundings: Surroundings, starvation: float) -> float:
    """In films, at the edge of a far field that costs no more than `starvation`."""
    gap = surroundings.flooding_gap(starvation)
    # Beyond the meniscus of a limited supply there is no pressure, and the gap is all but empty.
    supply = contact.effects.cavitation.thickest_film / surroundings.film
    if not contact.is_line or supply <= 1:  # oil cannot pass round a line, so a surplus floods it
        gap = min(gap, _GAP_FOR_A_SUPPLY * supply**2)
    if contact.is_line:
        return gap
    widest = math.cbrt(_LARGEST_FLOW * contact.speed) / surroundings.film
    return min(gap, _LARGEST_GAP, max(widest, 4e3))


def far_domain(contact: ScaledContact, surroundings: Surroundings, gap: float) -> list[float]:
    side = min(surroundings.reach(1, gap), contact.effects.gap.half_length)
    outlet = surroundings.reach(0, max(_OUTLET_GAP_SHARE * gap, 4))
    return [-surroundings.reach(0, gap), outlet, -side, side][: 2 if contact.is_line else 4]


def growth_lengths(surroundings: Surroundings, gap: float) -> tuple[float, float]:
    """Cells grow more slowly across if the far field matters, which a large `gap` shows."""
    lightness = min(max(math.log10(gap / 1e4) / 2, 0), 1)
    along, across = (surroundings.reach(axis, CORE_GAPS[0]) - 1 for axis in (0, 1))
    return 0.7 * along, (0.35 + 0.35 * lightness) * across


def core_domain(
    surroundings: Surroundings, window: Sequence[float], wider: float = 1.0
) -> list[float]:
    """Within `window`. `wider` is a factor on the gaps at its edges."""
    inlet, outlet, side = (
        surroundings.reach(axis, wider * gap)
        for axis, gap in zip((0, 0, 1), CORE_GAPS, strict=True)
    )
    return [
        max(edge, own) if edge < 0 else min(edge, own)
        for edge, own in zip(window, (-inlet, outlet, -side, side), strict=False)
    ]


def with_far_field(
    core: Grid, growths: Sequence[float], reach: Sequence[float], window: Sequence[float]
) -> Grid:
    def far_axis(k: int, axis: Axis) -> Axis:
        low, high = window[2 * k], window[2 * k + 1]
        ends = min(reach[2 * k], low), max(reach[2 * k + 1], high)
        return replace(axis, far=FarField(growths[k], ends, (low, high)))

    return replace(core, x=far_axis(0, core.x), y=core.y and far_axis(1, core.y))


def tail_error(contact: ScaledContact, state: State) -> float:
    """The share of the films that the far field's edge cuts off, from the pressure just within it.

    The load that is borne beyond a gap falls at least as the root of that gap, and the pressure on
    the centre line at least as its power 1.25. A rigid ball's film goes as the load to the power
    -2, and a flattened one's hardly depends on it.
    """
    grid, P, H, slabs = state.grid, state.P, state.H, state.grid.slabs
    x, y = grid.all_columns, grid.rows
    centre = int(np.abs(y).argmin())
    central_P, central_H = slabs.gathered(P[centre]), slabs.gathered(H[centre])
    edge = float(central_H[0])
    load = P * slabs.held_part(np.gradient(x))
    if grid.y is not None:
        load *= np.gradient(y)[:, None]
        if y[-1] < contact.effects.gap.half_length:
            edge = min(edge, slabs.least(H[-1]))
    total = slabs.total(load)
    outer = slabs.total(load * (edge / 16 < H)) / total
    rigidity = slabs.total(load * (np.hypot(grid.columns, y[:, None]) > 1)) / total
    inlet = slice(int(np.searchsorted(x, 0)))
    rise = float(np.interp(-central_H[0] / 4, -central_H[inlet], central_P[inlet]))
    stiffening = max(scaled_alpha(contact.ellipse, contact.M, contact.L), 1 / slabs.most(P))
    return (0.1 + rigidity**3) * outer + stiffening * rise / 4
