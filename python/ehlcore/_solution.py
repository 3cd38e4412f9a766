"""What a solve returns."""

import copy
import math

import numpy as np
from numpy.typing import NDArray

from ._checks import Floats
from ._contacts import Contact
from ._discrete import Step
from ._iteration import Outcome
from ._nested import Run


class Solution:
    """The pressure and the film of a contact. Made by `ehlcore.solve`.

    Capitals are in Hertz scaling: X = x/a, P = p/p_h, H = h Rx/a². The fields of a point contact
    are indexed [y, x]. The SI values are None for a contact made from Moes parameters.
    After a solve across ranks, X, P and H are this rank's share, and the rest is the same on all.
    """

    contact: Contact
    cells: tuple[int, ...]
    """(nx,) or (nx, ny); there is one more node than cells each way."""
    domain: tuple[float, ...]
    X: Floats
    Y: Floats | None
    """None for a line contact."""
    P: Floats
    H: Floats
    Hc: float
    """The film at X = Y = 0."""
    Hm: float
    """The least film at any node."""
    central_film: float | None
    """In metres."""
    minimum_film: float | None
    """In metres."""
    max_pressure: float | None
    """In pascals."""
    converged: bool
    grid_error: float
    """The larger estimated relative error of Hc and Hm; infinite if there is no estimate."""
    history: tuple[Step, ...]
    """Every iteration on every grid, each with `cells`, `change` and `linear_iterations`."""
    splitting: NDArray[np.str_] | None
    """For a relaxation method, the name of the splitting at each node, such as "Ls1" or "Ls4"."""

    def __init__(self, contact: Contact, run: Run) -> None:
        grid = run.state.grid
        self.contact = contact
        self.cells = grid.cells
        self.domain = grid.domain
        self.X = grid.own_part(grid.columns)
        self.Y = None if grid.y is None else grid.y.nodes()
        self.P = grid.unfolded(run.state.P)
        self.H = grid.unfolded(run.state.H)
        self.Hc, self.Hm = run.state.films
        self._peak = grid.largest(float(self.P.max()))[0]
        self._ranks = grid.ranks
        units = contact._units
        self.central_film = None if units is None else self.Hc * units.film
        self.minimum_film = None if units is None else self.Hm * units.film
        self.max_pressure = None if units is None else self._peak * units.pressure
        self.converged = run.outcome is Outcome.CONVERGED
        self.grid_error = run.grid_error
        self.history = tuple(run.history)
        self.splitting = None if run.splitting is None else run.splitting.reshape(self.P.shape)

    def gather(self) -> "Solution":
        """The solution with its whole fields, on every rank. All ranks must call it."""
        if self._ranks is None:
            return self
        whole = copy.copy(self)
        for name in ("X", "P", "H"):
            parts = self._ranks.comm.allgather(getattr(self, name))
            setattr(whole, name, np.concatenate(parts, axis=-1))
        return whole

    def __getstate__(self) -> dict[str, object]:
        # A copy stands alone: a communicator means nothing in another process.
        return self.__dict__ | {"_ranks": None}

    def __repr__(self) -> str:
        def in_si(value: float | None, scale: float, unit: str) -> str:
            return "" if value is None else f"  ({value / scale:.4g} {unit})"

        kind = "Line" if self.Y is None else "Point"
        status = "converged" if self.converged else "NOT CONVERGED"
        error = f"about {self.grid_error:.2%}" if math.isfinite(self.grid_error) else "unknown"
        return "\n".join(
            [
                f"{kind} contact, M = {self.contact.M:.4g}, L = {self.contact.L:.4g}: {status}",
                f"  central film   Hc = {self.Hc:.5g}{in_si(self.central_film, 1e-9, 'nm')}",
                f"  minimum film   Hm = {self.Hm:.5g}{in_si(self.minimum_film, 1e-9, 'nm')}",
                f"  peak pressure  P = {self._peak:.4g}{in_si(self.max_pressure, 1e9, 'GPa')}",
                f"  grid           {' x '.join(map(str, self.cells))} cells on {self.domain}",
                f"  grid error     {error}",
            ]
        )
