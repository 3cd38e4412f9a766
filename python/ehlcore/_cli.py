"""The `ehlcore` command."""

import argparse
import io
import json
import math
import sys
import warnings
from collections.abc import Sequence
from contextlib import ExitStack, redirect_stderr, redirect_stdout
from importlib.util import find_spec
from pathlib import Path

from . import _core
from ._contacts import Contact, LineContact, PointContact
from ._errors import ConvergenceError
from ._lubricant import Lubricant
from ._ranks import launched_world, library_name, ranks_of
from ._scheme import DEFAULT_LIMITER, LIMITERS
from ._solution import Solution
from ._solve import METHODS, solve

SOLVED, NOT_CONVERGED, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130

_SI_FLAGS = {
    "load": "in N, or in N/m for a line",
    "radius": "the reduced radius, in m",
    "reduced_modulus": "E', twice the contact modulus E*, in Pa",
    "mean_speed": "the mean of the two surface speeds, in m/s",
    "viscosity": "at ambient pressure, in Pa s",
}
_JSON_NAMES = (
    "Hc",
    "Hm",
    "central_film",
    "minimum_film",
    "max_pressure",
    "converged",
    "grid_error",
    "cells",
    "domain",
)


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        world = launched_world()
    except ImportError as error:
        _report("error", error)
        return BAD_INPUT
    with ExitStack() as stack:
        if world is not None and world.Get_rank() > 0:
            # Every rank has the same result and the same errors, so the first speaks for all.
            stack.enter_context(redirect_stdout(io.StringIO()))
            stack.enter_context(redirect_stderr(io.StringIO()))
        return _run(_parser().parse_args(arguments, argparse.Namespace(comm=world)))


def _run(options: argparse.Namespace) -> int:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always")
            warnings.showwarning = lambda message, *_, **__: _report("warning", message)
            options.run(options)
    except ConvergenceError as error:
        _report("not converged", error)
        return NOT_CONVERGED
    except (ValueError, TypeError, MemoryError, OSError) as error:
        _report("error", error)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    return SOLVED


def _report(kind: str, message: object) -> None:
    print(f"ehlcore: {kind}: {message}", file=sys.stderr)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="ehlcore", description="Elastohydrodynamic lubrication.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"ehlcore {_core.__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    commands.add_parser("info", help="show the version and the hardware in use").set_defaults(
        run=_run_info
    )
    study = commands.add_parser("reproduce", help="regenerate the paper's figures and tables")
    study.set_defaults(run=_run_reproduce)
    study.add_argument(
        "--output",
        type=Path,
        default="reproduction",
        metavar="FOLDER",
        help="default: reproduction",
    )
    study.add_argument("--quick", action="store_true", help="on small grids, in under a minute")

    command = commands.add_parser("solve", help="solve a contact", allow_abbrev=False)
    command.set_defaults(run=_run_solve)
    command.add_argument("kind", choices=("point", "line"))
    command.add_argument("--json", action="store_true", help="print one JSON object")

    moes = command.add_argument_group("the contact, by Moes parameters")
    moes.add_argument("--M", type=float, help="the load parameter")
    moes.add_argument("--L", type=float, help="the lubricant parameter")
    si = command.add_argument_group("or by SI values, with --alpha")
    for name, meaning in _SI_FLAGS.items():
        si.add_argument(_flag(name), type=float, help=meaning)

    oil = command.add_argument_group("the lubricant")
    oil.add_argument("--alpha", type=float, help="in 1/Pa (with --M: 1.7e-8)")
    oil.add_argument("--z", type=float, help="Roelands' index (with --M: 0.68; else from the oil)")
    oil.add_argument("--incompressible", action="store_true", help="keep the density constant")

    solver = command.add_argument_group("the solver (all optional)")
    solver.add_argument("--cells", type=int, nargs="+", metavar="N", help="N, or NX NY")
    solver.add_argument(
        "--domain", type=float, nargs="+", metavar="EDGE", help="X_MIN X_MAX [Y_MIN Y_MAX]"
    )
    solver.add_argument("--method", choices=METHODS, default=METHODS[0])
    solver.add_argument(
        "--limiter", choices=[name or "none" for name in LIMITERS], default=DEFAULT_LIMITER
    )
    solver.add_argument("--kappa", type=float, help="from -1 to 1")
    solver.add_argument("--threads", type=int, help="the most to use")
    return parser


def _run_info(options: argparse.Namespace) -> None:
    available = ", ".join(_core.available_instruction_sets())
    print(f"ehlcore {_core.__version__}")
    print(f"instruction set: {_core.instruction_set()} (available: {available})")
    ranks = ranks_of(options.comm)
    threads = (ranks and ranks.threads(0)) or _core.default_threads()
    print(f"threads: {threads if _core.has_openmp() else '1 (no OpenMP)'}")
    try:
        print(f"MPI: {library_name()}, {ranks.size if ranks else 1} rank(s)")
    except ImportError as error:
        print(f"MPI: not available; {error}")


def _run_reproduce(options: argparse.Namespace) -> None:
    if options.comm is not None:
        raise ValueError("the study starts its own processes: run it without mpiexec")
    missing = [name for name in ("matplotlib", "scipy") if find_spec(name) is None]
    if missing:
        raise ValueError(f"the study needs more packages: pip install {' '.join(missing)}")
    from ._study import reproduce

    reproduce(options.output, options.quick, lambda path: print(path, flush=True))


def _run_solve(options: argparse.Namespace) -> None:
    cells = options.cells
    solution = solve(
        _contact(options),
        cells=cells[0] if cells and len(cells) == 1 else cells,
        domain=options.domain,
        method=options.method,
        limiter=None if options.limiter == "none" else options.limiter,
        kappa=options.kappa,
        threads=options.threads,
        comm=options.comm,
    )
    print(_as_json(solution) if options.json else solution)


def _contact(options: argparse.Namespace) -> Contact:
    by_moes = options.M is not None or options.L is not None
    si_given = [name for name in _SI_FLAGS if getattr(options, name) is not None]
    if by_moes == bool(si_given):
        si_flags = ", ".join(map(_flag, [*_SI_FLAGS, "alpha"]))
        raise ValueError(f"give either --M and --L, or {si_flags}")
    needed = ["M", "L"] if by_moes else [*_SI_FLAGS, "alpha"]
    missing = [_flag(name) for name in needed if getattr(options, name) is None]
    if missing:
        raise ValueError(f"missing {', '.join(missing)}")

    oil = {name: value for name in ("alpha", "z") if (value := getattr(options, name)) is not None}
    oil["compressible"] = not options.incompressible
    if by_moes:
        kind = LineContact if options.kind == "line" else PointContact
        return kind.from_moes(options.M, options.L, **oil)
    shared = {
        "reduced_modulus": options.reduced_modulus,
        "mean_speed": options.mean_speed,
        "lubricant": Lubricant(viscosity=options.viscosity, **oil),
    }
    if options.kind == "line":
        return LineContact(load_per_length=options.load, radius=options.radius, **shared)
    return PointContact(load=options.load, rx=options.radius, **shared)


def _as_json(solution: Solution) -> str:
    values = {name: getattr(solution, name) for name in _JSON_NAMES}
    if not math.isfinite(solution.grid_error):
        values["grid_error"] = None
    return json.dumps({"M": solution.contact.M, "L": solution.contact.L, **values})
