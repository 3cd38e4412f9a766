"""The `ehlcore` command."""

import argparse
import io
import sys
import warnings
from collections.abc import Sequence
from contextlib import ExitStack, redirect_stderr, redirect_stdout

from .. import _core
from .._numerics.ranks import launched_world
from .._support.errors import ConvergenceError, memory_message
from .._support.interrupts import postponed_interrupts
from . import about, simulating, solving, sweeping

SOLVED, NOT_CONVERGED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def main(arguments: Sequence[str] | None = None) -> int:
    parser, world = _parser(), None
    try:
        with postponed_interrupts():
            world = launched_world()
    except ImportError as error:
        _report("error", error)
        return BAD_INPUT
    except KeyboardInterrupt:
        if world is not None:
            world.Abort(INTERRUPTED)  # other ranks may have started, and would wait for this one
        return INTERRUPTED
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")  # case files and tables are printed
    with ExitStack() as stack:
        if world is not None and world.Get_rank() > 0:
            # Every rank has the same result and the same errors, so the first speaks for all.
            stack.enter_context(redirect_stdout(io.StringIO()))
            stack.enter_context(redirect_stderr(io.StringIO()))
        return _run(parser.parse_args(arguments, argparse.Namespace(comm=world)))


def _run(options: argparse.Namespace) -> int:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always")
            # These are between other libraries, and Python hides them from users too.
            warnings.simplefilter("ignore", DeprecationWarning)
            warnings.showwarning = lambda message, *_, **__: _report("warning", message)
            options.run(options)
    except ConvergenceError as error:
        _report("not converged", error)
        return NOT_CONVERGED
    except MemoryError as error:
        _report("error", memory_message(error))
        return BAD_INPUT
    except (ValueError, TypeError, OSError) as error:
        _report("error", error)
        return BAD_INPUT
    except KeyboardInterrupt as interrupt:
        for note in getattr(interrupt, "__notes__", []):
            _report("interrupted", note)
        return INTERRUPTED
    return SOLVED


def _report(kind: str, message: object) -> None:
    print(f"ehlcore: {kind}: {message}", file=sys.stderr)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ehlcore", description="Elastohydrodynamic lubrication.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"ehlcore {_core.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)

    solving.define_solve(command("solve", "solve a contact"))
    sweeping.define_sweep(command("sweep", "solve a case at many operating points"))
    simulating.define_simulate(command("simulate", "follow a case through time"))
    solving.define_show(command("show", "print or plot a saved solution or a measured surface"))
    about.define_example(command("example", "list the example case files, or print one"))
    about.define_info(command("info", "show the version and the hardware in use"))
    about.define_reproduce(command("reproduce", "regenerate the paper's figures and tables"))
    return parser
