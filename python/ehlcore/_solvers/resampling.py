"""The undeformed gap on a grid, and the moving of a state from one grid to another."""

from functools import partial

import numpy as np

from .._contact.scaling import ScaledContact
from .._numerics.grid import Grid
from .._physics.state import Moment, State
from .._support.checks import Floats


def smooth_gap(contact: ScaledContact, grid: Grid, radius: float = 1.0) -> Floats:
    across = 1.0 if contact.ellipse is None else contact.ellipse.cross_curvature
    return grid.columns**2 / (2 * radius) + across / 2 * grid.rows[:, None] ** 2


class UndeformedGap:
    """With `direction` -1 the grid is a reflection."""

    def __init__(self, contact: ScaledContact, grid: Grid, direction: int = 1) -> None:
        self._contact, self._grid = contact, grid
        self._narrowing = contact.effects.gap.on(grid, direction)

    def at(self, moment: Moment, share: float) -> Floats:
        gap = smooth_gap(self._contact, self._grid, moment.on_the_way(share).radius)
        if self._narrowing is not None and share > 0:
            # A user's function may fail on one rank's columns alone.
            gap -= share * self._grid.slabs.together(partial(self._narrowing, moment.travel))
        return gap


def sampled_pressure(state: State, grid: Grid, threads: int = 1) -> Floats:
    """Beyond the state's own grid, it falls off as fast as around a rigid ball."""
    own, x, y = state.grid, grid.columns, grid.rows
    P = own.sample(state.P, x, y, threads)
    if grid.is_stretched:
        beyond = np.maximum(np.maximum(x / own.all_columns[0], x / own.all_columns[-1]), 1)
        if own.y is not None:
            beyond = np.maximum(beyond, np.abs(y[:, None]) / own.rows[-1])
        P /= beyond * beyond * beyond
    return P


def sampled_film(
    state: State, own_gap: Floats, grid: Grid, gap: Floats, threads: int = 1
) -> Floats:
    """Beyond the state's core the cells are too wide to follow the gap, so it is added exactly."""
    own, x, y = state.grid, grid.columns, grid.rows
    H = own.sample(state.H - own_gap, x, y, threads)
    H += gap
    rows, columns = (
        slice(np.searchsorted(nodes, low - 1e-9), np.searchsorted(nodes, high + 1e-9))
        for nodes, low, high in (
            (y, 0, 0) if own.y is None else (y, own.y.low, own.y.high),
            (x, own.x.low, own.x.high),
        )
    )
    H[rows, columns] = own.sample(state.H, x[columns], y[rows], threads)
    return H


def sampled_fields(
    contact: ScaledContact, state: State, grid: Grid, H: Floats
) -> dict[str, Floats]:
    """Those that the effects carry."""
    return {
        name: values
        for effect in contact.effects.added
        for name, values in effect.sampled(state, grid, H).items()
    }


class Window:
    """Puts the states of a grid on the uniform one that users see."""

    def __init__(self, contact: ScaledContact, grid: Grid, threads: int = 1) -> None:
        self._contact, self._threads = contact, threads
        self._gaps = [UndeformedGap(contact, on) for on in (grid, grid.shown) if grid.is_stretched]

    def showing(self, state: State, moment: Moment) -> State:
        if not self._gaps:
            return state
        grid = state.grid.shown
        own_gap, gap = (one.at(moment, state.share) for one in self._gaps)
        H = sampled_film(state, own_gap, grid, gap, self._threads)
        P = sampled_pressure(state, grid, self._threads)
        carried = sampled_fields(self._contact, state, grid, H)
        if found := state.findings:
            found = found._replace(stress=state.grid.sample(found.stress, grid.columns, grid.rows))
        return State(grid, P, H, state.H0, carried, state.share, found)
