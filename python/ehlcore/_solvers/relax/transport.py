"""The discrete convection–diffusion operator."""

import numpy as np

from ... import _core
from ..._numerics.grid import Grid
from ..._numerics.scheme import Scheme
from ..._support.checks import Floats
from .splittings import Parts, Splitting


class Transport:
    """L u = div(velocity u - epsilon grad u), as the net flux through each node's faces.

    The coefficients are given at the nodes, and averaged to the faces.
    """

    def __init__(
        self, grid: Grid, velocities: list[Floats], epsilon: Floats, scheme: Scheme, threads: int
    ) -> None:
        self.grid = grid
        self._scheme = scheme
        self._threads = threads
        self._faces = [
            (
                _on_faces(velocity, along) / axis.spacing,
                _on_faces(epsilon, along) / axis.spacing**2,
            )
            for axis, along, velocity in zip(grid.axes, (1, 0), velocities, strict=False)
        ]

    def defect(self, u: Floats, f: Floats) -> Floats:
        """f - L u, and zero on the edge."""
        padded, defect = _padded(u), _padded(f)
        # Quadratic extrapolation keeps κ = 1/3 at third order. But it would let a limiter give the
        # first face its downwind value, and so shut out the boundary data.
        curved = self._scheme.limiter is None
        for lines in (padded.T, padded)[: len(self._faces)]:
            for ghost, inward in ((0, 1), (-1, -1)):
                first, second, third = (lines[ghost + k * inward] for k in (1, 2, 3))
                lines[ghost] = 2 * first - second + curved * (first - 2 * second + third)
        for (convection, diffusion), step in zip(self._faces, (1, padded.shape[1]), strict=False):
            _core.subtract_outflow(
                self._scheme.for_core(), convection, diffusion, step, padded, defect, self._threads
            )
        return self.grid.without_edge(defect[1:-1, 1:-1].copy())

    def split(self, splitting: Splitting) -> Parts:
        weight = splitting.upwind_weight(self._scheme.kappa)
        outflows = np.zeros((4, *self.grid.shape))
        for k, (convection, diffusion) in enumerate(self._faces):
            backward = np.roll(diffusion + weight * np.maximum(-convection, 0), 1, axis=1 - k)
            forward = diffusion + weight * np.maximum(convection, 0)
            outflows[2 * k : 2 * k + 2] = backward[1:-1, 1:-1], forward[1:-1, 1:-1]
        return Parts(outflows, np.full(self.grid.shape, splitting.distributive))


def _padded(field: Floats) -> Floats:
    padded = np.zeros((field.shape[0] + 2, field.shape[1] + 2))
    padded[1:-1, 1:-1] = field
    return padded


def _on_faces(field: Floats, axis: int) -> Floats:
    """Padded, with each face's value at the node before it."""
    padded = _padded(field)
    return (padded + np.roll(padded, -1, axis)) / 2
