"""What a solve returns."""

import copy
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ._checks import AnyPath, Floats
from ._contacts import Contact
from ._discrete import Guess, State, Step
from ._errors import AccuracyWarning
from ._friction import Friction, friction_of
from ._grid import Grid
from ._iteration import Outcome
from ._nested import Run
from ._ranks import Ranks
from ._scaling import Moment
from ._stepping import Level

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(kw_only=True, eq=False, repr=False)
class Solution:
    """The pressure and the film of a contact. Made by `solve`, `simulate` or `Solution.load`.

    Capitals are in Hertz scaling: X = x/a, Y = y/b, P = p/p_h, H = h Rx/a². The fields of a point
    contact are indexed [y, x]. The SI values are None for a contact made from Moes parameters.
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
    minimum_at: tuple[float, ...]
    """That node's (X,) or (X, Y); of two mirror images, the one with Y >= 0."""
    converged: bool
    grid_error: float
    """The larger estimated relative error of Hc and Hm; infinite if there is no estimate."""
    domain_error: float
    """The estimated share by which they fall short of the films on an unbounded domain."""
    history: tuple[Step, ...]
    """Every iteration on every grid, each with `cells`, `change` and `linear_iterations`."""
    splitting: NDArray[np.str_] | None
    """For a relaxation method, the name of the splitting at each node, such as "Ls1" or "Ls4"."""
    film_fraction: Floats | None = None
    """With an oil layer, the share of the gap that oil fills."""
    time: float | None = None
    """None for a steady solution."""
    _peak: float
    _levels: tuple[Level, ...] = ()
    """What a simulation goes on from; the last is this solution."""
    _known_friction: Friction | None = None
    _has_read_friction: bool = False
    _ranks: Ranks | None = None

    @property
    def central_film(self) -> float | None:
        """In metres."""
        operation = self.contact._operation
        return None if operation is None else self.Hc * operation.units.film

    @property
    def minimum_film(self) -> float | None:
        """In metres."""
        operation = self.contact._operation
        return None if operation is None else self.Hm * operation.units.film

    @property
    def max_pressure(self) -> float | None:
        """In pascals."""
        unit = self.contact.hertz_pressure
        return None if unit is None else self._peak * unit

    @property
    def lambda_ratio(self) -> float | None:
        """The minimum film over the combined roughness; None if that is not given, or zero."""
        operation = self.contact._operation
        if operation is None or not operation.roughness:
            return None
        return self.Hm * operation.units.film / operation.roughness

    @property
    def shear_stress(self) -> Floats | None:
        """Along x at the middle of the film, in pascals; positive if the first body is faster."""
        friction = self._checked_friction()
        return friction and friction.shear_stress

    @property
    def friction_coefficient(self) -> float | None:
        """The integral of that stress, over the load and without its sign."""
        friction = self._checked_friction()
        return friction and friction.coefficient

    @property
    def power_loss(self) -> float | None:
        """By sliding and by rolling, in watts; for a line contact, per metre."""
        friction = self._checked_friction()
        return friction and friction.power_loss

    @property
    def _moment(self) -> Moment:
        return self._levels[-1].moment if self._levels else self.contact._scaled.own_moment

    @property
    def _friction(self) -> Friction | None:
        operation = self.contact._operation
        if self._known_friction is None and operation is not None:
            state = self._levels[-1].state if self._levels else self._as_guess().state
            self._known_friction = friction_of(self.contact._scaled, operation, self._moment, state)
        return self._known_friction

    @property
    def _defers_friction(self) -> bool:
        """Without a rheology the film may be all that is wanted, so friction warns only if read."""
        operation = self.contact._operation
        return self.time is None and operation is not None and operation.lubricant.rheology is None

    def _checked_friction(self) -> Friction | None:
        from ._heating import sliding_heating

        if self._defers_friction and not self._has_read_friction:
            self._has_read_friction = True
            for _, message in sliding_heating(self):
                warnings.warn(message, AccuracyWarning, stacklevel=3)
        return self._friction

    def gather(self) -> "Solution":
        """The solution with its whole fields, on every rank. All ranks must call it."""
        if self._ranks is None:
            return self
        whole = copy.copy(self)
        for name in ("X", "P", "H"):
            parts = self._ranks.comm.allgather(getattr(self, name))
            setattr(whole, name, np.concatenate(parts, axis=-1))
        if (friction := self._known_friction) is not None:
            stress = np.concatenate(self._ranks.comm.allgather(friction.shear_stress), axis=-1)
            whole._known_friction = friction._replace(shear_stress=stress)
        return whole

    # Files and plots are built on this class, and load their libraries only when they are used.

    def plot(self, path: AnyPath | None = None) -> "Figure":
        """Draws the centre line, the film map and the convergence history.

        With a `path`, such as "film.png" or "film.pdf", it saves the figure there. Without one,
        `matplotlib.pyplot.show()` shows it.
        """
        from ._plots import plot_solution

        return plot_solution(self._whole(), path)

    def save(self, path: AnyPath) -> None:
        """Writes everything to one file, for `Solution.load`. Its usual suffix is ".npz"."""
        from ._storage import save

        save(self._whole(), path)

    @staticmethod
    def load(path: AnyPath) -> "Solution":
        """Reads a file that `save` wrote, in this or any earlier release."""
        from ._storage import load

        return load(path)

    def export(self, path: AnyPath) -> None:
        """Writes the fields for other programs: ".csv", or ".vtk" for ParaView."""
        from ._export import export

        export(self._whole(), path)

    def __repr__(self) -> str:
        from ._summary import summary

        return summary(self)

    def __getstate__(self) -> dict[str, object]:
        # A copy stands alone: a communicator means nothing in another process.
        return self.__dict__ | {"_ranks": None}

    def _whole(self) -> "Solution":
        if len(self.X) != self.cells[0] + 1:
            raise ValueError("this is one rank's share of a solution: call gather() first")
        return self

    def _as_guess(self) -> Guess:
        grid = Grid.spanning(self._whole().domain, self.cells, may_mirror=False)
        P, H = self.P.reshape(grid.shape), self.H.reshape(grid.shape)
        fill = None if self.film_fraction is None else self.film_fraction.reshape(grid.shape)
        return Guess(self.contact._scaled, State(grid, P, H, 0.0, fill))


def solution_of(contact: Contact, run: Run, history: list[Step], domain_error: float) -> Solution:
    state, grid = run.state, run.state.grid
    P, (Hc, Hm) = grid.unfolded(state.P), state.films
    scaled, friction = contact._scaled, None
    if grid.ranks is not None and contact._operation is not None:
        # Later, a rank could not ask the others.
        friction = friction_of(scaled, contact._operation, scaled.own_moment, state)
    return Solution(
        contact=contact,
        cells=grid.cells,
        domain=grid.domain,
        X=grid.own_part(grid.columns),
        Y=None if grid.y is None else grid.y.nodes(),
        P=P,
        H=grid.unfolded(state.H),
        Hc=Hc,
        Hm=Hm,
        minimum_at=grid.place_of_least(state.H, scaled.is_symmetric),
        converged=run.outcome is Outcome.CONVERGED,
        grid_error=run.grid_error,
        domain_error=domain_error,
        history=tuple(history),
        splitting=None if run.splitting is None else run.splitting.reshape(P.shape),
        film_fraction=_film_fraction(state),
        _known_friction=friction,
        _peak=grid.largest(float(state.P.max()))[0],
        _ranks=grid.ranks,
    )


def _film_fraction(state: State) -> Floats | None:
    if state.fill is None:
        return None
    # The edge has no equation, so it shows the oil of the nodes next to it.
    grid, oil = state.grid, state.fill * state.H
    oil[:, 0], oil[:, -1] = oil[:, 1], oil[:, -2]
    if grid.y is not None:
        oil[-1], oil[0] = oil[-2], oil[0 if grid.mirrored else 1]
    return grid.unfolded(np.clip(oil / state.H, 0, 1))
