"""The convection–diffusion experiments: u = x⁴ + y⁴ on [-1, 1]², with a = b = 1 and ε = 1e-6."""

import itertools
from concurrent.futures import Executor
from typing import Any

import numpy as np

from ..._solvers.relax.convection_diffusion import (
    ConvectionDiffusionSolution,
    solve_convection_diffusion,
)
from ..._support.checks import Floats
from ..._support.errors import ConvergenceError
from . import paper
from .convergence import norms, report_differences, with_orders
from .report import OURS, THEIRS, Report

_EPSILON = 1e-6
_LABELS = {"Ls2": "defect correction", "Ls1": "Ls1", "Ls0": "Ls0"}
_ALTERNATING = ("x_forward", "y_forward")
_SWEEPS = {
    "x-lines": ("x_forward",),
    "alternating": _ALTERNATING,
    "symmetric alternating": ("x_forward", "x_backward", "y_forward", "y_backward"),
}
_MOST_ITERATIONS = 500


def _exact(x: Floats, y: Floats) -> Floats:
    return x**4 + y**4


def _solve(method: str, kappa: float, cells: int, **options: Any) -> ConvectionDiffusionSolution:
    return solve_convection_diffusion(
        a=1,
        b=1,
        epsilon=_EPSILON,
        f=lambda x, y: 4 * (x**3 + y**3) - 12 * _EPSILON * (x**2 + y**2),
        boundary=_exact,
        cells=cells,
        domain=(-1, 1, -1, 1),
        method=method,
        limiter=None,
        kappa=kappa,
        omega=1,
        threads=1,
        **options,
    )


def _attempt(method: str, kappa: float, cells: int, sweeps: str) -> ConvectionDiffusionSolution:
    try:
        return _solve(method, kappa, cells, sweeps=_SWEEPS[sweeps], max_iterations=_MOST_ITERATIONS)
    except ConvergenceError as error:
        last: ConvectionDiffusionSolution = error.last_iterate
        return last


def run(report: Report, quick: bool, pool: Executor) -> None:
    cells = 16 if quick else 64
    _residual_decay(report, cells)
    _kappa_range(report, cells, 5 if quick else 21, pool)
    _errors(report, 64 if quick else 1024, pool)


def _residual_decay(report: Report, cells: int) -> None:
    rows = []
    title = (
        f"Residual decay on {cells}² cells, with symmetric alternating sweeps (dashed: the paper)"
    )
    with report.figure("residual_decay", title, 1, 2, sharey=True) as axes:
        for axis, kappa in zip(axes.flat, ("0", "1/3"), strict=True):
            for k, (method, label) in enumerate(_LABELS.items()):
                residuals = _attempt(
                    method, paper.KAPPAS[kappa], cells, "symmetric alternating"
                ).residuals
                axis.semilogy(residuals, color=f"C{k}", label=label, **OURS)
                axis.semilogy(*paper.series(f"decay {kappa}", method), color=f"C{k}", **THEIRS)
                rows += [
                    {"method": method, "kappa": kappa, "iteration": count, "residual": residual}
                    for count, residual in enumerate(residuals)
                ]
            axis.set(title=f"κ = {kappa}", xlabel="iteration", ylabel="residual")
        axes[0, 1].legend()
    report.table("residual_decay", rows)


def _kappa_range(report: Report, cells: int, count: int, pool: Executor) -> None:
    kappas = [round(float(kappa), 2) for kappa in np.linspace(-1, 1, count)]
    attempts = {
        (sweeps, method, kappa): pool.submit(_attempt, method, kappa, cells, sweeps)
        for sweeps, method, kappa in itertools.product(_SWEEPS, _LABELS, kappas)
    }
    iterations = {
        key: len(attempt.result().residuals) - 1 if attempt.result().converged else None
        for key, attempt in attempts.items()
    }
    report.table(
        "kappa_range",
        [
            {"sweeps": s, "method": m, "kappa": k, "iterations": n}
            for (s, m, k), n in iterations.items()
        ],
    )
    title = f"Iterations to 1e-10 on {cells}² cells, if {_MOST_ITERATIONS} suffice"
    title += " (dashed: the paper's limits)"
    with report.figure("kappa_range", title, 1, len(_SWEEPS), sharex=True, sharey=True) as axes:
        for axis, sweeps in zip(axes.flat, _SWEEPS, strict=True):
            for k, (method, label) in enumerate(_LABELS.items()):
                counts = [iterations[sweeps, method, kappa] or np.nan for kappa in kappas]
                axis.semilogy(kappas, counts, color=f"C{k}", label=label, **OURS)
                if method in paper.LARGEST_CONVERGENT_KAPPA:
                    axis.axvline(
                        paper.LARGEST_CONVERGENT_KAPPA[method], color=f"C{k}", linestyle="--"
                    )
            axis.set(title=sweeps, xlabel="κ", ylabel="iterations", xlim=(-1.05, 1.05))
        axes[0, 2].legend()


def _errors(report: Report, finest: int, pool: Executor) -> None:
    sizes = [2**k for k in range(4, finest.bit_length())]
    jobs = {
        (method, kappa): {
            cells: pool.submit(_solve, method, value, cells, sweeps=_ALTERNATING, tolerance=1e-13)
            for cells in sizes
        }
        for method in ("Ls0", "Ls1")
        for kappa, value in paper.KAPPAS.items()
    }
    runs = {key: {cells: job.result().u for cells, job in row.items()} for key, row in jobs.items()}
    title = "Convection–diffusion"
    report_differences(report, "linear_differences", title, runs, width=2)

    def error(cells: int, u: Floats) -> dict[str, float]:
        nodes = np.linspace(-1, 1, cells + 1)
        return norms(u - _exact(nodes, nodes[:, None]), 2 / cells)

    rows = []
    for (method, kappa), fields in runs.items():
        errors = {cells: error(cells, u) for cells, u in fields.items()}
        rows += with_orders(errors, method=method, kappa=kappa)
    report.table("linear_errors", rows)
