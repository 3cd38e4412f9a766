"""The heated film on one grid."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

import numpy as np

from ... import _core
from ..._numerics.grid import Grid
from ..._physics.state import Findings, Moment, Past, State
from ..._support.checks import Floats
from ..seams import FilmOnGrid, Touch
from ..thinning import Thinning
from . import columns
from .cross_modes import line_mode, plane_modes
from .findings import UNKNOWN, HeatFields, findings_of
from .materials import Materials

LAYERS = (7, 9, 13, 19, 25, _core.MOST_LAYERS)
"""The numbers that are tried. They are odd, so that one lies at mid-film."""
_USUAL_LAYERS = 9
# The shear gathers in the hottest plane. If a layer could heat itself, it might gather in any.
_MOST_RUNAWAY, _SLIGHT_PRESSURE = 0.4, 0.2
_SLIGHT_TOUCH = 1e-4
_NO_THINNING = Thinning(0.0)
# From cold, the stress is first held to these shares of the pressure, which bounds the heat.
_FIRST_FRICTIONS = (0.005, 0.025, 0.1, 0.25, 0.6, 1.5, 4.0)


def _with_rise(state: State, rise: Floats) -> State:
    return replace(state, carried={**state.carried, UNKNOWN: rise}, findings=None)


class HeatOnGrid(FilmOnGrid):
    def __init__(
        self,
        materials: Materials,
        thinning: Thinning | None,
        grid: Grid,
        reynolds: _core.Reynolds,
        threads: int,
    ) -> None:
        self._materials, self._thinning = materials, thinning or _NO_THINNING
        self._grid, self._reynolds, self._threads = grid, reynolds, threads
        self._limit = materials.stress_limit() or (math.inf, 0.0)
        self.strength = 1.0
        self._only_slides = self._is_held = False
        self._models: dict[int, _core.HeatedFilm] = {}

    @cached_property
    def _modes(self) -> _core.CrossModes:
        ellipse = self._materials.operation.ellipse
        if ellipse is None:
            return line_mode(self._materials.depth)
        return plane_modes(self._grid, ellipse.aspect)

    def _model(self, count: int) -> _core.HeatedFilm:
        if count not in self._models:
            self._models.clear()
            own = self._materials
            self._models[count] = _core.HeatedFilm(
                self._reynolds,
                columns.layers_for_core(count),
                own.oil_for_core(),
                own.peclet,
                own.brinkman,
                [_core.HeatedBody(*body) for body in own.scaled_bodies()],
                self._modes,
                *columns.heated_shares(self._grid),
                columns.reaches(self._grid),
                int((self._grid.rows < -1e-9).sum()),
                self._threads,
            )
        return self._models[count]

    def for_core(self, state: State, moment: Moment, past: Past) -> _core.FilmModel:
        temperature = state.carried[UNKNOWN]
        model, history = self._model(len(temperature)), None
        if past:
            history = (
                sum(weight * columns.for_core(then.carried[UNKNOWN]) for weight, then in past),
                sum(weight * then.P for weight, then in past),
            )
        # First the heat rises, spread evenly across the film. Then it gathers where the oil shears.
        share = min(2 * self.strength, 1)
        model.set(
            self._reynolds,
            columns.for_core(temperature),
            moment.direction * moment.sliding,
            self._thinning.rheology(share),
            self._limit,
            share,
            0.0 if self._only_slides else max(2 * self.strength - 1, 0),
            self._only_slides,
            self._is_held,
            history,  # type: ignore[arg-type]
        )
        return model

    def started(self, state: State) -> State:
        rows, nodes = self._grid.shape
        return _with_rise(state, np.zeros((LAYERS[0], rows, nodes - 1)))

    def shaped(self, values: Floats) -> Floats:
        return columns.from_core(values, self._grid)

    def easings(self) -> Iterator[None]:
        operation, own = self._materials.operation, self._limit
        self._only_slides = True
        try:
            for friction in _FIRST_FRICTIONS:
                slope = friction * operation.units.pressure / operation.stress_unit
                if slope >= sum(own):
                    break
                self._limit = 0.1 * slope, slope
                yield
                if self._grid.slabs.most(abs(self._fields().stress)) < 0.5 * slope:
                    break
            self._limit = own
            yield
        finally:
            self._limit, self._only_slides = own, False

    @contextmanager
    def held(self) -> Iterator[None]:
        self._is_held = True
        try:
            yield
        finally:
            self._is_held = False

    def is_too_coarse(self, state: State) -> bool:
        is_pressed = state.P[:, 1:] > _SLIGHT_PRESSURE
        return self._grid.slabs.any(is_pressed & (self._fields().runaway > _MOST_RUNAWAY))

    def finer(self, state: State) -> State | None:
        rise = state.carried[UNKNOWN]
        if (count := next((n for n in LAYERS if n > len(rise)), None)) is None:
            return None
        return _with_rise(state, columns.with_layers(rise, count))

    def weight(self, state: State) -> float:
        return len(state.carried[UNKNOWN]) / _USUAL_LAYERS

    def findings(self, state: State, moment: Moment, touch: Touch | None) -> Findings:
        fields = self._fields()
        if touch is not None:
            rubbing = _on_faces(touch.stress(state.P, moment.direction * moment.sliding))
            oily = 1 if touch.dry is None else 1 - _on_faces(touch.dry)
            fields = fields._replace(
                stress=oily * fields.stress + rubbing,
                wetness=np.maximum(fields.wetness, 2 * _on_faces(touch.pressure) > _SLIGHT_TOUCH),
            )
        return findings_of(self._materials, state, moment, fields)

    def _fields(self) -> HeatFields:
        (model,) = self._models.values()
        count = len(HeatFields._fields)
        return HeatFields(*(model.field(self._reynolds, k)[:, :-1] for k in range(count)))


def _on_faces(values: Floats) -> Floats:
    return (values[:, 1:] + values[:, :-1]) / 2
