"""Grids that follow the solution: a far field around a small core, with nx and ny chosen apart."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._contact.domain import Surroundings
from .._contact.scaling import ScaledContact
from .._numerics.axis import Skipping
from .._numerics.grid import Grid
from .._support import checks
from .far_field import core_domain, far_domain, far_gap, growth_lengths, with_far_field
from .planning import Plan, Resolution, bytes_per_node
from .refinement import Refinement, ValleyRefinement

_POINT_ERROR, _MOST_POINT_NODES = 4.5e-3, 1600**2
_LINE_ERROR, _MOST_LINE_NODES = 1e-3, 2**18
# The unknowns across the film leave about as much.
_COSTLY_LINE_ERROR = 2e-3
# Finer grids only sharpen the spike, slowly and at a great cost.
_MOST_COSTLY_LINE_NODES, _MOST_COSTLY_REFINEMENT = 2500, 16
_STARVATION = 2e-4
_SHOWN_STARVATION, _LARGEST_SHOWN_GAP = 5e-3, 1e3
# Cells in an inlet length: on the first grid, and at least on the last. With n of them, a heavy
# load's central film is about 10%/n² too thin, but coarser grids do not show that trend.
_FIRST_CELLS, _HEAVY_CELLS, _LIGHT_CELLS = 1.5, 5, 12
# Nearly all of the error at a summit comes from the cells along the motion.
_TOUCHING_CELLS = [3.0, 1.2]
# Factors on the cells from one grid to the next.
_SHORTEST_STEP, _USUAL_STEP, _LONGEST_STEP = 1.45, 2.0, 3.0


@dataclass(frozen=True)
class MeasuredPlan(Plan):
    """The paper's sequence of grids, with the error estimate for the better face value."""

    def new_refinement(self) -> Refinement:
        return ValleyRefinement() if self.touching is None else super().new_refinement()


@dataclass(frozen=True)
class AdaptivePlan(MeasuredPlan):
    widest_last_cell: float
    """In X. On coarser grids, the films of three can agree by chance."""
    lobe_width: float | None
    """In inlet lengths, inwards from the contact's side. Within that, rows may be skipped."""

    coarse_error = 3e-3

    def resolves(self, grid: Grid) -> bool:
        return grid.x.spacing <= self.resolution.inlet_lengths[0] / _FIRST_CELLS

    def is_enough(self, refinement: Refinement) -> bool:
        return super().is_enough(refinement) and (
            not isinstance(refinement, ValleyRefinement) or refinement.last_step_across() > 1.3
        )

    def spaced(self, grid: Grid, widths: Sequence[float]) -> Grid:
        grid = grid.with_spacings(widths)
        if self.lobe_width is None or (y := grid.y) is None:
            return grid
        along, across = self.resolution.inlet_lengths
        stride = grid.x.spacing / along * across / y.spacing
        return replace(
            grid,
            y=replace(y, skipping=Skipping(1 - self.lobe_width * across, 0.4 * across, stride)),
        )

    def after(self, grid: Grid, refinement: Refinement) -> Grid | None:
        shortfall = grid.x.spacing / self.widest_last_cell
        if self.is_enough(refinement) and shortfall <= 1:
            return None
        factors = [_USUAL_STEP] * 2
        if isinstance(refinement, ValleyRefinement) and refinement.films:
            factors = self._factors(refinement, len(grid.axes), shortfall)
        wanted = grid.size * math.prod(factors[: len(grid.axes)])
        shrink = min(self.most_cells / wanted, 1) ** (1 / len(grid.axes))
        if shrink < 1 and max(factors) * shrink < 1.2:
            return None
        pairs = zip(grid.axes, factors, strict=False)
        return self.spaced(grid, [axis.spacing / max(f * shrink, 1.05) for axis, f in pairs])

    def _factors(self, refinement: ValleyRefinement, axes: int, shortfall: float) -> list[float]:
        """The fewest nodes leave half of the tolerance to each direction."""
        central, along, across = (need / self.tolerance for need in refinement.needs())
        if axes == 1:
            wanted = [math.sqrt(1.2 * along)]
        else:
            wanted = [
                math.sqrt(own / max(0.5, 1 - other / _SHORTEST_STEP**2))
                for own, other in ((along, across), (across, along))
            ]
        wanted[0] = max(wanted[0], shortfall, math.sqrt(1.3 * central))
        if len(refinement.watched) > 1:
            excess = self.watched_error(refinement) / self.tolerance
            wanted[0] = max(wanted[0], min(math.sqrt(1.3 * excess), _LONGEST_STEP))
        if refinement.has_cliff:  # its place depends on the cells across too
            wanted = [max(factor, 1.3 * central) for factor in wanted]
        if max(wanted) <= _LONGEST_STEP and len(refinement.films) > 1:
            return [max(factor, _SHORTEST_STEP) for factor in wanted]
        # On the way, it aims at one usual step short of the last grid.
        aims = [min(factor / _USUAL_STEP, _LONGEST_STEP) for factor in wanted]
        return [max(aim, least) for aim, least in zip(aims, (1.42, 1.1), strict=False)]


def adaptive_plan(
    contact: ScaledContact, plain: Plan, has_cells: bool, has_tolerance: bool, by_newton: bool
) -> Plan:
    """`plain` is the plan for the paper's scheme."""
    if has_cells or not by_newton:
        return MeasuredPlan(**vars(plain))
    first, is_smooth = plain.grids[0], contact.effects.gap.is_smooth
    error, most = plain.tolerance, plain.most_cells
    is_costly_line = contact.is_line and contact.effects.film.effort > 1 and not has_tolerance
    if not has_tolerance and (is_smooth or (contact.is_line and plain.touching is None)):
        error, most = (
            (_LINE_ERROR, _MOST_LINE_NODES)
            if contact.is_line
            else (_POINT_ERROR, _MOST_POINT_NODES)
        )
        if is_costly_line:
            error = _COSTLY_LINE_ERROR
        most = int(most / contact.effects.film.effort)
        most = min(most, checks.memory_size() // (bytes_per_node(contact) // 2))
    surroundings = Surroundings(contact)
    if not plain.has_own_domain:
        window = surroundings.flooded_domain(_SHOWN_STARVATION, _LARGEST_SHOWN_GAP)
        core = core_domain(surroundings, window) if is_smooth else window
        gap = far_gap(contact, surroundings, min(_STARVATION, error / 5))
        first = with_far_field(
            Grid.spanning(core, first.cells, first.may_mirror, first.shared_by),
            growth_lengths(surroundings, gap),
            far_domain(contact, surroundings, gap),
            window,
        )
    # A layer that is far softer or stiffer than its body moves the lobes, and bends P between them.
    may_skip = is_smooth and first.is_stretched and contact.effects.elastic.unevenness < 2
    plan = AdaptivePlan(
        **vars(replace(plain, tolerance=error, most_cells=most)),
        widest_last_cell=_widest_last_cell(contact, plain.resolution, error),
        lobe_width=1.5 + 1.5 / (1 + contact.L) if may_skip else None,
    )
    widths = _first_cell(contact, plain.resolution)
    # Two more grids must fit, for an estimate of the error.
    while 2.2 ** len(first.axes) * (first := plan.spaced(first, widths)).size > most:
        widths = [1.2 * width for width in widths]
    if is_costly_line and is_smooth:
        most = min(most, max(_MOST_COSTLY_LINE_NODES, _MOST_COSTLY_REFINEMENT * first.size))
    return replace(plan, grids=[first], most_cells=most)


def _widest_last_cell(contact: ScaledContact, resolution: Resolution, error: float) -> float:
    """The films vary with where the spike and the outlet fall between nodes. That matters under
    light loads, and where the minimum lies behind the spike, which sharpens with L."""
    length, L = resolution.inlet_lengths[0], min(contact.L, 30)
    if contact.ellipse is None:
        # The gap opens faster beside a layer that is soft to short waves, so the outlet is sharper.
        softer = contact.effects.elastic.response(np.array(30 / length)).item()
        length /= min(max(softer, 1) ** 0.75, 16)
        return length / (8 + 0.13 * L**2) * max(error / _LINE_ERROR, 1)
    heavy = _HEAVY_CELLS * (1.08 if 1 < L < 8 else 1)  # that error is largest for such an L
    cells = max(heavy, _LIGHT_CELLS * min(length / 0.9, 1))
    if contact.ellipse.ry_over_rx > 5:
        cells = max(cells, 5 + 0.6 * L)
    return length / cells * math.sqrt(max(error / _POINT_ERROR, 1))


def _first_cell(contact: ScaledContact, resolution: Resolution) -> list[float]:
    """About four times the last grid's, so that three grids are enough."""
    along, across = resolution.inlet_lengths
    cells = [max(_FIRST_CELLS, 3 * min(along / 0.9, 1)), max(_FIRST_CELLS, 2.5 * min(across, 1))]
    if contact.ellipse is None:
        cells[0] = 3.0
    elif contact.effects.may_close:
        cells = _TOUCHING_CELLS
    elif along < 0.7 and contact.ellipse.ry_over_rx < 5:
        # The minimum lies in side lobes, which sharpen with L and with the load.
        cells[1] = max(3 + min(contact.L, 10) / 5, 4 if along < 0.05 else 0)
    return [
        min(length / count, detail / 5)
        for length, count, detail in zip((along, across), cells, resolution.detail, strict=True)
    ]
