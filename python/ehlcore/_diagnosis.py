"""What to tell the user about a solve that failed, or that is less accurate than it looks."""

import math
from collections.abc import Iterator

from ._iteration import Outcome
from ._nested import Run
from ._planning import Plan
from ._scaling import ScaledContact
from ._scheme import DEFAULT_LIMITER, Scheme

_DOUBTFUL_ERROR = 0.02
# The customary inlet at X = -4.5 costs about 2%.
_DOUBTFUL_STARVATION = 0.03
# With the default grid's error, more than this would break the promise of 2%.
_DOUBTFUL_DEFAULT_STARVATION = 0.01


def explain_failure(
    contact: ScaledContact, plan: Plan, run: Run, method: str, scheme: Scheme
) -> str:
    grid = run.state.grid
    case = f"M = {contact.M:.4g}, L = {contact.L:.4g}"
    if method != "newton" and plan.resolution.is_met_by(grid):
        outcome = "diverged" if run.outcome is Outcome.DIVERGED else "did not converge"
        return (
            f"{method} {outcome} for {case} on {grid}. Try smaller relaxation factors, more "
            "iterations, or method='newton'."
        )
    if not plan.resolution.is_met_by(grid.coarsened()):
        enough = 4 * max(plan.resolution.fewest_cells(grid.domain))
        return (
            f"a grid of {grid} cannot resolve the film of {case}. "
            f"Use cells={enough} or more, or a smaller domain."
        )
    advice = "more cells" if scheme.limiter == DEFAULT_LIMITER else "the default limiter"
    return f"the iteration for {case} did not converge on {grid}. Try {advice}, or limiter=None."


def explain_missed_tolerance(plan: Plan, run: Run) -> str:
    return (
        f"tolerance={plan.tolerance:g} is out of reach: the estimated error is "
        f"{run.grid_error:.2g} on {run.state.grid}, and the limit on this machine is "
        f"{plan.most_cells:,} cells. Use a larger tolerance, or a smaller domain."
    )


def doubts(contact: ScaledContact, plan: Plan, run: Run, peak: float) -> Iterator[str]:
    """`peak` is the largest P."""
    grid, P = run.state.grid, run.state.P
    if run.grid_error > _DOUBTFUL_ERROR:
        amount = (
            f"the films may be off by {run.grid_error:.0%}"
            if math.isfinite(run.grid_error)
            else "no coarser grid could be solved to estimate the error"
        )
        yield f"a grid of {grid} cannot resolve the film well: {amount}. Use more cells."
    if plan.starvation > (
        _DOUBTFUL_STARVATION if plan.has_own_domain else _DOUBTFUL_DEFAULT_STARVATION
    ):
        edges = "inlet is too short" + ("" if contact.is_line else " or the sides too near")
        yield (
            f"the {edges} on the domain {grid.domain}: the films may be {plan.starvation:.0%} "
            "thinner than in a flooded contact. Use a larger domain."
        )
    if grid.at(P, grid.x.high - grid.x.spacing) > 1e-6 * peak and run.grid_error < _DOUBTFUL_ERROR:
        yield (
            f"the outlet is too short: the pressure reaches the domain's edge at X = "
            f"{grid.x.high:g}. Use a larger x_max."
        )
    if contact.table is not None and peak * contact.hertz_pressure > contact.table.highest_pressure:
        yield (
            f"the pressure reaches {peak * contact.hertz_pressure / 1e9:.3g} GPa, but one of the "
            f"lubricant's functions fails or falls above {contact.table.highest_pressure / 1e9:.3g}"
            " GPa. Both were extrapolated from there."
        )
