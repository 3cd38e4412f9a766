"""Differences between successive grids, in the paper's three norms."""

import itertools
import math
from collections.abc import Mapping

import numpy as np

from ..._support.checks import Floats
from . import paper
from .report import OURS, THEIRS, Report

NORMS = ("max", "L1", "L2")
Fields = Mapping[int, Floats | None]
"""By the number of cells, which doubles from each to the next; None where there is no solution."""


def norms(error: Floats, spacing: float) -> dict[str, float]:
    size = np.abs(error)
    return {
        "max": float(size.max()),
        "L1": spacing**2 * float(size.sum()),
        "L2": spacing * math.sqrt((size**2).sum()),
    }


def differences(fields: Fields, width: float) -> dict[int, dict[str, float]]:
    """Each grid against the next finer one, at its own nodes."""
    return {
        cells: norms(coarse - fine[::2, ::2], width / cells)
        for (cells, coarse), (_, fine) in itertools.pairwise(sorted(fields.items()))
        if coarse is not None and fine is not None
    }


def with_orders(
    errors: Mapping[int, Mapping[str, float]], **labels: str
) -> list[dict[str, object]]:
    rows: list[dict[str, object]] = []
    for cells, error in errors.items():
        coarser = errors.get(cells // 2)
        orders = {
            f"order_{norm}": math.log2(coarser[norm] / error[norm]) if coarser else None
            for norm in NORMS
        }
        rows.append({**labels, "cells": cells, **error, **orders})
    return rows


def report_differences(
    report: Report, name: str, title: str, runs: Mapping[tuple[str, str], Fields], width: float
) -> None:
    """`runs` is by method and κ."""
    found = {key: differences(fields, width) for key, fields in runs.items()}
    report.table(
        name,
        [row for (m, k), errors in found.items() for row in with_orders(errors, method=m, kappa=k)],
    )
    caption = f"{title}: difference from the next finer grid (dashed: the paper)"
    with report.figure(name, caption, 2, len(paper.KAPPAS), sharex=True, sharey=True) as axes:
        for axis, ((method, kappa), errors) in zip(axes.flat, found.items(), strict=True):
            for k, norm in enumerate(NORMS):
                values = [error[norm] for error in errors.values()]
                axis.loglog(list(errors), values, color=f"C{k}", label=norm, **OURS)
                axis.loglog(*paper.series(f"{method} {kappa}", norm), color=f"C{k}", **THEIRS)
            ticks = [2**k for k in range(4, 10)]
            axis.set_xticks(ticks, map(str, ticks))
            axis.minorticks_off()
            axis.set(title=f"{method}, κ = {kappa}", xlabel="cells each way", ylabel="difference")
            axis.label_outer()
        axes[0, 0].legend()
