"""Chooses the domain and the sequence of grids."""

import math
from dataclasses import dataclass

import numpy as np

from . import _checks
from ._grid import Grid, checked_cells, checked_domain
from ._hertz import dry_gap
from ._ranks import Ranks
from ._scaling import ScaledContact

FEWEST_CELLS = 8
_BYTES_PER_NODE = 750


@dataclass(frozen=True)
class Plan:
    grids: list[Grid]
    """From the coarsest to the finest that may be needed."""
    enough_error: float
    """Refinement ends early once the films' estimated error is below this."""


def plan(
    contact: ScaledContact, cells: object, domain: object, may_mirror: bool, ranks: Ranks | None
) -> Plan:
    bounds = flooded_domain(contact) if domain is None else _checked_domain(contact, domain)
    counts: tuple[int, ...]
    if cells is None:
        counts, enough_error = ((65536,), 5e-4) if contact.is_line else ((1024, 1024), 1e-2)
    else:
        counts, enough_error = checked_cells(cells, contact.is_line, FEWEST_CELLS), 0.0
    finest = Grid.spanning(bounds, counts, may_mirror, ranks)
    nodes_here = math.prod(finest.shape) * (1 if ranks is None else ranks.machine.ranks)
    _checks.fits_in_memory(f"a grid of {finest}", _BYTES_PER_NODE * nodes_here)

    grids = [finest]
    while min(grids[0].cells) >= 2 * FEWEST_CELLS:
        coarser = grids[0].coarsened()
        # Even a poor second grid gives an estimate of the error.
        if len(grids) > 1 and not resolves_film(contact, coarser):
            break
        grids.insert(0, coarser)
    return Plan(grids, enough_error)


def widest_cell(contact: ScaledContact) -> float:
    """Beyond this, a cell misses the inlet's pressure rise, and the film may not stay positive."""
    inlet_length = math.cbrt(contact.estimated_film()) ** 2
    return 0.5 * (min(inlet_length, 0.4) if contact.L > 0 else inlet_length)


def resolves_film(contact: ScaledContact, grid: Grid) -> bool:
    return grid.x.spacing <= widest_cell(contact) and (
        grid.y is None or grid.y.spacing <= 2 * widest_cell(contact)
    )


def flooded_domain(contact: ScaledContact) -> tuple[float, ...]:
    """Each edge lies where the dry gap is a given multiple of the film."""
    film = contact.estimated_film()
    radii = 1 + np.geomspace(1e-3, 1e6, 200)
    gaps = dry_gap(radii, contact.is_line)

    def reach(multiple: float) -> float:
        return max(math.ceil(8 * np.interp(multiple * film, gaps, radii)) / 8, 1.25)

    along = (-reach(100 if contact.is_line else 50), reach(2))
    return along if contact.is_line else (*along, -reach(20), reach(20))


def _checked_domain(contact: ScaledContact, domain: object) -> tuple[float, ...]:
    bounds = checked_domain(domain, contact.is_line)
    if max(bounds[0::2]) > -1 or min(bounds[1::2]) < 1:
        raise ValueError(
            f"domain must enclose the dry contact, from -1 to 1 in Hertz semi-axes, not {bounds}"
        )
    return bounds
