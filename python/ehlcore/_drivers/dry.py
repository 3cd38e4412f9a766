"""The entry point for contacts without oil, and what it returns."""

import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from .._contact.contacts import Contact, operation_of, scaled_of
from .._contact.domain import enclosing_domain
from .._contact.scaling import ScaledContact
from .._numerics.grid import checked_cells, checked_domain
from .._results.dry import DryData, dry_doubts, pressure_cap
from .._solvers.dry.fitting import DryRun, solve_fitted
from .._solvers.dry.pressure import DryProblem
from .._solvers.planning import FEWEST_CELLS
from .._support import checks
from .._support.checks import AnyPath
from .._support.errors import AccuracyWarning, ConvergenceError
from .._support.naming import public
from .solve import check_contact

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from numpy.typing import ArrayLike

    from .stress import Stress

_ABOUT_SHEETS = (
    ". A coating that is far stiffer than its body bends as a sheet, which is hard to solve for, "
    "above all with a hardness."
)


@public
class DrySolution(DryData):
    """The pressure and the gap of a contact without oil. Made by `solve_dry`.

    X, Y, P and H are scaled and indexed as in a `Solution`. The SI values are None for a contact
    made from Moes parameters.
    """

    def stress(
        self, body: int = 1, depths: "ArrayLike | None" = None, *, friction: float | None = None
    ) -> "Stress":
        """The stress below the surface, as for a `Solution`. Only `friction` adds a traction."""
        from .stress import stress_of

        return stress_of(self, body=body, depths=depths, friction=friction)

    def plot(self, path: AnyPath | None = None) -> "Figure":
        """Draws the pressure and the gap. `path` is as for a `Solution`."""
        from .._output.dry_plots import plot_dry

        return plot_dry(self, path)

    def export(self, path: AnyPath) -> None:
        """Writes the fields for other programs: ".csv", or ".vtk" for ParaView."""
        from .._output.dry import export_dry

        export_dry(self, path)

    def __repr__(self) -> str:
        from .._output.dry import dry_summary

        return dry_summary(self)


@public
def solve_dry(
    contact: Contact,
    *,
    cells: int | Sequence[int] | None = None,
    domain: Sequence[float] | None = None,
    threads: int | None = None,
) -> DrySolution:
    """Find the pressure and the gap of a `LineContact` or a `PointContact` without its oil.

    The bodies are at rest and have no friction. They are elastic, but if one states its `hardness`,
    the pressure is capped at that of the softer one.

    cells: the number of intervals, or (nx, ny). By default the grid is refined until the peak
        pressure and the area change by less than 1%, up to 1280² cells, or 131072 for a line.
    domain: (x_min, x_max[, y_min, y_max]) in Hertz semi-axes; by default it fits the contact.
    threads: the most to use; by default OpenMP's count, which follows OMP_NUM_THREADS.

    Raises `ConvergenceError` rather than return an unconverged solution. Warns with
    `AccuracyWarning` if the domain cuts the contact off, if the grid cannot resolve it, or if an
    elastic pressure is far past yield.
    """
    check_contact(contact)
    scaled = scaled_of(contact)
    run = solve_fitted(
        DryProblem(scaled, pressure_cap(contact), checks.thread_count(threads)),
        None if cells is None else checked_cells(cells, scaled.is_line, FEWEST_CELLS),
        None if domain is None else _checked_domain(scaled, domain),
    )
    solution = _solution_of(contact, run)
    if not solution.converged:
        long, short = scaled.effects.elastic.response(np.array([1.0, 1e3]))
        raise ConvergenceError(
            f"the dry contact did not converge on {run.state.grid}: try fewer cells, or a domain "
            "that fits the contact more closely" + _ABOUT_SHEETS * bool(long > 10 * short),
            solution,
        )
    for _, message in dry_doubts(contact, run):
        warnings.warn(message, AccuracyWarning, stacklevel=2)
    return solution


def _checked_domain(contact: ScaledContact, domain: object) -> tuple[float, ...]:
    bounds = checked_domain(domain, contact.is_line)
    # It may be smaller than Hertz's contact, as that on a stiff coating is, but not pass a roller.
    if max(map(abs, bounds[2:]), default=0) > contact.effects.gap.half_length:
        return enclosing_domain(contact, bounds)
    return bounds


def _solution_of(contact: Contact, run: DryRun) -> DrySolution:
    grid, P, H, approach, converged = run.state
    operation = operation_of(contact)
    return DrySolution(
        contact=contact,
        cells=grid.cells,
        domain=grid.domain,
        X=grid.columns,
        Y=None if grid.y is None else grid.rows,
        P=grid.unfolded(P),
        H=grid.unfolded(np.maximum(H, 0) * (P == 0)),
        approach=None if operation is None or grid.y is None else approach * operation.units.film,
        converged=converged,
        grid_error=max(run.peak_change, run.area_change),
    )
