"""Turns lines of cells into numbers."""

import math
import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from ...._support.checks import Floats
from .measured import MOST_POINTS

_MISSING = re.compile(
    r"(?i)|[-*?.]+|n\.?/?a\.?n?|#n/a|#nv|#[\w/]+[!?]|null|none|bad|no ?data|invalid|-?1\.#\w+"
)
COMMENT = re.compile(r"\s*(#\s|#$|%|//)")


def number(cell: str) -> float | None:
    """NaN if it is marked as missing, and None if it is text."""
    try:
        return None if "_" in cell else float(cell.replace(",", "."))
    except ValueError:
        return math.nan if _MISSING.fullmatch(cell.strip()) else None


def is_data(cells: list[str]) -> bool:
    values = [number(cell) for cell in cells]
    return None not in values and any(value == value for value in values)


class RowCollector:
    """Collects a block's rows, a run of lines at a time. `usual` is the width of most of them."""

    def __init__(self, split: Callable[[str], list[str]], delimiter: str, usual: int) -> None:
        self._split, self._delimiter, self._usual = split, delimiter, usual
        self._parts: list[Floats] = []
        self._widths: Counter[int] = Counter()
        self._first_line_of: dict[int, int] = {}
        self._has_point, self._comma = False, ""
        self._size = self._widest = self._cells = 0

    def add(self, lines: list[str], first_line: int) -> None:
        if not lines:
            return
        values = self._quickly(lines, first_line)
        if values is None:
            values = self._cell_by_cell(lines, first_line)
        # Some instruments mark a missing point with the largest number that they have.
        values[~(np.abs(values) < 1e30)] = np.nan
        self._parts.append(values)

    def prepend(self, lines: list[str], first_line: int) -> None:
        count = len(self._parts)
        self.add(lines, first_line)
        self._parts = self._parts[count:] + self._parts[:count]

    def _quickly(self, lines: list[str], first_line: int) -> Floats | None:
        """If every line is a full row of plain numbers."""
        text = "\n".join(line.rstrip(self._delimiter + " ") for line in lines).replace(
            "No Data", "nan"
        )
        has_comma = self._delimiter != "," and "," in text
        if "\n\n" in f"\n{text}\n" or text.isspace() or (has_comma and not self._comma):
            return None
        try:
            plain = text.replace(",", ".") if has_comma else text
            values = np.loadtxt(
                plain.split("\n"), delimiter=self._delimiter or None, comments=None, ndmin=2
            )
        except ValueError:
            return None
        if len(values) != len(lines):
            return None
        self._has_point |= "." in text
        self._count(values.shape[1], first_line, len(values))
        return values

    def _cell_by_cell(self, lines: list[str], first_line: int) -> Floats:
        # An empty line is a missing point only in a single column.
        rows = [
            (at, self._split(line))
            for at, line in enumerate(lines, first_line)
            if (self._usual == 1 or line.strip()) and not COMMENT.match(line)
        ]
        for at, cells in rows:
            self._count(len(cells), at, 1)
        values = np.full((len(rows), max((len(cells) for _, cells in rows), default=0)), np.nan)
        for row, (at, cells) in zip(values, rows, strict=True):
            read = [number(cell) for cell in cells]
            if None in read:
                raise ValueError(
                    f"line {at} has {cells[read.index(None)].strip()[:40]!r} among the numbers"
                )
            row[: len(read)] = read
            text = "".join(cells)
            self._has_point |= "." in text
            if "," in text and not self._comma:
                cell = next(cell.strip() for cell in cells if "," in cell)
                self._comma = f"line {at} has a comma in {cell[:40]!r}"
        return values

    def _count(self, width: int, line: int, rows: int) -> None:
        self._widths[width] += rows
        self._first_line_of.setdefault(width, line)
        self._size += rows
        self._cells += rows * width
        self._widest = max(self._widest, width)
        if self._size * self._widest > 3 * MOST_POINTS:
            raise ValueError(f"it has more than {3 * MOST_POINTS:,} cells")
        if self._size * self._widest > 8 * self._cells + 2**21:
            raise ValueError(f"by line {line}, nearly all of its cells are empty")

    def as_array(self) -> Floats:
        width, shortest, usual = self._widest, min(self._widths), self._usual
        is_stray = width > usual and self._widths[width] == 1
        # Between spaces, nothing shows which cell of a short row is the missing one.
        if is_stray or (not self._delimiter and width > 2 and shortest < width):
            odd = width if width > usual else shortest
            raise ValueError(
                f"line {self._first_line_of[odd]} has {odd} cells, but most lines have {usual}"
            )
        if self._comma and self._has_point:
            raise ValueError(
                f"{self._comma}, but other numbers have a point: save it without separators for "
                "thousands"
            )
        values, start = np.full((self._size, width), np.nan), 0
        for part in self._parts:
            values[start : start + len(part), : part.shape[1]] = part
            start += len(part)
        return values
