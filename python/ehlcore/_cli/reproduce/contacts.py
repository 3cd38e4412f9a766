"""The EHL experiments, all by the paper's hybrid splittings with the default limiter."""

import itertools
import time
import warnings
from collections.abc import Mapping
from concurrent.futures import Executor
from typing import Any, NamedTuple

import numpy as np

from ..._contact.contacts import LineContact, PointContact
from ..._drivers.solution import Solution
from ..._drivers.solve import solve
from ..._solvers.relax.settings import Relaxation
from ..._support.errors import AccuracyWarning, ConvergenceError
from . import paper
from .convergence import report_differences
from .report import Report

_G, _U = 3500, 5.5e-11
_LIGHT_LOAD, _HEAVY_LOADS = 1e-4, (1e-3, 2e-3, 3e-3)
_HALF_WIDTH = 2.5


class _Attempt(NamedTuple):
    solution: Solution
    seconds: float

    def row(self) -> dict[str, object]:
        s = self.solution
        return {
            "cells": s.cells[0],
            "converged": s.converged,
            "cycles": sum(step.cells == s.cells for step in s.history),
            "seconds": round(self.seconds, 2),
            "Hc": s.Hc if s.converged else None,
            "Hm": s.Hm if s.converged else None,
        }


def _attempt(
    load: float | None, cells: int, method: str, kappa: float, **settings: Any
) -> _Attempt:
    """The line contact under the load W, or the point contact if that is None."""
    domain: tuple[float, ...]
    if load is None:
        contact: Any = PointContact.from_moes(M=20, L=10)
        domain = (-_HALF_WIDTH, _HALF_WIDTH) * 2
    else:
        contact = LineContact.from_moes(M=load * (2 * _U) ** -0.5, L=_G * (2 * _U) ** 0.25)
        domain = (-4.5 if load == _LIGHT_LOAD else -2.5, 1.5)
    start = time.perf_counter()
    with warnings.catch_warnings():
        # Coarse grids are the point of a refinement study.
        warnings.simplefilter("ignore", AccuracyWarning)
        try:
            solution = solve(
                contact,
                cells=cells,
                domain=domain,
                method=method,
                kappa=kappa,
                relaxation=Relaxation(**settings),
                threads=1,
            )
        except ConvergenceError as error:
            solution = error.last_iterate
    return _Attempt(solution, time.perf_counter() - start)


def run(report: Report, quick: bool, pool: Executor) -> None:
    _line_contacts(report, 1024 if quick else 4096)
    _switch_measures(report, quick, pool)
    _point_contacts(report, 64 if quick else 1024, pool)


def _converged_line(load: float, cells: int) -> Solution:
    solution = _attempt(load, cells, "Lhs1", 1 / 3).solution
    if not solution.converged:
        raise ConvergenceError(f"Lhs1 did not converge for W = {load:g} on {cells} cells", solution)
    return solution


def _profiles(label: str, solutions: Mapping[Any, Solution]) -> list[dict[str, object]]:
    return [
        {label: key, "X": x, "P": p, "H": h}
        for key, s in solutions.items()
        for x, p, h in zip(s.X, s.P, s.H, strict=True)
    ]


def _line_contacts(report: Report, finest: int) -> None:
    refined = {2**k: _converged_line(_LIGHT_LOAD, 2**k) for k in range(5, finest.bit_length())}
    report.table("line_refinement", _profiles("cells", refined))
    title = f"Line contact, G = {_G}, U = {_U:g}, W = {_LIGHT_LOAD:g}, by Lhs1 with κ = 1/3"
    with report.figure("line_refinement", title, 1, 3) as axes:
        solved, whole, spike = axes.flat
        best = refined[finest]
        solved.plot(best.X, best.P, label="P")
        solved.plot(best.X, best.H, label="H")
        solved.set(
            title=f"{finest} cells", xlabel="X", ylabel="P, H", xlim=(-2.5, 1.5), ylim=(0, 1.2)
        )
        solved.legend()
        for axis, (cells, s) in itertools.product((whole, spike), refined.items()):
            axis.plot(s.X, s.P, linewidth=1, label=f"{cells} cells")
        whole.set(title="Pressure under refinement", xlabel="X", ylabel="P", xlim=(-2.5, 1.5))
        spike.set(
            title="The pressure spike", xlabel="X", ylabel="P", xlim=(0.6, 1.05), ylim=(0, 1.2)
        )
        whole.legend(fontsize="small")

    loaded = {load: _converged_line(load, finest) for load in _HEAVY_LOADS}
    report.table("line_loads", _profiles("W", loaded))
    with report.figure(
        "line_loads", f"Line contacts under rising load, on {finest} cells", 1, 3
    ) as axes:
        whole, spike, film = axes.flat
        for load, s in loaded.items():
            whole.plot(s.X, s.P, label=f"W = {load:g}")
            spike.plot(s.X, s.P)
            film.plot(s.X, s.H)
        whole.set(title="Pressure", xlabel="X", ylabel="P", xlim=(-1.5, 1.5))
        spike.set(
            title="The pressure spike", xlabel="X", ylabel="P", xlim=(0.95, 1.02), ylim=(0, 0.5)
        )
        film.set(title="Film", xlabel="X", ylabel="H", xlim=(-1.5, 1.5), ylim=(0, 0.03))
        whole.legend(loc="lower center")


def _switch_measures(report: Report, quick: bool, pool: Executor) -> None:
    cases = [
        (None, 32 if quick else 256),
        (_LIGHT_LOAD, 256),
        (_LIGHT_LOAD, 1024),
        (_HEAVY_LOADS[-1], 1024),
    ]
    jobs = {
        (load, cells, measure): pool.submit(
            _attempt, load, cells, "Lhs1", 0, switch_measure=measure
        )
        for (load, cells), measure in itertools.product(cases, ("eps/h", "eps/h2"))
    }
    report.table(
        "switch_measures",
        [
            {
                "contact": "point" if load is None else f"line W={load:g}",
                "measure": measure,
                **job.result().row(),
            }
            for (load, _, measure), job in jobs.items()
        ],
    )


def _point_contacts(report: Report, finest: int, pool: Executor) -> None:
    sizes = [2**k for k in range(4, finest.bit_length())]
    jobs = {
        (method, kappa): [pool.submit(_attempt, None, cells, method, value) for cells in sizes]
        for method in ("Lhs1", "Lhs2")
        for kappa, value in paper.KAPPAS.items()
    }
    runs = {key: [job.result() for job in row] for key, row in jobs.items()}
    report.table(
        "point_solves",
        [
            {"method": m, "kappa": k, **attempt.row()}
            for (m, k), row in runs.items()
            for attempt in row
        ],
    )
    pressures = {
        key: {s.cells[0]: s.P if s.converged else None for s, _ in row} for key, row in runs.items()
    }
    title = "Point contact, M = 20, L = 10, pressure"
    report_differences(report, "point_differences", title, pressures, 2 * _HALF_WIDTH)
    _point_fields(report, next(s for s, _ in reversed(runs["Lhs1", "1/3"]) if s.converged))


def _point_fields(report: Report, s: Solution) -> None:
    every = max(1, s.cells[0] // 256)
    x, y = np.meshgrid(s.X[::every], s.X[::every])
    P, H, splitting = (np.asarray(field)[::every, ::every] for field in (s.P, s.H, s.splitting))
    columns = {"X": x, "Y": y, "P": P, "H": H, "splitting": splitting}
    rows = zip(*(field.flat for field in columns.values()), strict=True)
    report.table("point_fields", [dict(zip(columns, row, strict=True)) for row in rows])

    title = f"Point contact, M = 20, L = 10, on {s.cells[0]}² cells by Lhs1 with κ = 1/3"
    near = np.ix_(*[np.abs(x[0]) <= 1.5] * 2)
    with report.figure("point_fields", title, 1, 3) as axes:
        surfaces = (("Pressure P", P), ("Inverted film, -H", -np.minimum(H, 0.8)))
        for k, (name, field) in enumerate(surfaces):
            axes[0, k].remove()
            axis = axes[0, 2].figure.add_subplot(axes[0, 2].get_gridspec()[0, k], projection="3d")
            axis.plot_surface(
                x[near],
                y[near],
                field[near],
                cmap="viridis",
                rcount=160,
                ccount=160,
                linewidth=0,
                antialiased=False,
            )
            axis.set(title=name, xlabel="X", ylabel="Y")
            axis.view_init(32, -55)
            axis.set_box_aspect(None, zoom=0.88)
        flat = axes[0, 2]
        flat.contourf(x, y, splitting == "Ls4", [0.5, 1.5], colors="0.85")
        contours = flat.contour(x, y, H, [0.3, 0.34, 0.38, 0.42, 0.5, 0.7], linewidths=1)
        flat.clabel(contours, fontsize="x-small")
        flat.set(
            title="Film H; grey nodes use Ls4",
            xlabel="X",
            ylabel="Y",
            aspect=1,
            xlim=(-1.5, 1.5),
            ylim=(-1.5, 1.5),
        )
