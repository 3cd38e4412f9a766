"""Semismooth Newton–Raphson iteration for the pressure, the film and H0 on one grid."""

import math
from collections.abc import Mapping
from dataclasses import replace

from .. import _core
from .._physics.state import State
from .._support.checks import Floats
from .discrete import DiscreteContact, Step
from .free_boundary import with_boundary_moved
from .iteration import Outcome, Recorder, Target
from .step_control import TIGHT_KRYLOV, Move, StepControl
from .touching.dents import SolidStep

_MOST_KRYLOV_STEPS = 60
_ANY = Target(error=1.0, load_error=1.0, most_steps=1)


class Newton:
    def __init__(self, problem: DiscreteContact, record: Recorder) -> None:
        self.problem = problem
        self._system = _core.NewtonSystem(problem.reynolds, problem.contact.effects.has_solid)
        self._record = record

    def iterate(
        self, state: State, target: Target, may_restart: bool = True
    ) -> tuple[State, Outcome]:
        """Steps until the error that remains is estimated to be within the target."""
        start, control = state, StepControl(self.problem, target, may_restart)
        while True:
            move = self._step(state, control)
            state, outcome = move.state, control.judge(move)
            if outcome is Outcome.DIVERGED and control.restarts():
                state = start
            elif outcome is not None:
                return state, outcome
            elif control.is_creeping(move):
                state = with_boundary_moved(self.problem, state)

    def step(self, state: State) -> State:
        return self._step(state, StepControl(self.problem, _ANY, may_restart=False)).state

    def step_film_unknowns(self, state: State) -> tuple[State, float]:
        """A step for the film model's own unknowns alone, and its size: infinite if it failed."""
        self.problem.linearize(state)
        values, change = self._system.settle_film_unknowns(0.1, _MOST_KRYLOV_STEPS)
        (change,) = state.grid.slabs.largest(change)
        if not math.isfinite(change):
            return state, math.inf
        state = replace(state, carried=self._with_film_unknowns(state.carried, values))
        state.fill_ghosts()
        return state, change

    def _with_film_unknowns(
        self, carried: Mapping[str, Floats], values: Floats
    ) -> Mapping[str, Floats]:
        problem = self.problem
        assert problem.own_film is not None
        return {**carried, problem.effects.film.unknown: problem.own_film.shaped(values)}

    def splitting_names(self, state: State) -> None:
        return None

    def distance(self, state: State, target: Target) -> float:
        """How far the solution is, by the size of the step towards it, over the target's error."""
        control = StepControl(self.problem, target, may_restart=False)
        control.tolerance = TIGHT_KRYLOV
        move = self._step(state, control)
        # A linear solve that got nowhere gives a short step too.
        return move.change / target.error if move.linear_reduction < 0.5 else math.inf

    def _step(self, state: State, control: StepControl) -> Move:
        """The film is an unknown of its own, which only a full step ties to the pressure.

        So it stays positive, and the iteration can start from any film that looks right.
        """
        problem = self.problem
        cavitation = problem.linearize(state, control.resolution)
        touch, solid = problem.touch(state.H), SolidStep(problem, state)
        step = self._system.solve(
            state.H,
            solid.gap,
            state.H0,
            solid.fields,
            problem.effects.solid.slight_film,
            problem.load,
            control.tolerance,
            _MOST_KRYLOV_STEPS,
        )
        if not math.isfinite(step.reduction + step.offset_change):
            return Move(state, 0.0, math.inf, math.inf, math.inf, damped=True)
        largest = problem.grid.slabs.largest
        peak = max(step.peak_pressure, 0 if touch is None else float(touch.pressure.max()))
        film_loss, film_gain, own_change, largest_dP, peak = largest(
            step.film_loss, step.film_gain, step.own_change, step.pressure_change, peak
        )
        pressure_change = largest_dP / (peak or 1)
        change = max(pressure_change, film_loss, film_gain, own_change)
        self._record(Step(problem.grid.cells, change, step.iterations))

        excess = control.excess(pressure_change, film_loss)
        P, H, least = self._system.advance(state.H, 1 / excess)
        solid.bound(P, H)
        carried = state.carried
        if unknown := problem.effects.cavitation.unknown:
            carried = {**carried, unknown: self._system.advance_own(cavitation, H, 1 / excess)}
        if problem.has_film_unknowns(state):
            values = self._system.advance_film_unknowns(1 / excess)
            carried = self._with_film_unknowns(carried, values)
        new = State(state.grid, P, H, state.H0 + step.offset_change / excess, carried, state.share)
        new.fill_ghosts()
        least = -largest(-least)[0]
        return Move(
            new, least, change, max(film_loss, film_gain), step.reduction, damped=excess > 1
        )
