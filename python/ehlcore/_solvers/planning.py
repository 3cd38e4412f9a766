"""Chooses the domain and the sequence of grids."""

import math
from dataclasses import dataclass, replace
from typing import ClassVar, Self

from .._contact.domain import Surroundings, enclosing_domain
from .._contact.scaling import ScaledContact
from .._effects.seams import Solid
from .._numerics.grid import Grid, checked_cells
from .._numerics.ranks import Ranks
from .._physics.state import State
from .._support import checks
from .refinement import DOUBTFUL_ERROR, Errors, Refinement
from .touching.errors import TouchingRefinement

FEWEST_CELLS = 8
_BYTES_PER_NODE = 750
FINEST_TOLERANCE = 1e-5
_MOST_WATCHED_NODES = {1: 1500, 2: 250**2}
_USUAL_SLACK, _USUAL_ACROSS, _SHARE_ACROSS = 3.0, Errors(films=2.5e-3, watched=6e-3), 0.3
# Multiples of the first grid's cells. With those, each has an FFT of a quick length.
_SCALES = [1, *(factor * 2**power for power in range(30) for factor in (2, 3))]


@dataclass(frozen=True)
class _Defaults:
    grid_error: float
    starvation: float
    largest_inlet_gap: float
    """In films. A uniform grid could not resolve the contact on a larger domain."""
    most_cells: int
    most_cells_for_a_tolerance: int
    most_costly_cells_for_a_tolerance: int


_LINE = _Defaults(5e-4, 1e-3, 1e5, 2**16, 2**22, 2**15)
_POINT = _Defaults(1e-2, 5e-3, 4e3, 1280**2, 4096**2, 1024**2)
# Profiles that may touch take ten times the steps, and their films settle slowly.
_TOUCHING_ERROR, _MOST_TOUCHING_CELLS = 1e-2, {True: 2**16, False: 720**2}
_TOUCHING_SLACK = 1.2


class Resolution:
    """The cells that a contact needs."""

    def __init__(
        self, contact: ScaledContact, surroundings: Surroundings, detail: tuple[float, float]
    ) -> None:
        inlet_length = math.cbrt(surroundings.film) ** 2
        along = 0.5 * (min(inlet_length, 0.4) if contact.L > 0 else inlet_length)
        across = along * (surroundings.reach(1, 1) - 1) / (surroundings.reach(0, 1) - 1)
        # A narrow contact's minimum lies in thin side lobes, and a wide one's on the centre line.
        across *= 1 if contact.ellipse is None else contact.ellipse.aspect**0.35
        self.detail = detail
        self.widest_cell = (min(along, detail[0] / 4), min(across, detail[1] / 4))
        """Beyond this, a cell misses a profile or the inlet's pressure rise."""
        self.inlet_lengths = tuple(surroundings.reach(axis, 1) - 1 for axis in (0, 1))
        """In X and in Y, from the dry contact's edge to where the gap has opened by a film."""

    def is_met_by(self, grid: Grid) -> bool:
        along, across = self.widest_cell
        return grid.x.spacing <= along and (grid.y is None or grid.y.spacing <= 2 * across)

    def fewest_cells(self, domain: tuple[float, ...]) -> list[int]:
        return [
            quick_count((high - low) / width)
            for low, high, width in zip(domain[0::2], domain[1::2], self.widest_cell, strict=False)
        ]


def bytes_per_node(contact: ScaledContact) -> int:
    return _BYTES_PER_NODE + contact.effects.bytes_per_node(contact.is_line)


def _share_on_this_machine(grid: Grid) -> float:
    """Of its nodes. It is more than 1 if several ranks there each have them all."""
    ranks_here = 1 if grid.shared_by is None else grid.shared_by.machine.ranks
    return ranks_here * grid.shape[1] / grid.x.count


def quick_count(least: float) -> int:
    """At least 16, and a power of two times 4, 5 or 6."""
    power = 2 ** math.floor(math.log2(max(least, 16)) - 2)
    return int(next(factor * power for factor in (4, 5, 6, 8) if factor * power >= least))


@dataclass(frozen=True)
class Plan:
    grids: list[Grid]
    """Those that are solved whatever the error, from the coarsest."""
    tolerance: float
    """Finer ones follow while the films' estimated error is above this."""
    most_cells: int
    only_doubles: bool
    resolution: Resolution
    starvation: float
    has_own_domain: bool
    """Whether the user chose it."""
    slack: float
    """The factor on `tolerance` for what a film model watches."""
    touching: Solid | None
    """The solid contact, if the profiles may close the film."""

    coarse_error: ClassVar[float] = 1e-3
    """Of the iteration, on all but the last grid."""

    def new_refinement(self) -> Refinement:
        return Refinement() if self.touching is None else TouchingRefinement(solid=self.touching)

    def resolves(self, grid: Grid) -> bool:
        return self.resolution.is_met_by(grid)

    def is_enough(self, refinement: Refinement) -> bool:
        return len(refinement.films) > 2 and self.error_of(refinement) <= self.tolerance

    def error_of(self, refinement: Refinement) -> float:
        """To compare with `tolerance`, which must leave room for the errors across the film."""
        error = max(refinement.error(), self.watched_error(refinement))
        return error / (1 - _SHARE_ACROSS) if refinement.watched and self.slack == 1 else error

    def watched_error(self, refinement: Refinement) -> float:
        """Over the slack. A peak on the spike may never settle, so by default it is given up on a
        large grid, unless it is still doubtful and the cells that are left could mend that."""
        error, nodes = refinement.watched_error(), refinement.nodes
        if self.slack > 1 and nodes > _MOST_WATCHED_NODES[len(self.grids[0].axes)]:
            room = DOUBTFUL_ERROR - (refinement.across or Errors()).watched
            if not room < error < room * (self.most_cells / nodes) ** 2:
                return 0.0
        return error / self.slack

    def allowed_across(self) -> Errors:
        """From a film model's unknowns across the film."""
        if self.slack > 1:
            return _USUAL_ACROSS
        return Errors(*[_SHARE_ACROSS * self.tolerance] * 2)

    def for_heavier_nodes(self, contact: ScaledContact, weight: float) -> Self:
        """A film model may find that it needs more unknowns than usual."""
        last = self.grids[-1]
        size = weight * bytes_per_node(contact) * last.size * _share_on_this_machine(last)
        last.slabs.together(lambda: checks.fits_in_memory(f"a grid of {last}", size))
        if contact.is_line or weight <= 1:
            return self
        return replace(self, most_cells=int(self.most_cells / weight))

    def is_out_of_reach(self, state: State) -> bool:
        """Whether a continuation that is blocked at `state` would be on every finer grid too. Each
        follows a thinner film, but gets no further than in proportion to its cells."""
        grid = state.grid
        finest = self.grids[-1].x.cells / grid.x.cells
        if self.tolerance < math.inf:
            finest = math.pow(self.most_cells / math.prod(grid.cells), 1 / len(grid.cells))
        is_resolved = self.resolution.is_met_by(grid.coarsened().coarsened())
        return is_resolved and state.share * finest < 1

    def after(self, grid: Grid, refinement: Refinement) -> Grid | None:
        """The next grid, if the error calls for one and the limits allow it."""
        if grid in self.grids[:-1]:
            return self.grids[self.grids.index(grid) + 1]
        if self.tolerance == math.inf or self.is_enough(refinement):
            return None
        base = self.grids[-1]
        scale = grid.x.cells // base.x.cells
        allowed = [
            finer
            for finer in _SCALES
            if scale < finer <= 2 * scale
            and math.prod(finer * cells for cells in base.cells) <= self.most_cells
            and (finer == 2 * scale or not self.only_doubles)
        ]
        if not allowed:
            return None
        # The error is of second order. A short step is taken if it should be the last.
        wanted = scale * math.sqrt(self.error_of(refinement) / (0.9 * self.tolerance))
        return base.refined(allowed[0] if wanted <= allowed[0] else allowed[-1])


def plan(
    contact: ScaledContact,
    cells: object,
    domain: object,
    tolerance: object,
    by_newton: bool,
    ranks: Ranks | None,
) -> Plan:
    defaults = _LINE if contact.is_line else _POINT
    slack, touching = _USUAL_SLACK, None
    if contact.effects.may_close:
        slack, touching = _TOUCHING_SLACK, contact.effects.solid
        defaults = replace(
            defaults, grid_error=_TOUCHING_ERROR, most_cells=_MOST_TOUCHING_CELLS[contact.is_line]
        )
    error, most_cells = defaults.grid_error if cells is None else math.inf, defaults.most_cells
    most_cells = int(most_cells / contact.effects.film.effort)
    if tolerance is not None:
        slack = 1.0
        error = checks.within("tolerance", tolerance, FINEST_TOLERANCE, 0.5)
        most_cells = defaults.most_cells_for_a_tolerance
        if contact.effects.film.effort > 1:
            most_cells = defaults.most_costly_cells_for_a_tolerance
    surroundings, gap = Surroundings(contact), contact.effects.gap
    bounds = (
        surroundings.flooded_domain(defaults.starvation, defaults.largest_inlet_gap)
        if domain is None
        else enclosing_domain(contact, domain)
    )
    resolution = Resolution(contact, surroundings, gap.finest_detail(bounds))

    if cells is None:
        counts = resolution.fewest_cells(bounds)
        # Two more grids must fit, for an estimate of the error.
        while math.prod(3 * count for count in counts) > most_cells:
            counts = [quick_count(0.74 * count) for count in counts]
    else:
        counts = list(checked_cells(cells, contact.is_line, FEWEST_CELLS))
    # Sweeps run across the axis of symmetry, so they take the whole domain.
    grids = [Grid.spanning(bounds, counts, by_newton and gap.is_symmetric, ranks)]
    nodes = grids[0].shape[0] * grids[0].x.count * _share_on_this_machine(grids[0])
    checks.fits_in_memory(f"a grid of {grids[0]}", bytes_per_node(contact) * nodes)
    if cells is not None:
        grids = with_coarser_grids(grids[0], resolution)
    bytes_per_cell = bytes_per_node(contact) // (2 if grids[-1].mirrored else 1)
    most_cells = min(most_cells, checks.memory_size() // bytes_per_cell)
    starvation = surroundings.starvation(bounds)
    return Plan(
        grids,
        error,
        most_cells,
        not by_newton,
        resolution,
        starvation,
        domain is not None,
        slack,
        touching,
    )


def with_coarser_grids(finest: Grid, resolution: Resolution) -> list[Grid]:
    grids = [finest]
    while min(axis.cells for axis in grids[0].axes) >= 2 * FEWEST_CELLS:
        coarser = grids[0].coarsened()
        # Even a poor second grid gives an estimate of the error.
        if len(grids) > 1 and not resolution.is_met_by(coarser):
            break
        grids.insert(0, coarser.whole_if_small())
    if finest.y is None:
        # A short line's steps are nearly all overhead, so every second one is left out.
        skipped = [grid for grid in grids[-4:0:-2] if grid.x.cells <= 512]
        return [grid for grid in grids if grid not in skipped]
    return grids
