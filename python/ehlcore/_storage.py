"""Saved solutions: a zip of NumPy arrays, one of which is a JSON header. Nothing is pickled."""

import json
import math
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from . import _checks, _core
from ._checks import AnyPath, Floats
from ._discrete import State, Step
from ._files import blaming, replacing
from ._grid import Grid, checked_cells, checked_domain
from ._scaling import Moment
from ._solution import Solution
from ._stepping import Level
from ._stored_contact import contact_entries, plain_value, stored_contact

FORMAT, VERSION = "ehlcore solution", 2
_NOT_A_SOLUTION = "this is not a saved ehlcore solution, or it is damaged"


def save(solution: Solution, path: AnyPath) -> None:
    names = ("X", "Y", "P", "H", "splitting", "film_fraction")
    arrays: dict[str, Any] = {name: getattr(solution, name) for name in names}
    header = {
        "format": FORMAT,
        "version": VERSION,
        "written_by": _core.__version__,
        **contact_entries(solution, arrays),
        "cells": solution.cells,
        "domain": solution.domain,
        "Hc": solution.Hc,
        "Hm": solution.Hm,
        "minimum_at": solution.minimum_at,
        "converged": solution.converged,
        "grid_error": plain_value(solution.grid_error),
        "domain_error": solution.domain_error,
        "history": [
            [cells, plain_value(change), count] for cells, change, count in solution.history
        ],
        "levels": [_level_entry(level, k, arrays) for k, level in enumerate(solution._levels)],
    }
    arrays = {name: array for name, array in arrays.items() if array is not None}
    with replacing(path) as file:
        np.savez(file, header=np.array(json.dumps(header, allow_nan=False).encode()), **arrays)


def _level_entry(level: Level, number: int, arrays: dict[str, Any]) -> dict[str, object]:
    time, moment, state = level
    arrays |= {f"{name}_{number}": getattr(state, name) for name in ("P", "H", "fill")}
    return {"time": time, **moment._asdict(), "H0": state.H0, "mirrored": state.grid.mirrored}


def _level(
    entry: dict[str, Any],
    number: int,
    whole: Grid,
    field: Callable[[str, tuple[int, ...]], Floats],
    has_fill: bool,
) -> Level:
    time, H0, load, speed, sliding, radius = (
        _checks.real(name, entry[name])
        for name in ("time", "H0", "load", "speed", "sliding", "radius")
    )
    first, second = (_checks.real("travel", value) for value in entry["travel"])
    grid = Grid.spanning(whole.domain, whole.cells, _checks.flag("mirrored", entry["mirrored"]))
    fill = field(f"fill_{number}", grid.shape) if has_fill else None
    state = State(
        grid, field(f"P_{number}", grid.shape), field(f"H_{number}", grid.shape), H0, fill
    )
    return Level(time, Moment(load, speed, sliding, radius, (first, second)), state)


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

    def field(name: str, shape: tuple[int, ...]) -> Floats:
        return _checks.real_array(name, _array(archive, name, "f", shape))

    contact = stored_contact(header, field)
    is_line = contact._scaled.is_line
    cells = checked_cells(header["cells"], is_line, 1)
    shape = tuple(count + 1 for count in reversed(cells))
    P, H = field("P", shape), field("H", shape)
    grid = Grid.spanning(checked_domain(header["domain"], is_line), cells, may_mirror=False)
    has_splitting = "splitting.npy" in archive.namelist()
    has_fill = "film_fraction.npy" in archive.namelist()
    levels = tuple(
        _level(entry, k, grid, field, has_fill) for k, entry in enumerate(header.get("levels", []))
    )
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
        film_fraction=field("film_fraction", shape) if has_fill else None,
        time=levels[-1].time if levels else None,
        _peak=float(P.max()),
        _levels=levels,
    )
