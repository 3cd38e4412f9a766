"""Saved solutions: a zip of NumPy arrays, one of which is a JSON header. Nothing is pickled."""

import dataclasses
import json
import math
import zipfile
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from . import _checks, _core
from ._bodies import Body
from ._checks import AnyPath
from ._contacts import Contact, LineContact, PointContact
from ._discrete import Step
from ._files import blaming, replacing
from ._fluid_table import FluidTable
from ._grid import Grid, checked_cells, checked_domain
from ._lubricant import Lubricant, TabulatedLubricant
from ._solution import Solution

FORMAT, VERSION = "ehlcore solution", 1
_KINDS: dict[str, type[Contact]] = {"line": LineContact, "point": PointContact}
_NOT_A_SOLUTION = "this is not a saved ehlcore solution, or it is damaged"


def save(solution: Solution, path: AnyPath) -> None:
    constructor, arguments = solution.contact._recipe
    header = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": _core.__version__,
        "contact": "line" if solution.Y is None else "point",
        "constructor": constructor,
        "arguments": {name: _encoded(value) for name, value in arguments.items()},
        "cells": solution.cells,
        "domain": solution.domain,
        "Hc": solution.Hc,
        "Hm": solution.Hm,
        "minimum_at": solution.minimum_at,
        "converged": solution.converged,
        "grid_error": _encoded(solution.grid_error),
        "domain_error": solution.domain_error,
        "history": [[cells, _encoded(change), count] for cells, change, count in solution.history],
    }
    optional = {"Y": solution.Y, "splitting": solution.splitting}
    arrays: dict[str, Any] = {"X": solution.X, "P": solution.P, "H": solution.H}
    arrays |= {name: array for name, array in optional.items() if array is not None}
    with replacing(path) as file:
        np.savez(file, header=np.array(json.dumps(header, allow_nan=False).encode()), **arrays)


def _encoded(value: object) -> object:
    """JSON has no infinity, so that is text."""
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if isinstance(value, np.ndarray):
        return value.tolist()
    if isinstance(value, (Body, Lubricant, FluidTable)):
        return {
            f.name.lstrip("_"): _encoded(getattr(value, f.name)) for f in dataclasses.fields(value)
        }
    return value


def load(path: AnyPath) -> Solution:
    with blaming(path), Path(path).open("rb") as file:
        try:
            with zipfile.ZipFile(file) as archive:
                return _solution(archive)
        except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
            raise ValueError(f"{_NOT_A_SOLUTION} ({error})") from None
        except (LookupError, AttributeError) as error:
            raise ValueError(f"{_NOT_A_SOLUTION} (it lacks {error})") from None


def _array(archive: zipfile.ZipFile, name: str, kind: str, shape: tuple[int, ...]) -> Any:
    """Reads no more than the member holds, whatever its own header claims."""
    member = archive.getinfo(f"{name}.npy")
    _checks.fits_in_memory(f"its {name}", member.file_size)
    with archive.open(member) as file:
        np.lib.format.read_magic(file)
        found, _, dtype = np.lib.format.read_array_header_1_0(file)
        if (found, dtype.kind) != (shape, kind) or math.prod(
            shape
        ) * dtype.itemsize > member.file_size:
            raise ValueError(f"{_NOT_A_SOLUTION} ({name} has the wrong shape or type)")
        file.seek(0)
        return np.lib.format.read_array(file, allow_pickle=False)


def _solution(archive: zipfile.ZipFile) -> Solution:
    header = json.loads(_array(archive, "header", "S", ()).item())
    if header["format"] != FORMAT:
        raise ValueError(_NOT_A_SOLUTION)
    if _checks.integer("version", header["version"], 1) > VERSION:
        raise ValueError(
            f"it has format version {header['version']}, from ehlcore {header['written_by']}, but "
            f"this release reads up to {VERSION}: upgrade ehlcore"
        )
    contact = _contact(header)
    is_line = contact._scaled.is_line
    cells = checked_cells(header["cells"], is_line, 1)
    shape = tuple(count + 1 for count in reversed(cells))
    P, H = (_checks.real_array(name, _array(archive, name, "f", shape)) for name in "PH")
    grid = Grid.spanning(checked_domain(header["domain"], is_line), cells, may_mirror=False)
    has_splitting = "splitting.npy" in archive.namelist()
    return Solution(
        contact=contact,
        cells=cells,
        domain=grid.domain,
        X=grid.columns,
        Y=None if is_line else grid.rows,
        P=P,
        H=H,
        Hc=float(header["Hc"]),
        Hm=float(header["Hm"]),
        minimum_at=tuple(map(float, header["minimum_at"])),
        converged=_checks.flag("converged", header["converged"]),
        grid_error=float(header["grid_error"]),
        domain_error=float(header["domain_error"]),
        history=tuple(
            Step(tuple(on), float(change), count) for on, change, count in header["history"]
        ),
        splitting=_array(archive, "splitting", "U", shape) if has_splitting else None,
        _peak=float(P.max()),
    )


def _contact(header: dict[str, Any]) -> Contact:
    arguments, kind = dict(header["arguments"]), _KINDS[header["contact"]]
    for name in arguments.keys() & {"first", "second"}:
        body = arguments[name]
        arguments[name] = Body(**{key: math.inf if v == "inf" else v for key, v in body.items()})
    if "lubricant" in arguments:
        arguments["lubricant"] = _lubricant(dict(arguments["lubricant"]))
    constructor = _checks.choice(
        "constructor", header["constructor"], ("", "from_moes", "from_bodies")
    )
    contact: Contact = (getattr(kind, constructor) if constructor else kind)(**arguments)
    return contact


def _lubricant(fields: dict[str, Any]) -> Lubricant:
    origin = str(fields.pop("origin"))
    if "table" in fields:
        laws = {name: _checks.real_array(name, law) for name, law in fields.pop("table").items()}
        return TabulatedLubricant(**fields, table=FluidTable(**laws))
    oil = Lubricant(**fields)
    _checks.set_fields(oil, _origin=origin)
    return oil
