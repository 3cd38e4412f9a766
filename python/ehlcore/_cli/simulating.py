"""The `simulate` command."""

import argparse
import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from time import monotonic

from .._cases.description import Description
from .._drivers.solution import Solution
from .._numerics.ranks import in_step, ranks_of
from .._output.time_table import TimeTable
from .._support import figures
from .._support.files import check_not_an_input, output_path
from .case_flags import case_of, define_case_flags

_SECONDS_BETWEEN_CHECKPOINTS = 5.0


def define_simulate(command: argparse.ArgumentParser) -> None:
    command.set_defaults(run=_run_simulate)
    time = command.add_argument_group("the time, in place of the file's [time]")
    time.add_argument("--duration", help="in s; a unit may follow: 20ms")
    time.add_argument("--steps", type=int, help="default: enough to follow the profiles")
    time.add_argument("--initial-film", help="start at rest with this film, in m")
    command.add_argument("--output", type=Path, metavar="FILE", help="default: CASE-time.csv")
    command.add_argument("--plot", type=Path, metavar="FILE", help="default: as --output, in .png")
    command.add_argument("--animation", type=Path, metavar="FILE", help="draw every step: .gif")
    command.add_argument(
        "--checkpoint",
        type=Path,
        metavar="FILE",
        help="the latest solution; default: as --output, in .npz",
    )
    command.add_argument("--resume", action="store_true", help="go on from the checkpoint")
    command.add_argument("--json", action="store_true", help="print one JSON object, not CSV")
    command.add_argument("--threads", type=int, help="the most to use")
    define_case_flags(command)


def _run_simulate(options: argparse.Namespace) -> None:
    ranks = ranks_of(options.comm)

    def on_first_rank(task: Callable[[], object]) -> None:
        if ranks is None:
            task()
        else:
            ranks.together(task if ranks.rank == 0 else list, lambda _: None)

    case = case_of(options)
    files = _Files(case, options)
    start = Solution.load(files.checkpoint) if options.resume else None
    if start is not None and start.time is None:
        raise ValueError(f"{files.checkpoint} is a steady solution, so there is nothing to resume")
    with in_step(ranks):
        solutions = case.simulate(start=start, threads=options.threads, comm=options.comm)
        table = TimeTable(
            files.output, case.contact, None if start is None else start.time, case.asked
        )
        try:
            for solution in solutions:
                on_first_rank(partial(files.add, table, solution.gather()))
        except KeyboardInterrupt as interrupt:
            if files.last is not None:
                interrupt.add_note(f"the steps so far are in {files.output}; go on with --resume")
            raise
        finally:
            files.finish(table)
    if options.json:
        print(json.dumps({"steps": table.as_objects()}))


class _Files:
    """What a simulation writes as it goes."""

    def __init__(self, case: Description, options: argparse.Namespace) -> None:
        from .._output.animation import Reel

        self.output = output = output_path(
            options.output or f"{Path(options.case).stem}-time.csv", (".csv",)
        )
        self._plot = output_path(options.plot or output.with_suffix(".png"), figures.SUFFIXES)
        self.checkpoint = output_path(options.checkpoint or output.with_suffix(".npz"), (".npz",))
        self._reel = options.animation and Reel(options.animation)
        check_not_an_input(output, [options.case, *case.input_files()])
        self._prints, self._saved_at = not options.json, monotonic()
        self.last: Solution | None = None

    def add(self, table: TimeTable, solution: Solution) -> None:
        line = table.add(solution)
        if self._prints:
            print(table.header * (self.last is None) + line, end="", flush=True)
        self.last = solution
        if self._reel:
            self._reel.add(solution)
        if monotonic() > self._saved_at + _SECONDS_BETWEEN_CHECKPOINTS:
            solution.save(self.checkpoint)
            self._saved_at = monotonic()

    def finish(self, table: TimeTable) -> None:
        """Also after a failure, since what was found before shows how it came about."""
        if self.last is not None:
            self.last.save(self.checkpoint)
            table.plot(self._plot)
            if self._reel:
                self._reel.write()
