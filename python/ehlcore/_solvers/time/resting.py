"""The start of a contact at rest: the dry contact, held apart by a uniform film."""

import numpy as np

from ..._physics.state import State
from ..._support.checks import Floats
from ..discrete import DiscreteContact

_MOST_STEPS = 2000
_FLATNESS = 1e-4
"""Of the film under the pressure, relative to its thickness."""


def resting_state(problem: DiscreteContact, film: float) -> State:
    P = _dry_pressure(problem, _FLATNESS * film)
    shape = problem.film(P, 0)
    H0 = film - float(shape[P > 0].mean())
    return problem.posed_from(State(problem.grid, P, np.maximum(shape + H0, film), H0))


def _dry_pressure(problem: DiscreteContact, tolerance: float) -> Floats:
    """By Polonsky and Keer's conjugate gradients, which keep the load and the sign of P."""
    integral, deform = problem.reynolds.load, problem.reynolds.deform
    interior = problem.grid.without_edge(np.ones(problem.grid.shape))
    P: Floats = interior * (problem.gap <= problem.gap[interior > 0].min() + 0.5)
    direction, old_norm = np.zeros_like(P), np.inf
    for _ in range(_MOST_STEPS):
        P *= problem.load / integral(P)
        touching = (P > 0).astype(float)
        gap = problem.film(P, 0)
        gap -= integral(gap * touching) / integral(touching)
        overlapping = (gap < -tolerance) & (interior > touching)
        if np.abs(gap * touching).max() < tolerance and not overlapping.any():
            break
        norm = integral(gap**2 * touching)
        direction = touching * (gap + norm / old_norm * direction)
        response = deform(direction)
        response -= integral(response * touching) / integral(touching)
        stiffness = integral(response * direction)
        # A single touching node has no direction to search in.
        length = (
            integral(gap * direction) / stiffness if stiffness > 0 else 1 / problem.grid.x.spacing
        )
        P = np.maximum(P - length * direction, 0) - length * gap * overlapping
        old_norm = np.inf if overlapping.any() or norm == 0 else norm
    return P
