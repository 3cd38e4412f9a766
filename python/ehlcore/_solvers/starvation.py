"""Measures how much of the films a solution's domain has cut off."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._contact.domain import Surroundings
from .._contact.scaling import ScaledContact
from .._numerics.grid import Grid
from .._physics.state import State
from .far_field import far_domain, far_gap, tail_error, with_far_field
from .film_unknowns import smoothed
from .iteration import Outcome, Target
from .nested import Run
from .newton import Newton
from .refinement import Valley

_COMPARED = Target(error=2e-4, load_error=1e-4, most_steps=40)
_CELLS_IN_A_GROWTH_LENGTH = 8
_NOTABLE_LOSS = 0.008


def measured_starvation(
    contact: ScaledContact, run: Run, newton_on: Callable[[Grid], Newton]
) -> float | None:
    """Without a far field, it solves a coarse grid again with one. None if that fails."""
    if run.state.grid.is_stretched:
        return _tail_error(contact, run.state)
    if run.witness is None or contact.effects.cavitation.domain_error(run.state, 1.0) == 0:
        return None
    state = run.witness
    grid = replace(state.grid, shared_by=run.state.grid.shared_by)
    while (losses := _losses(contact, state, grid, newton_on)) is not None:
        # A coarse valley's floor rises and falls as it moves between the nodes.
        if losses.least < _NOTABLE_LOSS or not losses.central < losses.least < losses.noise:
            return max(losses.central, losses.least) + losses.tail
        if grid.x.cells >= run.state.grid.x.cells:
            return losses.central + losses.tail
        grid = grid.refined(2)
    return None


def _tail_error(contact: ScaledContact, state: State) -> float:
    """The oil that is cut off counts as a share of the whole load."""
    return tail_error(contact, replace(state, P=contact.effects.solid.shown(state).P))


class _Losses(NamedTuple):
    central: float
    least: float
    noise: float
    """In `least`."""
    tail: float
    """What even the far field cuts off."""


def _losses(
    contact: ScaledContact, state: State, grid: Grid, newton_on: Callable[[Grid], Newton]
) -> _Losses | None:
    surroundings = Surroundings(contact)
    reach = far_domain(contact, surroundings, far_gap(contact, surroundings, 1e-4))
    wide = with_far_field(
        grid,
        [_CELLS_IN_A_GROWTH_LENGTH * axis.spacing for axis in grid.axes],
        [
            max(edge, 2 * own) if k == 1 else edge
            for k, (edge, own) in enumerate(zip(reach, grid.domain, strict=True))
        ],
        grid.domain,
    )
    films, bends = [], []
    for on in (grid, wide):
        newton = newton_on(on.whole_if_small())
        start = newton.problem.posed_from(newton.problem.start_from(state))
        state, outcome = newton.iterate(smoothed(newton, start), _COMPARED)
        if outcome is not Outcome.CONVERGED:
            return None
        valley = Valley.of(state)
        films.append(np.array([state.films[0], valley.floor]))
        bends.append(sum(valley.bends))
    central, least = np.abs(1 - films[0] / films[1]).tolist()
    return _Losses(central, least, max(bends), _tail_error(contact, state))
