"""Finds the block of numbers in a text file, among whatever was written around it."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..._support.checks import Floats
from ..._support.delimited import INSTRUMENTS, Dialect, Row, sniff

_MISSING = re.compile(
    r"(?i)|[-*?.]+|n\.?/?a\.?n?|#n/a|#nv|#[\w/]+[!?]|null|none|bad|no ?data|invalid|-?1\.#\w+"
)
_COMMENT = re.compile(r"\s*(#\s|#$|%|//)")
_SAMPLED_LINES = 25


@dataclass(frozen=True)
class Block:
    preamble: list[str]
    """The lines before it."""
    dialect: Dialect
    numbers: Floats
    """NaN where a cell is empty, or says that its value is missing."""

    def cells(self, line: str) -> list[str]:
        return self.dialect.cells(line)


def number(cell: str) -> float | None:
    """NaN if it is marked as missing, and None if it is text."""
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return math.nan if _MISSING.fullmatch(cell.strip()) else None


def find_block(text: str) -> Block:
    lines = re.sub("[−–]", "-", unicodedata.normalize("NFKC", text)).split("\n")
    filled = [line for line in lines if line.strip()]
    dialect = sniff(filled[:: max(len(filled) // _SAMPLED_LINES, 1)], INSTRUMENTS, _numeric_rows)
    delimiter = dialect.delimiter
    rows = [row for row in dialect.rows(lines) if not _COMMENT.match(lines[row[0] - 1])]
    sample = rows[:: len(rows) // _SAMPLED_LINES**2 + 1]
    widths = Counter(len(cells) for _, cells in sample if _is_data(cells))
    if not widths:
        raise ValueError("there are no rows of numbers alone; remove any column of text")
    usual = max(widths, key=lambda width: (widths[width], width))

    def belongs(row: Row) -> bool:
        """A header may have numbers of its own, such as the count of the points."""
        line, cells = row
        if _is_data(cells):
            return (
                len(cells) > 1 or usual == 1 or (delimiter != "" and delimiter in lines[line - 1])
            )
        return len(cells) == usual and _is_damaged(cells)

    first = next(k for k, row in enumerate(rows) if belongs(row))
    last = next(k for k in reversed(range(len(rows))) if belongs(rows[k]))
    # An empty line is a missing point only in a single column; delimiters alone are a missing row.
    kept = [row for row in rows[first : last + 1] if usual == 1 or lines[row[0] - 1].strip()]
    return Block(lines[: kept[0][0] - 1], dialect, _as_array(kept, usual, delimiter))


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


def _numeric_rows(rows: Iterator[Row]) -> tuple[int, bool]:
    """How many there are, and whether any has several cells."""
    widths = [len(cells) for _, cells in rows if _is_data(cells)]
    return len(widths), max(widths, default=0) > 1


def _is_data(cells: list[str]) -> bool:
    values = [number(cell) for cell in cells]
    return None not in values and any(value == value for value in values)


def _as_array(rows: list[Row], usual: int, delimiter: str) -> Floats:
    longest = max(rows, key=lambda row: len(row[1]))
    width = len(longest[1])
    is_stray = width > usual and sum(len(cells) == width for _, cells in rows) == 1
    shortest = min(rows, key=lambda row: len(row[1]))
    # Between spaces, nothing shows which cell of a short row is the missing one.
    is_short = not delimiter and width > 2 and len(shortest[1]) < width
    if is_stray or is_short:
        line, cells = longest if width > usual else shortest
        raise ValueError(f"line {line} has {len(cells)} cells, but most lines have {usual}")
    cells = [cell for _, row in rows for cell in (*row, *["nan"] * (width - len(row)))]
    try:
        values = np.array(cells, float)
    except ValueError:
        read = [number(cell) for cell in cells]
        if None in read:
            place = read.index(None)
            line, text = rows[place // width][0], cells[place].strip()[:40]
            raise ValueError(f"line {line} has {text!r} among the numbers") from None
        values = np.array(read, float)
        comma = next((k for k, cell in enumerate(cells) if "," in cell), None)
        if comma is not None and any("." in cell for cell in cells):
            raise ValueError(
                f"line {rows[comma // width][0]} has a comma in {cells[comma].strip()!r}, "
                "but other numbers have a point: save it without separators for thousands"
            ) from None
    # Some instruments mark a missing point with the largest number that they have.
    values[~(np.abs(values) < 1e30)] = np.nan
    return values.reshape(-1, width)
