"""Finds the block of numbers in a text file, among whatever was written around it."""

import csv
import math
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ._checks import Floats

_MISSING = re.compile(
    r"(?i)|[-*?.]+|n\.?/?a\.?n?|#n/a|#nv|null|none|bad|no ?data|nm|invalid|-?1\.#\w+"
)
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
    lines = re.sub("[−–]", "-", text).replace("\xa0", " ").split("\n")
    delimiter = _delimiter(lines)
    rows = [(index, _cells(line, delimiter)) for index, line in enumerate(lines)]
    first = next((index for index, cells in rows if _is_data(cells)), None)
    if first is None:
        raise ValueError("there are no rows of numbers")
    last = next(index for index, cells in reversed(rows) if _is_data(cells))
    rows = [
        row for row in rows[first : last + 1] if not re.match(r"\s*(#\s|#$|%|//)", lines[row[0]])
    ]
    usual = Counter(len(cells) for _, cells in rows if cells).most_common(1)[0][0]
    # A header may have numbers of its own, such as the count of the points.
    texts = [k for k, (_, cells) in enumerate(rows[:50]) if None in map(number, cells)]
    if texts and not any(len(c) == usual and _is_data(c) for _, c in rows[: texts[-1]]):
        rows = rows[texts[-1] + 1 :]
    while len(rows) > 1 and len(rows[0][1]) <= min(1, usual - 1):
        del rows[0]
    # An empty line is a missing point only in a single column; delimiters alone are a missing row.
    kept = [(i, cells) for i, cells in rows if cells or usual == 1 or lines[i].strip()]
    if not any(cells for _, cells in kept):
        raise ValueError("there are no rows of numbers")
    return Block(lines[: kept[0][0]], delimiter, _as_array(kept, usual, delimiter))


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
    # Some instruments mark a missing point with the largest number that they have.
    values[~(np.abs(values) < 1e30)] = np.nan
    return values.reshape(-1, width)
