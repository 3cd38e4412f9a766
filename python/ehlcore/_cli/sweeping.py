"""The `sweep` command."""

import argparse
import json
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from .._support import checks, figures
from .._support.errors import AccuracyWarning, ConvergenceError
from .._support.files import blaming, check_not_an_input, output_path
from .._support.interrupts import postponed_interrupts
from .case_flags import case_of, define_case_flags, define_dry_flag, define_stress_flags

if TYPE_CHECKING:
    from .._cases.sweep.workers import Solver


def define_sweep(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=_run_sweep)
    points = command.add_argument_group("the operating points, in place of the file's [sweep]")
    points.add_argument(
        "--vary",
        nargs="+",
        action="append",
        default=[],
        metavar="WORD",
        help="KEY FROM TO POINTS [log], such as: load 5N 50N 10; may be repeated",
    )
    points.add_argument("--table", type=Path, metavar="FILE", help="a CSV table of points")
    command.add_argument("--output", type=Path, metavar="FILE", help="default: CASE-sweep.csv")
    command.add_argument("--plot", type=Path, metavar="FILE", help="default: as --output, in .png")
    command.add_argument("--json", action="store_true", help="print one JSON object, not CSV")
    command.add_argument(
        "--jobs", type=int, help="the most cores to use, for each rank under mpiexec; default: all"
    )
    define_dry_flag(command)
    define_stress_flags(command, takes_files=False)
    define_case_flags(command)


def _run_sweep(options: argparse.Namespace) -> None:
    if options.comm is None:
        from .._cases.sweep.workers import solve_points

        _sweep(options, solve_points)
        return
    with postponed_interrupts():
        from .._cases.sweep.sharing import sharing

        with sharing(options.comm) as solver:
            if solver is not None:
                _sweep(options, solver)


def _sweep(options: argparse.Namespace, solver: "Solver") -> None:
    from .._cases.sweep import run_sweep
    from .._cases.sweep.points import combinations, ranges, read_points

    jobs = None if options.jobs is None else checks.integer("--jobs", options.jobs, 1)
    case, source = case_of(options), Path(options.case)
    settings, tables = dict(case.sweep), []
    if options.vary or options.table:
        settings, tables = _ranges_of(options.vary), [options.table] if options.table else []
    elif "table" in settings:
        tables = [source.parent / str(settings.pop("table"))]
    with blaming("sweep"):
        factors = list(ranges(settings))
    if not factors and not tables:
        raise ValueError(
            "nothing to sweep: give the case a [sweep] table, or use --vary or --table"
        )
    points = combinations([*map(read_points, tables), *factors])

    output = output_path(options.output or f"{source.stem}-sweep.csv", (".csv",))
    plot = output_path(options.plot or output.with_suffix(".png"), figures.SUFFIXES)
    check_not_an_input(output, [source, *tables, *case.input_files()])
    results = run_sweep(case, points, output, plot, jobs, solver)
    print(
        json.dumps({"points": results.as_objects()}) if options.json else results.as_csv().rstrip()
    )
    rows = sorted(results.rows.items())
    for index, result in rows:
        if result.status == "warning":
            warnings.warn(f"row {index + 1}: {result.message}", AccuracyWarning, stacklevel=1)
    if results.failures:
        index, first = next(row for row in rows if row[1].status == "failed")
        raise ConvergenceError(
            f"{results.failures} of {len(points)} points failed, and are marked in {output}. "
            f"The first is row {index + 1}: {first.message}"
        )


def _ranges_of(flags: list[list[str]]) -> dict[str, object]:
    settings: dict[str, object] = {}
    for words in flags:
        if len(words) not in (4, 5) or not words[3].isdecimal():
            raise ValueError(f"--vary takes KEY FROM TO POINTS [log], not {' '.join(words)}")
        key, first, last, count, *spacing = words
        if key in settings:
            raise ValueError(f"{key} is swept twice")
        settings[key] = {
            "from": first,
            "to": last,
            "points": int(count),
            "spacing": next(iter(spacing), "linear"),
        }
    return settings
