"""Follows a contact through time, beside a coarser twin that tells its error."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from .._contact.contacts import Contact
from .._contact.scaling import ScaledContact
from .._contact.schedule import Schedule
from .._effects.seams import Snapshot
from .._numerics.grid import Grid
from .._numerics.scheme import Scheme
from .._physics.state import Moment, State
from .._results.data import as_solved, changed, details_of, inlet_doubts, oil_doubts, sliding_doubts
from .._results.diagnosis import detail_doubts, estimated, starvation_doubts, table_doubts
from .._results.solids import solid_doubts
from .._solvers.continuation import continued
from .._solvers.discrete import DiscreteContact, Step
from .._solvers.film_unknowns import settled
from .._solvers.iteration import Outcome, Recorder, Target
from .._solvers.nested import Run
from .._solvers.newton import Newton
from .._solvers.refinement import pair_error
from .._solvers.resampling import Window
from .._solvers.time.resting import resting_state
from .._solvers.time.step_sizes import StepSizes
from .._solvers.time.stepping import Level, Stepper, Stuck
from .._solvers.touching.dents import SolidStep
from .._solvers.touching.errors import judged
from .._support.errors import Doubts
from .failures import explain_stuck
from .solution import Solution, solution_of

_LINE_STEP = Target(error=1e-6, load_error=1e-8, most_steps=30)
_POINT_STEP = Target(error=1e-5, load_error=1e-6, most_steps=30)
_TWIN_STEP = Target(error=2e-4, load_error=1e-4, most_steps=20)
_MOST_CUTS, _MOST_TWIN_CUTS = 14, 3
_DOUBTFUL_ERROR = 0.05
# The error of a film says nothing about one that is so many times thinner.
_STALE_THINNING = 4


@dataclass
class Simulation:
    contact: Contact
    scaled: ScaledContact
    schedule: Schedule
    scheme: Scheme
    threads: int
    grid: Grid
    starvation: float
    enough_cells: list[int]
    """For a film that vanishes to be no fault of the grid."""
    initial_film: float | None
    """In H."""
    sizes: StepSizes | None
    history: list[Step] = field(default_factory=list)
    """Since the last solution."""

    @cached_property
    def _window(self) -> Window:
        return Window(self.scaled, self.grid, self.threads)

    def newton_on(self, grid: Grid, moment: Moment, record: Recorder = lambda _: None) -> Newton:
        own = grid.reflected() if moment.direction < 0 else grid
        return Newton(DiscreteContact(self.scaled, own, self.scheme, self.threads, moment), record)

    def at_rest(self, grid: Grid, time: float, film: float) -> Level:
        moment = self.schedule.at(time)
        still = moment._replace(speed=0.0)
        newton = self.newton_on(grid, still)
        state = resting_state(newton.problem, film)
        return Level(time, moment, newton.problem.examined(settled(newton, state)))

    def has_gap_of(self, level: Level) -> bool:
        """Whether this contact's surfaces, under the level's pressure, have the level's film."""
        state = level.state.facing(level.moment)
        problem = self.newton_on(self.grid, level.moment).problem
        allowed = 1e-3 * (state.H + self.scaled.effects.solid.usual_gap)
        mismatch = problem.mismatch(state)
        if problem.effects.may_close:
            mismatch[SolidStep(problem, state).is_dented] = 0
        return not problem.grid.slabs.any(~(abs(mismatch) < allowed))

    def solutions(
        self,
        levels: Sequence[Level],
        times: Sequence[float],
        error: float,
        twin_levels: Sequence[Level] = (),
    ) -> Iterator[Solution]:
        """At each of `times`, which follow the last of `levels`."""
        stepper = Stepper(
            lambda moment: self.newton_on(self.grid, moment, self.history.append),
            self.schedule,
            levels,
            _LINE_STEP if self.grid.y is None else _POINT_STEP,
            _MOST_CUTS,
            self.sizes,
        )
        twin = Stepper(
            lambda moment: self.newton_on(self.grid.coarsened(), moment),
            self.schedule,
            twin_levels or self._first_twin_levels(levels),
            _TWIN_STEP,
            _MOST_TWIN_CUTS,
            self.sizes and self.sizes.doubled(),
        )
        checked_film = levels[-1].state.films[1]
        # The twin takes one step for every two, and may be one behind.
        for count, time in enumerate(times, 1 + (twin.levels[-1].time < levels[-1].time)):
            try:
                stepper.advance_to(time)
            except Stuck:
                last = replace(self.solution(stepper.levels, math.inf), converged=False)
                if checked_film > _STALE_THINNING * last.Hm:
                    error = math.inf
                raise explain_stuck(last, self.enough_cells, error) from None
            if count % 2 == 0:
                error = self._error(stepper.levels, twin)
                checked_film = stepper.levels[-1].state.films[1]
            yield self.solution(stepper.levels, error, twin.levels)

    def solution(
        self, levels: Sequence[Level], error: float, twin: Sequence[Level] = ()
    ) -> Solution:
        time, moment, state, _ = levels[-1]
        run = Run(self._window.showing(state, moment), Outcome.CONVERGED, error, None)
        solution = solution_of(
            self.contact, self.scaled, run, self.history, self.starvation, moment
        )
        self.history.clear()
        # The caller may change these while the next step still needs the originals.
        X, P, H = solution.X.copy(), solution.P.copy(), solution.H.copy()
        details = details_of(solution)._replace(levels=tuple(levels), twin=tuple(twin))
        return changed(solution, details, X=X, P=P, H=H, time=time)

    def _error(self, levels: Sequence[Level], twin: Stepper) -> float:
        try:
            twin.advance_to(levels[-1].time)
        except Stuck:
            twin.restart(self._coarsened(levels[-1:]))
            return math.inf
        order = 1.5 if self.scheme.is_papers else 2.0
        coarse, fine = (
            judged(own[-1].state, self.scaled.effects.solid) for own in (twin.levels, levels)
        )
        return pair_error(coarse, fine, order)

    def _first_twin_levels(self, levels: Sequence[Level]) -> list[Level]:
        """The same start, as the coarser grid would have found it."""
        time, moment, *_ = levels[-1]
        if len(levels) == 1 and self.initial_film is not None:
            return [self.at_rest(self.grid.coarsened(), time, self.initial_film)]
        coarse = self._coarsened(levels)
        if len(levels) > 1 or moment.speed == 0:
            return coarse
        newton = self.newton_on(self.grid.coarsened(), moment)
        state, outcome = continued(newton, coarse[0].state.facing(moment), _TWIN_STEP)
        return (
            [Level(time, moment, state.facing(moment))] if outcome is Outcome.CONVERGED else coarse
        )

    def _coarsened(self, levels: Sequence[Level]) -> list[Level]:
        problem = self.newton_on(self.grid.coarsened(), Moment()).problem

        def moved(level: Level) -> State:
            problem.pose(Moment(radius=level.moment.radius))
            return problem.posed_from(problem.start_from(level.state))

        return [level._replace(state=moved(level)) for level in levels]


def doubts_at(solution: Solution) -> Doubts:
    state = details_of(solution).levels[-1].state
    scaled, error = as_solved(solution), solution.grid_error
    if error > _DOUBTFUL_ERROR:
        amount = (
            f"may be off by {error:.0%} or more"
            if math.isfinite(error)
            else "have no error estimate"
        )
        yield (
            "error",
            (
                f"the {estimated(scaled)} {amount}, on {state.grid}; see each solution's "
                "grid_error. Use more cells and more steps."
            ),
        )
    yield from starvation_doubts(
        scaled, solution.domain, solution.domain_error, has_own_domain=True
    )
    if len(details_of(solution).levels) == 1:
        yield from detail_doubts(state.grid, scaled.effects.gap.finest_detail(solution.domain))
    yield from table_doubts(scaled, details_of(solution).peak)
    yield from solid_doubts(solution)
    yield from oil_doubts(solution)
    yield from scaled.effects.doubts([Snapshot(*one[:3]) for one in details_of(solution).levels])
    yield from inlet_doubts(solution)
    yield from sliding_doubts(solution)
