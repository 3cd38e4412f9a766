"""Tells whether the first lines of numbers state the size of the data, and are not part of it."""

import math
import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...._support.checks import Floats
from .cells import number
from .measured import without_markers
from .positions import even_step

_LONGEST_SIZE_LINE = 4


class TopLine(NamedTuple):
    line: int
    text: str
    values: list[float]
    counts: list[int]
    """Those of them that are printed as whole numbers without a sign."""

    @staticmethod
    def of(line: int, text: str, cells: list[str]) -> "TopLine":
        values = [math.nan if (value := number(cell)) is None else value for cell in cells]
        counts = [int(cell) for cell in cells if re.fullmatch(r"\s*[0-9]{1,12}\s*", cell)]
        return TopLine(line, text, values, counts)


def lines_that_are_not_data(tops: list[TopLine], body: Floats, delimiter: str) -> int:
    """`body` has the rows after all of `tops`. Raises if a line could be either."""
    if body.shape[1] == 1:
        return _above_a_column(tops, body[:, 0])
    return _above_a_table(tops, body, delimiter)


def _in_doubt(tops: list[TopLine], count: int, what: str) -> ValueError:
    line, text, *_ = tops[count - 1]
    return ValueError(
        f"line {line}, {text.strip()[:40]!r}, may be {what} or may be data: give "
        f"header_lines={line} for the first, or header_lines={tops[0].line - 1} for the second"
    )


def _is_a_maps_size(counts: list[int], points: int) -> bool:
    return any(a * b == points for a, b in pairwise(counts) if min(a, b) > 1)


def _above_a_column(tops: list[TopLine], body: Floats) -> int:
    heights = without_markers(np.array([*([*top.values, math.nan][0] for top in tops), *body]))
    for count, top in enumerate(tops, 1):
        rest, points = heights[count:][np.isfinite(heights[count:])], len(heights) - count
        if len(rest) < 2:
            break
        # A count shows itself by its size, or by lacking the decimals that the heights all have.
        decimals = {len("".join(re.findall(r"[.,](\d+)", below.text))) for below in tops[count:]}
        lacks_decimals = len(tops) - count > 1 and len(decimals) == 1 and 0 not in decimals
        is_distinct = lacks_decimals or points > rest.max() + np.ptp(rest)
        if points in top.counts and is_distinct:
            return count
        counts = [n for above in tops[:count] for n in above.counts]
        if points in top.counts or (points in counts and is_distinct):
            raise _in_doubt(tops, count, "part of the header")
        if _is_a_maps_size(counts, points) and is_distinct and min(counts) > rest.max():
            raise ValueError(
                f"line {top.line} ends the size of a map, but the heights are in one column: save "
                "them as a matrix"
            )
    for count, top in reversed(list(enumerate(tops, 1))):
        rest = heights[count:][np.isfinite(heights[count:])]
        if len(rest) > 3 and top.counts and heights[count - 1] - rest.max() > 10 * np.ptp(rest) > 0:
            raise _in_doubt(tops, count, "a count or a length")
    return 0


def _above_a_table(tops: list[TopLine], body: Floats, delimiter: str) -> int:
    width = body.shape[1]
    for count in range(len(tops), 0, -1):
        lines, rows = tops[:count], len(body) + len(tops) - count
        counts = [n for top in lines for n in top.counts]
        is_size = (
            rows in counts
            or rows * width in counts
            or (width == 3 and _is_a_maps_size(counts, rows))
        )
        if rows < 2 or not is_size or any(len(top.values) > _LONGEST_SIZE_LINE for top in lines):
            continue
        if all(len(top.values) < width for top in lines) and len(lines[-1].counts) == len(
            lines[-1].values
        ):
            return count
        places = np.array([*(top.values[0] for top in tops if top.values), *body[:, 0]])
        fits_in = width == 2 and even_step(places) is not None
        if (
            count == 1
            and len(counts) == width
            and 0 not in counts[:2]
            and not fits_in
            and (width < 4 or width in counts)
        ):
            raise _in_doubt(tops, 1, "the size of the data")
    # A short line is a row with missing points only if it has the delimiters for them.
    is_short = [len(top.values) <= min(_LONGEST_SIZE_LINE, width / 2) for top in tops]
    count = is_short.index(False) if False in is_short else 0
    if all(not delimiter or top.text.count(delimiter) < width - 1 for top in tops[:count]):
        return count
    if width > 2 and len(tops[0].values) > 1 and np.isfinite(tops[count].values).sum() == width:
        raise _in_doubt(tops, count, "part of the header")
    return 0
