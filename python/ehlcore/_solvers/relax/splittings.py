"""The paper's six splittings, as data.

Each writes the operator as L = M + remainder. The implicit part M is diffusion plus first-order
upwind convection times a weight c(κ). A sweep solves with M D, line by line, where D is the
distribution; the remainder acts on the old iterate alone.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ... import _core
from ..._support.checks import Floats, Mask


@dataclass(frozen=True)
class Splitting:
    name: str
    upwind_weight: Callable[[float], float]
    distributive: bool


def _ls0_weight(kappa: float) -> float:
    return (5 - 3 * kappa) / 4


def _ls1_weight(kappa: float) -> float:
    return (2 - kappa) / 2


SPLITTINGS = {
    splitting.name: splitting
    for splitting in (
        Splitting("Ls0", _ls0_weight, distributive=False),
        Splitting("Ls1", _ls1_weight, distributive=False),
        Splitting("Ls2", lambda _: 1.0, distributive=False),
        Splitting("Ls3", _ls1_weight, distributive=True),
        Splitting("Ls4", _ls1_weight, distributive=True),
        Splitting("Ls5", _ls0_weight, distributive=True),
    )
}

# Whether the lines run along y, and whether the last comes first.
DIRECTIONS = {
    "x_forward": (False, False),
    "x_backward": (False, True),
    "y_forward": (True, False),
    "y_backward": (True, True),
}


def distribution(is_line: bool) -> Floats:
    """The change around a node, [y, x], for a unit ghost change there. It adds up to nothing."""
    x, y = (0.5, 0.0) if is_line else (0.25, 0.25)
    return np.array([[0, -y, 0], [-x, 1, -x], [0, -y, 0]])


@dataclass(frozen=True, eq=False)
class Parts:
    """A splitting of one operator on one grid."""

    outflows: Floats
    """M's local part: what leaves each node to the west, east, south and north, per unit."""
    distributed: Mask
    """The nodes whose change is distributed."""
    carrier: Floats | None = None
    film_response: Floats | None = None
    """For EHL, M also has the upwind difference of `carrier` times the film's change. This is that
    change, [distributed, y, x], around a unit ghost change."""

    def sweep(
        self,
        direction: str,
        omegas: tuple[float, float],
        defect: Floats,
        least_change: Floats | None,
        threads: int,
    ) -> Floats | None:
        """The change of the iterate u, or None if a line has no solution.

        `defect` is f - M u - remainder(u). `omegas` relax the plain and the distributed nodes.
        """
        shares = -distribution(is_line=len(defect) == 1)
        return _core.line_sweep(
            self.outflows,
            self.distributed,
            shares[1, 0],
            shares[0, 1],
            self.carrier,
            self.film_response,
            _core.Sweep(*DIRECTIONS[direction], *omegas),
            defect,
            least_change,
            threads,
        )
