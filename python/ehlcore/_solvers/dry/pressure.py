"""The dry contact on one uniform grid."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ... import _core
from ..._contact.scaling import ScaledContact
from ..._numerics.grid import Grid
from ..._physics.state import Moment
from ..._support import checks
from ..._support.checks import Floats
from ..resampling import UndeformedGap

_BYTES_PER_NODE = 200
EXACT, ROUGH = 1e-6, 1e-3
"""Errors of P: for an answer, and for a grid that only leads to one."""


class DryState(NamedTuple):
    grid: Grid
    P: Floats
    H: Floats
    """Negative where the surfaces yield, and where they would touch on the grid's edge."""
    approach: float
    """H is the undeformed gap plus the deformation, less this."""
    converged: bool

    @property
    def peak(self) -> float:
        return float(self.P.max())

    @property
    def area(self) -> float:
        """In X and Y: a cell for each node with pressure."""
        return int(np.count_nonzero(self.P)) * math.prod(axis.spacing for axis in self.grid.axes)


@dataclass(frozen=True)
class DryProblem:
    contact: ScaledContact
    cap: float
    """The P at which the softer body yields."""
    threads: int
    load: float = 1.0
    """Over the contact's own."""

    def gap_on(self, grid: Grid) -> Floats:
        checks.fits_in_memory(f"a grid of {grid}", _BYTES_PER_NODE * grid.size)
        return UndeformedGap(self.contact, grid).at(Moment(), 1.0)

    def can_bear_the_load(self, grid: Grid) -> bool:
        area = math.prod((axis.cells - 1) * axis.spacing for axis in grid.axes)
        return self.cap * area * self.contact.aspect > self.load * self.contact.load

    def deformation(self, grid: Grid, P: Floats) -> Floats:
        return _core.dry_deformation(*self._for_core(grid), P, self.threads)

    def solved(
        self, grid: Grid, gap: Floats, tolerance: float, start: DryState | None = None
    ) -> DryState:
        if start is None:
            P = np.sqrt(np.maximum(1 - grid.columns**2 - grid.rows[:, None] ** 2, 0))
        else:
            P = start.grid.sample(start.P, grid.columns, grid.rows, self.threads)
        load = self.load * self.contact.load
        H, approach, converged, _ = _core.dry_contact(
            *self._for_core(grid), gap, P, load, self.cap, tolerance, self.threads
        )
        return DryState(grid, P, H, approach, converged)

    def _for_core(self, grid: Grid) -> tuple[_core.Grid, _core.ElasticKernel]:
        contact = self.contact
        return grid.for_core(contact.aspect), contact.effects.elastic.for_core(contact.ellipse)
