"""Reads the sheets of an Excel workbook, as if each had been saved as CSV."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from .text_files import read_text

_LARGEST_UNPACKED, _MOST_CELLS = 256 * 2**20, 2**23
_Read = TypeVar("_Read")


def is_workbook(path: Path) -> bool:
    if not path.is_file() or not zipfile.is_zipfile(path):
        return False
    with (
        suppress(zipfile.BadZipFile, NotImplementedError, OSError, ValueError),
        zipfile.ZipFile(path) as archive,
    ):
        return "xl/workbook.xml" in archive.namelist()
    return False


def read_text_or_sheet(path: Path, parse: Callable[[str], _Read]) -> _Read:
    """Of a workbook, the one sheet that `parse` can read."""
    if not is_workbook(path):
        return parse(read_text(path))
    found, faults = {}, []
    for name, text in _sheets(path).items():
        try:
            found[name] = parse(text)
        except ValueError as error:
            faults.append(f"sheet {name!r}: {error}")
    if len(found) > 1:
        raise ValueError(
            f"the sheets {' and '.join(map(repr, found))} could each be meant: keep one, or hide "
            "the others"
        )
    if not found:
        raise ValueError("; ".join(faults) or "the workbook is empty")
    return next(iter(found.values()))


def _sheets(path: Path) -> dict[str, str]:
    """Those that are neither hidden nor empty."""
    import openpyxl

    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > _LARGEST_UNPACKED:
            raise ValueError(f"the workbook unpacks to more than {_LARGEST_UNPACKED >> 20} MB")
    try:
        # The library warns of styles and extensions that it drops.
        with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True)
            texts = {s.title: _as_csv(s) for s in book.worksheets if s.sheet_state == "visible"}
    except Exception as error:  # a damaged workbook can raise anything in there
        raise ValueError(f"the workbook cannot be read: {error}") from None
    return {name: text for name, text in texts.items() if text.strip(',"\n')}


def _as_csv(sheet: Any) -> str:
    sheet.reset_dimensions()  # some programs state them wrongly
    rows, cells = [], 0
    for row in sheet.iter_rows():
        rows.append([_cell_text(cell) for cell in row])
        if (cells := cells + len(row) + 1) > _MOST_CELLS:
            raise ValueError(f"a sheet has more than {_MOST_CELLS:,} cells")
    text, width = io.StringIO(), max(map(len, rows), default=0)
    if width * len(rows) > _MOST_CELLS:
        raise ValueError(f"a sheet has more than {_MOST_CELLS:,} cells")
    # With a comma in every line, a point in a number can only be the decimal mark.
    csv.writer(text, lineterminator="\n").writerows(
        row + [""] * (width + 1 - len(row)) for row in rows
    )
    return text.getvalue()


def _cell_text(cell: Any) -> str:
    if cell.value is None:
        return ""
    if cell.data_type == "n" and re.search(r'%(?=[^"]*(?:"[^"]*"[^"]*)*$)', cell.number_format):
        return f"{100 * cell.value:.15g} %"
    # Beside text with decimal commas, 1.125 could be taken for a thousand.
    is_like_thousands = cell.data_type == "n" and re.fullmatch(r"-?\d+\.\d{3}", str(cell.value))
    return str(cell.value) + "0" * bool(is_like_thousands)
