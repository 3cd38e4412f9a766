"""Finds the block of numbers in a text file, among whatever was written around it."""

import csv
import math
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ._checks import Floats

_MISSING = re.compile(
    r"(?i)|[-*?.]+|n\.?/?a\.?n?|#n/a|#nv|#[\w/]+[!?]|null|none|bad|no ?data|invalid|-?1\.#\w+"
)
_COMMENT = re.compile(r"\s*(#\s|#$|%|//)")
_SAMPLED_LINES = 25
_Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Block:
    preamble: list[str]
    """The lines before it."""
    delimiter: str
    """Empty for spaces."""
    numbers: Floats
    """NaN where a cell is empty, or says that its value is missing."""

    def cells(self, line: str) -> list[str]:
        return _cells(line, self.delimiter)


def number(cell: str) -> float | None:
    """NaN if it is marked as missing, and None if it is text."""
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return math.nan if _MISSING.fullmatch(cell.strip()) else None


def find_block(text: str) -> Block:
    lines = re.sub("[−–]", "-", unicodedata.normalize("NFKC", text)).split("\n")
    delimiter = _delimiter(lines)
    rows = [
        (i, _cells(line, delimiter)) for i, line in enumerate(lines) if not _COMMENT.match(line)
    ]
    sample = rows[:: len(rows) // _SAMPLED_LINES**2 + 1]
    widths = Counter(len(cells) for _, cells in sample if _is_data(cells))
    if not widths:
        raise ValueError("there are no rows of numbers alone; remove any column of text")
    usual = max(widths, key=lambda width: (widths[width], width))

    def belongs(row: _Row) -> bool:
        """A header may have numbers of its own, such as the count of the points."""
        index, cells = row
        if _is_data(cells):
            return len(cells) > 1 or usual == 1 or (delimiter != "" and delimiter in lines[index])
        return len(cells) == usual and _is_damaged(cells)

    first = next(k for k, row in enumerate(rows) if belongs(row))
    last = next(k for k in reversed(range(len(rows))) if belongs(rows[k]))
    # An empty line is a missing point only in a single column; delimiters alone are a missing row.
    kept = [(i, cells) for i, cells in rows[first : last + 1] if usual == 1 or lines[i].strip()]
    return Block(lines[: kept[0][0]], delimiter, _as_array(kept, usual, delimiter))


def _is_damaged(cells: list[str]) -> bool:
    """Whether a row with text is meant as data, so that skipping it would lose points."""
    values = [number(cell) for cell in cells]
    numbers = [value for value in values if value is not None and math.isfinite(value)]
    if values[0] is not None and math.isfinite(values[0]):
        return True
    # Positions along x may stand above a matrix, beside a label.
    steps = np.diff(numbers)
    is_axis = len(numbers) == len(cells) - 1 and (
        len(steps) == 0 or np.ptp(steps) < np.abs(steps).min()
    )
    return 2 * len(numbers) >= len(cells) and not is_axis


def _delimiter(lines: list[str]) -> str:
    """The one under which most of a sample of the lines are numbers."""
    filled = [line for line in lines if line.strip()]
    sample = filled[:: max(len(filled) // _SAMPLED_LINES, 1)]

    def merit(delimiter: str) -> tuple[int, bool]:
        rows = [cells for line in sample if _is_data(cells := _cells(line, delimiter))]
        return len(rows), any(len(cells) > 1 for cells in rows)

    return max([";", "\t", "|", ",", ""], key=merit)


def _cells(line: str, delimiter: str) -> list[str]:
    """Without empty ones at the end."""
    if not delimiter:
        return line.replace("No Data", "NoData").replace('"', "").split()
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = [line]
    else:
        cells = line.split(delimiter)
    while cells and not cells[-1].strip():
        cells.pop()
    return cells


def _is_data(cells: list[str]) -> bool:
    values = [number(cell) for cell in cells]
    return None not in values and any(value == value for value in values)


def _as_array(rows: list[_Row], usual: int, delimiter: str) -> Floats:
    longest = max(rows, key=lambda row: len(row[1]))
    width = len(longest[1])
    is_stray = width > usual and sum(len(cells) == width for _, cells in rows) == 1
    shortest = min(rows, key=lambda row: len(row[1]))
    # Between spaces, nothing shows which cell of a short row is the missing one.
    is_short = not delimiter and width > 2 and len(shortest[1]) < width
    if is_stray or is_short:
        index, cells = longest if width > usual else shortest
        raise ValueError(f"line {index + 1} has {len(cells)} cells, but most lines have {usual}")
    cells = [cell for _, row in rows for cell in (*row, *["nan"] * (width - len(row)))]
    try:
        values = np.array(cells, float)
    except ValueError:
        read = [number(cell) for cell in cells]
        if None in read:
            place = read.index(None)
            line, text = rows[place // width][0] + 1, cells[place].strip()[:40]
            raise ValueError(f"line {line} has {text!r} among the numbers") from None
        values = np.array(read, float)
        comma = next((k for k, cell in enumerate(cells) if "," in cell), None)
        if comma is not None and any("." in cell for cell in cells):
            raise ValueError(
                f"line {rows[comma // width][0] + 1} has a comma in {cells[comma].strip()!r}, "
                "but other numbers have a point: save it without separators for thousands"
            ) from None
    # Some instruments mark a missing point with the largest number that they have.
    values[~(np.abs(values) < 1e30)] = np.nan
    return values.reshape(-1, width)
