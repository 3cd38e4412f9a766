"""Splits lines of text into cells, and finds the delimiter that they were written with."""

import csv
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

Row = tuple[int, list[str]]
"""A line's number, from 1, and its cells."""


class Dialect(NamedTuple):
    delimiter: str
    """Empty for any run of spaces."""
    wraps: bool
    """Whether a cell in quotes may go on in the next line."""

    def cells(self, line: str) -> list[str]:
        """Without empty ones at the end."""
        if not self.delimiter:
            return line.replace("No Data", "NoData").replace('"', "").split()
        if '"' not in line:
            return _trimmed(line.split(self.delimiter))
        try:
            return next(self._records([line]))[1]
        except ValueError:
            return [line]

    def rows(self, lines: Iterable[str]) -> Iterator[Row]:
        return self._records(lines) if self.wraps else enumerate(map(self.cells, lines), 1)

    def _records(self, lines: Iterable[str]) -> Iterator[Row]:
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
        try:
            for cells in reader:
                yield reader.line_num, _trimmed(cells)
        except csv.Error as error:
            raise ValueError(f"line {reader.line_num} is not CSV: {error}") from None


# With one column nothing tells them apart, and the first leaves decimal commas whole.
_DELIMITERS = ";\t|,"
SPREADSHEETS = tuple(Dialect(delimiter, wraps=True) for delimiter in _DELIMITERS)
INSTRUMENTS = tuple(Dialect(delimiter, wraps=False) for delimiter in (*_DELIMITERS, ""))


def sniff(
    sample: Sequence[str],
    dialects: Iterable[Dialect],
    merit: Callable[[Iterator[Row]], tuple[int, ...]],
) -> Dialect:
    """The first under which the rows of `sample` have the most merit."""
    return max(dialects, key=lambda dialect: merit(dialect.rows(sample)))


def _trimmed(cells: list[str]) -> list[str]:
    while cells and not cells[-1].strip():
        cells.pop()
    return cells
