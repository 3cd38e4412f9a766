"""Speed-up and efficiency at β = 2, with a SIMD lane for each of the paper's processors.

Systems this small do not repay a thread. Each time is one thread's, averaged over a stack of
systems so that Python's share does not count.
"""

import functools
import timeit
from collections.abc import Callable

import numpy as np
import scipy.linalg.lapack

from ..._numerics.banded.lcp import paqif_solve
from ..._numerics.banded.linear import aqif_solve
from ..._support.checks import Floats
from . import paper
from .report import OURS, THEIRS, Report

_BETA = 2
_ORDERS = (128, 256, 512, 1024)
_PARTITIONS = (1, 2, 4, 8)


class _Timer:
    def __init__(self, quick: bool) -> None:
        self._systems, self._repeats = (8, 2) if quick else (64, 25)

    def _stack(self, order: int) -> tuple[Floats, Floats]:
        random = np.random.default_rng(order)
        ab = random.uniform(-1, 0, (self._systems, 2 * _BETA + 1, order))
        ab[:, _BETA] = 2 * _BETA + 1
        return ab, random.normal(size=(self._systems, order))

    def _best(self, call: Callable[[], object]) -> float:
        return min(timeit.repeat(call, number=1, repeat=self._repeats)) / self._systems

    def seven_steps(self, order: int, partitions: int) -> float:
        solve = functools.partial(paqif_solve, method="single_pass", reduced="cholesky", threads=1)
        ab, b = self._stack(order)
        return self._best(lambda: solve((_BETA, _BETA), ab, b, partitions=partitions))

    def aqif(self, order: int, partitions: int) -> float:
        ab, b = self._stack(order)
        return self._best(
            lambda: aqif_solve((_BETA, _BETA), ab, b, partitions=partitions, threads=1)
        )

    def lapack(self, order: int) -> float:
        ab, b = self._stack(order)
        padded = [np.asfortranarray(np.vstack([np.zeros((_BETA, order)), band])) for band in ab]
        solve = functools.partial(scipy.linalg.lapack.dgbsv, _BETA, _BETA)
        return self._best(lambda: list(map(solve, padded, b)))


def run(report: Report, quick: bool) -> None:
    timer = _Timer(quick)
    rows = []
    title = "β = 2, one SIMD lane to a partition (dashed: the paper, one processor to a partition)"
    with report.figure("speedup", title, 1, 3, sharex=True) as axes:
        itself, efficiency, against_lapack = axes.flat
        for k, order in enumerate(_ORDERS):
            steps = np.array([timer.seven_steps(order, r) for r in _PARTITIONS])
            linear = np.array([timer.aqif(order, r) for r in _PARTITIONS])
            lapack = timer.lapack(order)
            speedup = steps[0] / steps
            model = [paper.modelled_speedup(order, _BETA, r) for r in _PARTITIONS]
            theirs = paper.series("speedup", str(order))[1]
            color = f"C{k}"
            itself.plot(_PARTITIONS, speedup, color=color, **OURS)
            itself.plot(_PARTITIONS, theirs, color=color, **THEIRS)
            efficiency.plot(
                _PARTITIONS, speedup / _PARTITIONS, color=color, label=f"N = {order}", **OURS
            )
            efficiency.plot(*paper.series("efficiency", str(order)), color=color, **THEIRS)
            against_lapack.plot(_PARTITIONS, lapack / linear, color=color, **OURS)
            against_lapack.plot(_PARTITIONS, model, color=color, **THEIRS)
            rows += [
                {
                    "N": order,
                    "partitions": r,
                    "paqif_seconds": steps[i],
                    "speedup": speedup[i],
                    "efficiency": speedup[i] / r,
                    "paper_speedup": theirs[i],
                    "aqif_seconds": linear[i],
                    "aqif_speedup": linear[0] / linear[i],
                    "aqif_over_lapack": lapack / linear[i],
                    "paper_model": model[i],
                }
                for i, r in enumerate(_PARTITIONS)
            ]
        itself.set(title="The seven steps against themselves", ylabel="speed-up")
        efficiency.set(ylim=(0, 1.4), title="Their efficiency", ylabel="speed-up over partitions")
        against_lapack.set(title="AQIF against LAPACK (dashed: model)", ylabel="speed-up")
        for axis in axes.flat:
            axis.set(xlabel="partitions", xticks=_PARTITIONS, ylim=(0, None))
        efficiency.legend(loc="upper right", fontsize="small")
    report.table("speedup", rows)
    report.table(
        "times",
        [
            {
                "N": order,
                "partitions": r,
                "seconds": timer.seven_steps(order, r),
                "paper_seconds": theirs,
            }
            for (order, r), theirs in paper.SECONDS.items()
        ],
    )
