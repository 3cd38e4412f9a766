"""What a solve returns."""

from typing import TYPE_CHECKING

import numpy as np

from .._contact.contacts import Contact, operation_of
from .._contact.scaling import ScaledContact
from .._numerics.ranks import in_step
from .._physics.state import Moment
from .._results.data import Details, SolutionData, assembled, changed, details_of, whole
from .._results.diagnosis import starvation_seen
from .._results.friction import Friction, friction_at
from .._results.outputs import stored_fields
from .._solvers.discrete import Step
from .._solvers.iteration import Outcome
from .._solvers.nested import Run
from .._solvers.time.stepping import Level
from .._support.checks import AnyPath, Floats
from .._support.naming import public

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike

    from .stress import Stress


@public
class Solution(SolutionData):
    """The pressure and the film of a contact. Made by `solve`, `simulate` or `Solution.load`.

    Capitals are in Hertz scaling: X = x/a, Y = y/b, P = p/p_h, H = h Rx/a². The fields of a point
    contact are indexed [y, x]. The SI values are None for a contact made from Moes parameters.
    Across ranks, X and the fields are this rank's share, and the rest is the same on all.

    With `thermal=True` it also has, in kelvin, `temperature`, indexed [z, y, x] at the heights
    `Z`, its peak `max_temperature`, and the two `max_surface_temperatures`; and `heat_partition`,
    the shares of the power loss that go into the first body, the second, and the oil.
    """

    def gather(self) -> "Solution":
        """The solution with its whole fields, on every rank. All ranks must call it."""
        details = details_of(self)
        if (ranks := details.ranks) is None:
            return self

        def joined(part: Floats) -> Floats:
            return np.concatenate(ranks.comm.allgather(part), axis=-1)

        def gathered(levels: tuple[Level, ...]) -> tuple[Level, ...]:
            return tuple(level._replace(state=level.state.gathered()) for level in levels)

        with in_step(ranks):
            fields = {own.name: joined(part) for own, part in stored_fields(self).items()}
            if (friction := details.friction) is not None:
                friction = friction._replace(shear_stress=joined(friction.shear_stress))
            details = details._replace(
                friction=friction,
                ranks=None,
                levels=gathered(details.levels),
                twin=gathered(details.twin),
                with_far_field=details.with_far_field and details.with_far_field.gathered(),
            )
            return changed(self, details, X=joined(self.X), **fields)

    def stress(
        self, body: int = 1, depths: "ArrayLike | None" = None, *, friction: float | None = None
    ) -> "Stress":
        """The stress below the surface, from the pressure and `shear_stress`.

        body: 1 or 2. Poisson's ratio is that body's, or 0.3 if the contact has no bodies.
        depths: of the fields, rising, in metres (over a, for a contact from Moes parameters); or
            how many to choose. None chooses 40, and a few more for a coating.
        friction: a coefficient. The traction is then that times the pressure, against the
            sliding; without sliding, as if the first body were the faster.
        """
        from .stress import stress_of

        return stress_of(self, body=body, depths=depths, friction=friction)

    # Files and plots load their libraries only when they are used.

    def plot(self, path: AnyPath | None = None) -> "Figure":
        """Draws the centre line, the film map and the convergence history.

        With a `path`, such as "film.png" or "film.pdf", it saves the figure there. Without one,
        `matplotlib.pyplot.show()` shows it.
        """
        from .._output.plots import plot_solution

        return plot_solution(whole(self), path)

    def save(self, path: AnyPath) -> None:
        """Writes everything to one file, for `Solution.load`. Its usual suffix is ".npz"."""
        from .._output.storage import save

        save(whole(self), path)

    @staticmethod
    def load(path: AnyPath) -> "Solution":
        """Reads a file that `save` wrote, in this or any earlier release."""
        from .._output.storage import load

        return load(path, Solution)

    def export(self, path: AnyPath) -> None:
        """Writes the fields for other programs: ".csv", or ".vtk" for ParaView."""
        from .._output.export import export

        export(whole(self), path)

    def __repr__(self) -> str:
        from .._output.summary import summary

        return summary(self)


def solution_of(
    contact: Contact,
    scaled: ScaledContact,
    run: Run,
    history: list[Step],
    starvation: float,
    moment: Moment,
) -> Solution:
    """`starvation` is the domain's error for a flooded contact."""
    state, grid = run.state, run.state.grid
    shown = scaled.effects.solid.shown(state)
    P, (Hc, Hm) = grid.unfolded(shown.P), shown.films
    operation, friction = operation_of(contact), None
    if (found := state.findings) is not None:
        stress = found.stress * (shown.P > 0)
        friction = Friction(grid.unfolded(stress), found.friction, found.power_loss)
    elif grid.slabs.ranks is not None and operation is not None:
        # Later, a rank could not ask the others.
        friction = friction_at(scaled, operation, moment, state)
    of_effects = {
        name: grid.unfolded(value) if isinstance(value, np.ndarray) else value
        for effect in scaled.effects_at(state.share).added
        for name, value in effect.results(state, operation).items()
    }
    return assembled(
        Solution,
        Details(
            grid.slabs.most(shown.P),
            friction=friction,
            ranks=grid.slabs.ranks,
            asked=scaled.asked,
        ),
        contact=contact,
        cells=grid.cells,
        domain=grid.domain,
        X=grid.slabs.own_part(grid.columns),
        Y=None if grid.y is None else grid.y.nodes(),
        P=P,
        H=grid.unfolded(shown.H),
        Hc=Hc,
        Hm=Hm,
        minimum_at=grid.place_of_least(state.H, scaled.effects.gap.is_symmetric),
        converged=run.outcome is Outcome.CONVERGED,
        grid_error=run.grid_error,
        domain_error=starvation_seen(scaled, state, starvation),
        history=tuple(history),
        splitting=None if run.splitting is None else run.splitting.reshape(P.shape),
        **of_effects,
    )
