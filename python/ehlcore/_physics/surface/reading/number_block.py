"""Finds the block of numbers in a text file, among whatever was written around it."""

import itertools
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...._support.checks import Floats
from ...._support.delimited import INSTRUMENTS, Dialect, Row, sniff
from .cells import COMMENT, RowCollector, is_data, number
from .lengths import NUMERAL, units_in
from .size_lines import TopLine, lines_that_are_not_data

_SAMPLED_LINES = 600
_MOST_NUMERIC_HEADER_LINES = 4
_MOST_NAMED_COLUMNS = 8


class Block(NamedTuple):
    preamble: list[str]
    """The lines before it."""
    dialect: Dialect
    numbers: Floats
    """NaN where a cell is empty, or says that its value is missing."""


def find_block(chunks: list[str], header_lines: int | None = None) -> Block:
    """It empties `chunks`, to free their memory. Only the first and the last may hold text."""
    chunks[-2:] = ["".join(chunks[-2:])]
    head = _lines(chunks[0])
    tail = _lines(chunks[-1]) if len(chunks) > 1 else head
    skipped = min(header_lines or 0, len(head))
    filled = [line for line in head[skipped:] if line.strip() and not COMMENT.match(line)]
    sample = filled[:: len(filled) // _SAMPLED_LINES + 1]
    dialect = _dialect(sample)
    split = _splitter(dialect, sample, filled)
    widths = Counter(len(cells) for line in sample if is_data(cells := split(line)))
    if not widths:
        raise ValueError("there are no rows of numbers alone; remove any column of text")
    usual = max(widths, key=lambda width: (widths[width], width))

    def belongs(line: str) -> bool:
        cells = [] if COMMENT.match(line) else split(line)
        if is_data(cells):
            return (
                len(cells) > 1
                or usual == 1
                or (dialect.delimiter != "" and dialect.delimiter in line)
            )
        return len(cells) == usual and _is_damaged(cells)

    first = next(k for k in range(skipped, len(head)) if belongs(head[k]))
    end = next((k + 1 for k in reversed(range(len(tail))) if belongs(tail[k])), 0)
    if (
        end < len(tail)
        and _is_spoilt(cells := split(tail[end]), usual)
        and any(NUMERAL.search(c) for c in cells if number(c) is None)
    ):
        end += 1
    leading: list[int] = []
    if header_lines is None:
        first = _after_numeric_header(head, first, split, usual)
        first = _with_spoilt_rows(head, first, split, usual)
        leading = _leading_lines(head, first, end if tail is head else len(head))
    rows, start = RowCollector(split, dialect.delimiter, usual), leading[-1] if leading else first
    rows.add(head[start : end if tail is head else None], start + 1)
    line = len(head) + 1
    while len(chunks) > 1:
        lines = _lines(chunks.pop(1))
        rows.add(lines if len(chunks) > 1 else lines[:end], line)
        line += len(lines)
    if len(leading) < 2:
        return Block(head[:first], dialect, rows.as_array())
    # Only now is it known how many rows there are, which the first lines may be stating.
    body = rows.as_array()
    tops = [TopLine.of(k + 1, head[k], split(head[k])) for k in leading[:-1]]
    sizes = lines_that_are_not_data(tops, body, dialect.delimiter)
    rows.prepend(head[leading[sizes] : start], leading[sizes] + 1)
    del body
    return Block(head[: leading[sizes]], dialect, rows.as_array())


def _lines(text: str) -> list[str]:
    if not text.isascii():
        text = re.sub("[−–]", "-", unicodedata.normalize("NFKC", text))
    return text.removesuffix("\n").split("\n")


def _dialect(sample: list[str]) -> Dialect:
    def merit(rows: Iterator[Row]) -> tuple[int, ...]:
        split = [cells for _, cells in rows]
        widths = [len(cells) for cells in split if is_data(cells)]
        return (
            sum(is_data(c) or len(_numeric(c)) > 1 for c in split),
            len(widths),
            max(widths, default=0) > 1,
        )

    few = sample[:: len(sample) // 40 + 1]
    dialect = sniff(few, INSTRUMENTS, merit)
    pairs = [
        line.split(",")
        for line in sample
        if re.fullmatch(r"\s*[-+]?\d+,\d+([eE][-+]?\d+)?\s*", line)
    ]
    others = sum(is_data(cells) and len(cells) > 1 for cells in map(dialect.cells, sample)) - len(
        pairs
    )
    if (
        dialect.delimiter == ","
        and len(pairs) > 1
        and not others
        and not _has_two_heads(sample, pairs[0])
    ):
        # Neither half is a position, so the comma is a decimal one.
        steps = np.diff(np.array(pairs, float), axis=0)
        if not ((steps > 0).all(axis=0) | (steps < 0).all(axis=0)).any():
            return INSTRUMENTS[0]
    return dialect


def _has_two_heads(sample: list[str], first_row: list[str]) -> bool:
    above = sample[: sample.index(",".join(first_row))][-1:]
    return any(re.fullmatch(r"[^,\d]+,[^,\d]+", line) for line in above)


def _numeric(cells: list[str]) -> set[int]:
    return {
        k for k, cell in enumerate(cells) if (value := number(cell)) is not None and value == value
    }


def _splitter(dialect: Dialect, sample: list[str], lines: list[str]) -> Callable[[str], list[str]]:
    """It blanks the text in a column that has a head and no numbers, such as one of comments."""
    rich = [found for line in sample if len(found := _numeric(dialect.cells(line))) > 1]
    counts = Counter(k for found in rich for k in found)
    numeric = {k for k in counts if 2 * counts[k] > len(rich)}
    of_text: set[int] = set()
    if dialect.delimiter and 1 < len(numeric) <= _MOST_NAMED_COLUMNS:
        for cells in map(dialect.cells, lines[:200]):
            named = {k for k, cell in enumerate(cells) if number(cell) is None}
            if named >= numeric:
                of_text = named - counts.keys()
    if not of_text:
        return dialect.cells

    def split(line: str) -> list[str]:
        cells = dialect.cells(line)
        if not _numeric(cells) - of_text or min(numeric) not in range(len(cells)):
            return cells
        cells = ["" if k in of_text else cell for k, cell in enumerate(cells)]
        return cells[: max(_numeric(cells) | numeric) + 1]

    return split


def _after_numeric_header(
    lines: list[str], first: int, split: Callable[[str], list[str]], usual: int
) -> int:
    """Numbers above a line of text belong to the header, if none of their rows fits the block."""
    start, has_text = first, False
    for k in range(first, min(first + 200, len(lines))):
        cells = [] if COMMENT.match(lines[k]) else split(lines[k])
        if len(cells) == usual and (is_data(cells) or _is_damaged(cells)):
            return k if has_text else start
        if is_data(cells) and has_text:
            start, has_text = k, False
        has_text |= None in map(number, cells)
    return start


def _is_spoilt(cells: list[str], usual: int) -> bool:
    return (
        len(cells) == usual
        and len(_numeric(cells)) == usual - 1 > 0
        and not units_in(" ".join(cells))
    )


def _with_spoilt_rows(
    lines: list[str], first: int, split: Callable[[str], list[str]], usual: int
) -> int:
    """What stands between the heads of the columns and the numbers is meant as data."""
    start = first
    while (
        start > 0
        and not COMMENT.match(lines[start - 1])
        and _is_spoilt(split(lines[start - 1]), usual)
    ):
        start -= 1
    heads = split(lines[start - 1]) if start > 0 else []
    return (
        start
        if len(heads) == usual
        and not NUMERAL.search(" ".join(heads))
        and len(units_in(" ".join(heads))) > 1
        else first
    )


def _leading_lines(lines: list[str], first: int, end: int) -> list[int]:
    """The first few that are filled, and then the one that the rest start at."""
    filled = (k for k in range(first, end) if lines[k].strip() and not COMMENT.match(lines[k]))
    found = list(itertools.islice(filled, _MOST_NUMERIC_HEADER_LINES + 2))
    return found[:-1]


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
