"""Line relaxation of Reynolds' equation on one grid, with the hybrid switch."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..._physics.state import State
from ..._support.checks import Floats, Mask
from ..discrete import DiscreteContact
from .settings import Relaxation, switching_epsilon
from .splittings import SPLITTINGS, Parts, Splitting, distribution

_LARGEST_PRESSURE_CHANGE = 0.1
# A y-line leaves the wedge term explicit, which is stable for short steps only.
_CROSSWISE_DAMPING = 0.15
# Just above the switch, the part of the kernel that is cut off outweighs diffusion for smooth
# changes, and plain sweeps would overshoot. This stands in for it; a whole Hertz contact has 1.
_FAR_COMPLIANCE = 0.6


@dataclass(frozen=True)
class Hybrid:
    above: Splitting
    """Where ε is above the switch."""
    below: Splitting
    """Where it is not. Both have the same upwind weight."""


HYBRIDS = {
    name: Hybrid(SPLITTINGS[above], SPLITTINGS[below])
    for name, above, below in (
        ("Lhs1", "Ls1", "Ls4"),
        ("Lhs2", "Ls0", "Ls5"),
        ("Ls4", "Ls4", "Ls4"),
        ("Ls5", "Ls5", "Ls5"),
    )
}


class DivergenceError(Exception):
    """The iterate has left the range in which a sweep means anything."""


@dataclass(frozen=True, eq=False)
class Forcing:
    """What a finer grid adds to the three equations; all zero on the finest."""

    reynolds: Floats | float = 0.0
    film: Floats | float = 0.0
    load: float = 0.0


class Smoother:
    def __init__(self, problem: DiscreteContact, hybrid: Hybrid, settings: Relaxation) -> None:
        self.problem = problem
        self._hybrid = hybrid
        self._settings = settings
        grid = problem.grid
        self._switch = switching_epsilon(settings, max(axis.spacing for axis in grid.axes))
        self._load_gain = settings.load_gain or (0.01 if hybrid.above.distributive else 0.05)
        self._weight = hybrid.below.upwind_weight(problem.scheme.kappa)
        self._film_response = film_response(problem.reynolds.influence, grid.y is None)
        self._film_response[0, 1, 1] += _FAR_COMPLIANCE
        self._directions = ("x_forward",) if grid.y is None else ("x_forward", "y_forward")

    def linearize(self, P: Floats, H0: float, forcing: Forcing) -> tuple[Floats, Floats]:
        """Returns the film, and the defect of Reynolds' equation."""
        H = self.problem.film(P, H0) + forcing.film
        self.problem.linearize(State(self.problem.grid, P, H, H0))
        return H, forcing.reynolds - self.problem.reynolds.residual

    def distributive_nodes(self) -> Mask:
        """At the latest linearization."""
        reynolds = self.problem.reynolds
        epsilon: Floats = reynolds.root_fluidity**2 * np.maximum(reynolds.film, 0) ** 3
        return (epsilon <= self._switch) | self._hybrid.above.distributive

    def splitting_names(self, P: Floats, H0: float) -> NDArray[np.str_]:
        self.linearize(P, H0, Forcing())
        return np.where(self.distributive_nodes(), self._hybrid.below.name, self._hybrid.above.name)

    def relax(self, P: Floats, H0: float, forcing: Forcing) -> Floats:
        """One sweep of the x-lines, then one of the y-lines."""
        problem, settings = self.problem, self._settings
        for direction in self._directions:
            _, defect = self.linearize(P, H0, forcing)
            parts = Parts(
                problem.reynolds.outflows(self._weight),
                self.distributive_nodes(),
                problem.reynolds.density * (self._weight / problem.grid.x.spacing),
                self._film_response,
            )
            damping = _CROSSWISE_DAMPING if direction == "y_forward" else 1
            omegas = settings.omega, settings.distributive_omega * damping
            change = parts.sweep(direction, omegas, defect, -P, problem.threads)
            if change is None:
                raise DivergenceError
            limit = _LARGEST_PRESSURE_CHANGE * P.max()
            P = np.maximum(P + np.clip(change, -limit, limit), 0)
        return P

    def load_defect(self, P: Floats, forcing: Forcing) -> float:
        return self.problem.contact.load + forcing.load - self.problem.reynolds.load(P)

    def iterate(self, P: Floats, H0: float, forcing: Forcing) -> tuple[Floats, float]:
        """The paper's iteration: the sweeps, then the update of H0."""
        P = self.relax(P, H0, forcing)
        return P, H0 - self._load_gain * self.load_defect(P, forcing)


def film_response(influence: Callable[[int, int], float], is_line: bool) -> Floats:
    """The kernel cut to the nearest nodes, for a plain and for a distributed change."""
    near = np.array([[influence(j, i) for i in range(-2, 3)] for j in range(-2, 3)])
    if is_line:
        # The line kernel is only defined up to a constant; this one ends where it is cut.
        near = (near - influence(0, 2)) * (np.arange(-2, 3) == 0)[:, None]
    around = np.lib.stride_tricks.sliding_window_view(near, (3, 3))
    return np.array([near[1:-1, 1:-1], np.einsum("jilk,lk->ji", around, distribution(is_line))])
