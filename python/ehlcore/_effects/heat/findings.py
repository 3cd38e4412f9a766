"""What follows from a solved temperature: friction, peaks, and where the heat goes."""

import math
from typing import NamedTuple

import numpy as np

from ..._numerics.lobatto import lobatto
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
    units, areas = operation.units, columns.heated_areas(grid)
    unit = operation.stress_unit * units.length * (1 if grid.y is None else units.width)
    shares = unit / (operation.load * moment.load) * areas
    friction = abs(float((shares * fields.stress).sum()))
    # Behind the spike the stress falls in one cell. Over many rows, the errors of that cancel.
    cliff = float(abs(shares[:, 1:] * np.diff(fields.stress)).max()) * (grid.y is None)
    made = float((areas * fields.dissipation).sum())
    first, second = (
        float((areas * fields.wetness * flux).sum()) / (made or 1) if operation.mean_speed else 0.0
        for flux in (fields.into_first, fields.into_second)
    )
    rows = [_HottestRow(own, state) for own in (rise, rise[-1:], rise[:1])]
    film, *surfaces = (row.peak for row in rows)
    # A needle on the pressure spike grows with the cells, as the spike does.
    ceiling = (1 + NEEDLE) * abs(broad_peak(rise, grid.columns))
    watched = [Watched(friction, max(friction, _SLIGHT_FRICTION))]
    for row, most in zip(rows, (ceiling, math.inf, math.inf), strict=True):
        peaks = min(row.peak, most), min(row.rival(), most)
        watched += (Watched(peak, max(abs(peak), _SLIGHT_RISE)) for peak in peaks)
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
        stress=moment.direction * operation.stress_unit * _at_nodes(fields.stress),
        density=_at_nodes(fields.density),
        noise=cliff / watched[0].size,
    )


class _HottestRow:
    def __init__(self, rise: Floats, state: State) -> None:
        row = rise.max(axis=(0, 2)).argmax()
        self.rise, self._pressure, self._edges = rise[:, row], state.P[row], state.grid.columns
        self.peak = _peak(self.rise)

    def rival(self) -> float:
        """The peak at the outlet, which settles last, if it is nearly as high."""
        slopes, x = np.diff(self._pressure) / np.diff(self._edges), self._edges[:-1]
        steepest = slopes.argmin()
        # Heat rounds the spike off. Its top then lies well before the steepest fall.
        gentle = np.flatnonzero(slopes[:steepest] > _SHOULDER * slopes[steepest])
        shoulder = gentle.max(initial=-1) + 1
        is_near = (x > x[shoulder] - _SPIKE_WIDTH) & (x < x[steepest] + _SPIKE_WIDTH)
        return max(_peak(self.rise[:, is_near]), _RIVAL * self.peak)


def _at_nodes(values: Floats) -> Floats:
    """As the core takes them."""
    padded: Floats = np.hstack([values[:, :1], values, values[:, -1:]])
    return (padded[:, 1:] + padded[:, :-1]) / 2


def broad_peak(rise: Floats, edges: Floats) -> float:
    """The highest mean over a short way along x. `rise` is indexed [layer, y, x] or [layer, x],
    and its cells lie between `edges`. A needle may stand in another row than this peak does."""
    rise = rise.reshape(len(rise), -1, len(edges) - 1)
    ends = edges[edges + _SPIKE_WIDTH <= edges[-1]] + _SPIKE_WIDTH
    last = np.searchsorted(edges, ends).clip(max=len(edges) - 1) - 1

    def of(rows: Floats) -> float:
        totals = np.cumsum(np.pad(rows * np.diff(edges), ((0, 0), (0, 0), (1, 0))), axis=2)
        sums = totals[..., last] + rows[..., last] * (ends - edges[last]) - totals[..., : len(ends)]
        return _peak(sums.reshape(len(rows), -1)) / _SPIKE_WIDTH

    # No row's mean is above its own peak.
    peaks = rise.max(axis=(0, 2))
    return of(rise[:, peaks >= min(of(rise[:, [peaks.argmax()]]), peaks.max())])


def _peak(rise: Floats) -> float:
    """Of one row, between the layers too."""
    if len(rise) == 1:
        return float(rise.max())
    hottest = rise[:, np.argsort(rise.max(axis=0))[-32:]]
    return float(np.einsum("kl,ln->kn", lobatto(len(rise)).at(_FINE_HEIGHTS), hottest).max())
