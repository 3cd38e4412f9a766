"""What follows from a solved temperature: friction, peaks, and where the heat goes."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._numerics.lobatto import lobatto
from ..._numerics.slabs import Slabs
from ..._physics.state import Findings, Moment, State, Watched
from ..._support.checks import Floats
from . import columns
from .materials import Materials

UNKNOWN = "rise"
"""The carried field: the temperature above the oil's at the inlet, in kelvin."""
# Errors in a smaller friction coefficient or rise are taken relative to these.
_SLIGHT_FRICTION, _SLIGHT_RISE = 1e-3, 20.0
NEEDLE = 0.05
"""The share by which a needle stands above the broad peak."""
_SPIKE_WIDTH = 0.1
# A lower peak at the outlet will not become the highest on a finer grid.
_RIVAL = 0.9
# The pressure's fall at the outlet begins where it has this share of its steepest slope.
_SHOULDER = 0.2
# Of the peak pressure. A row with less has no spike.
_BEARING_ROW = 0.25
_FINE_HEIGHTS = np.linspace(0, 1, 201)


class HeatFields(NamedTuple):
    """On the columns, in the order of the core's `HeatField`."""

    stress: Floats
    dissipation: Floats
    into_first: Floats
    into_second: Floats
    wetness: Floats
    density: Floats
    runaway: Floats


def findings_of(materials: Materials, state: State, moment: Moment, fields: HeatFields) -> Findings:
    """The state's grid is the solver's, on which the oil moves along x."""
    operation, grid, rise = materials.operation, state.grid, state.carried[UNKNOWN]
    units, areas, slabs = operation.units, columns.heated_areas(grid), grid.slabs
    unit = operation.stress_unit * units.length * (1 if grid.y is None else units.width)
    shares = unit / (operation.load * moment.load) * areas
    friction = abs(slabs.total(shares * fields.stress))
    # Behind the spike the stress falls in one cell. Over many rows, the errors of that cancel.
    cliff = 0.0 if grid.y else float(abs(shares[:, 1:] * np.diff(fields.stress)).max())
    made = slabs.total(areas * fields.dissipation)
    first, second = (
        slabs.total(areas * fields.wetness * flux) / (made or 1) if operation.mean_speed else 0.0
        for flux in (fields.into_first, fields.into_second)
    )
    parts = rise, rise[-1:], rise[:1]
    film, *surfaces = peaks = slabs.largest(*map(_peak, parts))
    # A needle on the pressure spike grows with the cells, as the spike does.
    ceiling = (1 + NEEDLE) * abs(broad_peak(rise, grid.all_columns, slabs))
    watched, is_outlet = [Watched(friction, max(friction, _SLIGHT_FRICTION))], _outlet(state)
    for part, peak, most in zip(parts, peaks, (ceiling, math.inf, math.inf), strict=True):
        # The peak at the outlet settles last, so it is watched too if it is nearly as high.
        rival = max(*slabs.largest(_peak(part[:, is_outlet])), _RIVAL * peak)
        # A line's grid resolves the needle's foot, but a point contact's hardly does.
        is_sharp = peak > most and grid.y is not None
        watched += _watched_rise(min(peak, most), is_sharp), _watched_rise(min(rival, most), False)
    inlet = materials.oil.temperature
    return Findings(
        friction=friction,
        power_loss=made * unit * abs(operation.mean_speed),
        values={
            "max_temperature": inlet + film,
            "max_surface_temperatures": tuple(inlet + peak for peak in surfaces),
            "heat_partition": (first, second, 1 - first - second),
        },
        watched=watched,
        stress=moment.direction
        * operation.stress_unit
        * slabs.fill_ghosts(_at_nodes(fields.stress)),
        density=slabs.fill_ghosts(_at_nodes(fields.density)),
        noise=cliff / watched[0].size,
    )


def _watched_rise(rise: float, is_sharp: bool) -> Watched:
    return Watched(rise, max(abs(rise), _SLIGHT_RISE), is_sharp)


def _outlet(state: State) -> NDArray[np.bool_]:
    """The columns near where each row's pressure falls, in the rows that bear much of it."""
    edges, most = state.grid.columns, state.grid.slabs.most_in_rows
    slopes, x = np.diff(state.P) / np.diff(edges), edges[:-1]
    steepest = -most(-slopes)
    fall = -most(np.where(slopes == steepest, -x, -math.inf))
    # Heat rounds the spike off. Its top then lies well before the steepest fall.
    is_gentle = (slopes > _SHOULDER * steepest) & (x < fall)
    shoulder = most(np.where(is_gentle, edges[1:], state.grid.all_columns[0]))
    peaks = most(state.P)
    bears = peaks >= _BEARING_ROW * peaks.max()
    is_near: NDArray[np.bool_] = bears & (x > shoulder - _SPIKE_WIDTH) & (x < fall + _SPIKE_WIDTH)
    return is_near


def _at_nodes(values: Floats) -> Floats:
    """As the core takes them."""
    padded: Floats = np.hstack([values[:, :1], values, values[:, -1:]])
    return (padded[:, 1:] + padded[:, :-1]) / 2


def broad_peak(rise: Floats, edges: Floats, slabs: Slabs | None = None) -> float:
    """The highest mean over a short way along x. `rise` is indexed [layer, y, x] or [layer, x],
    and its cells lie between `edges`. A needle may stand in another row than this peak does."""
    rise, slabs = rise.reshape(len(rise), -1, rise.shape[-1]), slabs or Slabs(len(edges))
    ends = edges[edges + _SPIKE_WIDTH <= edges[-1]] + _SPIKE_WIDTH
    last = np.searchsorted(edges, ends).clip(max=len(edges) - 1) - 1

    def of(share: Floats) -> float:
        rows = slabs.gathered(share)
        totals = np.cumsum(np.pad(rows * np.diff(edges), ((0, 0), (0, 0), (1, 0))), axis=2)
        sums = totals[..., last] + rows[..., last] * (ends - edges[last]) - totals[..., : len(ends)]
        return _peak(sums) / _SPIKE_WIDTH

    # No row's mean is above its own peak.
    peaks = slabs.most_in_rows(rise).max(axis=(0, 2))
    return of(rise[:, peaks >= min(of(rise[:, [peaks.argmax()]]), peaks.max())])


def broad_peak_at_nodes(values: Floats, X: Floats, slabs: Slabs | None = None) -> float:
    return broad_peak(values, np.concatenate([X[:1], (X[1:] + X[:-1]) / 2, X[-1:]]), slabs)


def _peak(rise: Floats) -> float:
    """Between the layers too."""
    if len(rise) == 1 or not rise.size:
        return float(rise.max(initial=-math.inf))
    rise = rise.reshape(len(rise), -1)
    hottest = rise[:, np.argpartition(-rise.max(axis=0), min(32, rise.shape[1] - 1))[:33]]
    return float(np.einsum("kl,ln->kn", lobatto(len(rise)).at(_FINE_HEIGHTS), hottest).max())
