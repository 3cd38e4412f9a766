"""The commands that give one solution."""

import argparse
import json
from pathlib import Path

from .._drivers.solution import Solution
from .._output import export
from .._output.storage import is_saved_solution
from .._results.outputs import scalars
from .._support import figures
from .._support.files import check_not_an_input, output_path
from .case_flags import case_of, check_flags_are_complete, define_case_flags, is_from_file
from .surfaces import define_surface_flags, show_surface, surface_options

_SAVED = ".npz"


def define_solve(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=_run_solve)
    _define_outputs(command)
    command.add_argument("--start", type=Path, metavar="FILE", help="start from a saved solution")
    command.add_argument("--threads", type=int, help="the most to use")
    define_case_flags(command)


def define_show(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=_run_show)
    command.add_argument(
        "solution",
        type=Path,
        metavar="FILE",
        help="a solution that --output saved, or a measured surface",
    )
    _define_outputs(command)
    define_surface_flags(command)


def _define_outputs(command: argparse.ArgumentParser) -> None:
    command.add_argument("--json", action="store_true", help="print one JSON object")
    command.add_argument("--plot", type=Path, metavar="FILE", help="draw it: .png, .pdf or .svg")
    command.add_argument(
        "--output",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="save it (.npz) or export its fields (.csv, .vtk); may be repeated",
    )


def _run_solve(options: argparse.Namespace) -> None:
    if not is_from_file(options):
        check_flags_are_complete(options)
    case = case_of(options)
    _check_outputs(options, [options.case, *case.input_files()])
    start = options.start and Solution.load(options.start)
    _present(case.solve(start=start, threads=options.threads, comm=options.comm), options)


def _run_show(options: argparse.Namespace) -> None:
    _check_outputs(options, [options.solution])
    if options.solution.suffix.lower() != _SAVED and not is_saved_solution(options.solution):
        return show_surface(options.solution, options)
    if given := surface_options(options):
        raise ValueError(f"{', '.join(given)} would be ignored: a saved solution is not a surface")
    return _present(Solution.load(options.solution), options)


def _check_outputs(options: argparse.Namespace, inputs: list[Path]) -> None:
    if options.plot:
        check_not_an_input(output_path(options.plot, figures.SUFFIXES), inputs)
    for path in options.output:
        check_not_an_input(output_path(path, (_SAVED, *export.SUFFIXES)), inputs)


def _present(solution: Solution, options: argparse.Namespace) -> None:
    print(json.dumps(scalars(solution)) if options.json else solution, flush=True)
    if not (options.output or options.plot):
        return
    whole = solution.gather()
    if options.comm is not None and options.comm.Get_rank() > 0:
        return
    for path in options.output:
        (whole.save if path.suffix.lower() == _SAVED else whole.export)(path)
    if options.plot:
        whole.plot(options.plot)
