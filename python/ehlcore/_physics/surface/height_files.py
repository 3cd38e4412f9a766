"""Reads measured heights from text, as instruments and spreadsheets save them."""

import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..._support.checks import Floats
from ..._support.files import read_text
from .height_headers import Header, read_header, unit_size
from .height_map import MOST_POINTS
from .number_block import Block, find_block, number

_Spacings = tuple[float, float]
_SENTINELS = (-999, -9999, 9999, -99999, -32768, 32767, 65535)


@dataclass(frozen=True)
class _Layout:
    """Heights, and their spacing if the file has positions, each in the file's own unit."""

    heights: Floats
    spacings: _Spacings | None = None
    height_unit: float | None = None
    lateral_units: tuple[float | None, float | None] = (None, None)


def read_heights(
    path: Path, height_unit: str | None, lateral_unit: str | None, spacings: _Spacings | None
) -> tuple[Floats, _Spacings]:
    """In metres, with NaN where a point is missing. The arguments override the file."""
    z_unit = None if height_unit is None else unit_size("height_unit", height_unit)
    x_unit = None if lateral_unit is None else unit_size("lateral_unit", lateral_unit)
    text = read_text(path)
    if re.match(r"\s*a(ISO|BCR)-\d", text):
        layout, entries = _surface_data_file(text), {}
    else:
        block = find_block(text)
        header = read_header(block)
        layout, entries = _layout(block, header), header.entries
    any_unit = entries.get("any_unit")
    z_unit = z_unit or layout.height_unit or entries.get("height_unit", any_unit)
    if z_unit is None:
        raise ValueError("it does not name the heights' unit: give height_unit, such as 'um'")
    if spacings is None and layout.spacings is not None:
        along = x_unit or layout.lateral_units[0] or entries.get("lateral_unit", any_unit)
        if along is None:
            raise ValueError(
                "it does not name the positions' unit: give lateral_unit, such as 'mm'"
            )
        across = x_unit or layout.lateral_units[1] or along
        spacings = layout.spacings[0] * along, layout.spacings[1] * across
    spacings = spacings or _stated_spacings(entries, layout.heights.shape)
    if not all(0 < spacing < math.inf for spacing in spacings):
        raise ValueError(f"its points must be a positive distance apart, not {spacings[0]:g} m")
    return _without_sentinels(layout.heights) * z_unit, spacings


def _stated_spacings(entries: dict[str, float], shape: tuple[int, ...]) -> _Spacings:
    rows, columns = shape
    if "x_spacing" in entries:
        return entries["x_spacing"], entries.get("y_spacing", entries["x_spacing"])
    if "x_size" not in entries:
        raise ValueError(
            "it gives neither positions nor the distance between its points: give spacing"
        )
    # An image's size is that of its pixels together, and a trace's runs from point to point.
    along = entries["x_size"] / max(columns - (rows == 1), 1)
    return along, entries["y_size"] / rows if "y_size" in entries else along


def _without_sentinels(heights: Floats) -> Floats:
    suspects = np.isin(heights, _SENTINELS)
    others = heights[~suspects & ~np.isnan(heights)]
    if not suspects.any() or not others.size:
        return heights
    is_far = np.abs(heights - others.mean()) > 3 * np.ptp(others)
    return np.where(suspects & is_far, np.nan, heights)


def _layout(block: Block, header: Header) -> _Layout:
    values, units = block.numbers, header.column_units
    filled = np.isfinite(values).sum(axis=0) > 0
    if not filled[0] and 1 <= filled.sum() <= 3:  # a table that does not start in column A
        values, units = (
            values[:, filled],
            [u for u, kept in zip(units, filled, strict=True) if kept],
        )
    rows, width = values.shape
    if width == 1:
        return _Layout(values.T, height_unit=units[0])
    if width == 2:
        x, z = (1, 0) if _is_even(values[:, 1]) and not _is_even(values[:, 0]) else (0, 1)
        return _trace(values[:, x], values[:, z], units[x], units[z])
    if width == 3 and header.axes:
        order = [header.axes.index(axis) for axis in "xyz"]
        values, units = values[:, order], [units[column] for column in order]
    if width == 3 and (points := _three_columns(values, units)) is not None:
        return points
    if rows == 2 and _is_even(values[0]):
        return _trace(values[0], values[1], None, None)
    return _matrix(block, header)


def _is_even(places: Floats) -> bool:
    """To within the rounding of their digits."""
    if len(places) < 2:
        return False
    even = np.linspace(places[0], places[-1], len(places))
    return bool(np.abs(places - even).max() < 0.5 * abs(even[1] - even[0]))


def _step(places: Floats) -> float:
    return abs(float(places[-1] - places[0])) / (len(places) - 1)


def _trace(x: Floats, z: Floats, x_unit: float | None, z_unit: float | None) -> _Layout:
    if (np.isnan(x) & ~np.isnan(z)).any():
        raise ValueError(f"the height {z[np.isnan(x) & ~np.isnan(z)][0]:g} has no position")
    order = np.argsort(x, kind="stable")[: np.count_nonzero(~np.isnan(x))]
    x, z = x[order], z[order]
    steps = np.diff(x)
    if not _is_even(x) or (steps.all() and steps.max() > 1.75 * np.median(steps)):
        x, z = _evened(x, _without_sentinels(z))
    return _Layout(z[None], (_step(x), _step(x)), z_unit, (x_unit, x_unit))


def _evened(x: Floats, z: Floats) -> tuple[Floats, Floats]:
    """At the usual spacing, with NaN in the gaps."""
    steps = np.diff(x)
    if len(x) < 2 or not steps.all():
        raise ValueError("a trace needs two or more positions in its first column, all different")
    step = float(np.median(steps))
    count = (x[-1] - x[0]) / step + 1
    if count > min(MOST_POINTS, 4 * len(x)):
        raise ValueError("the positions are far too uneven: is the first column the position?")
    even = np.linspace(x[0], x[-1], round(count))
    after = np.searchsorted(x, even).clip(1, len(x) - 1)
    distance = np.minimum(even - x[after - 1], x[after] - even)
    return even, np.where(distance < 0.75 * step, np.interp(even, x, z), np.nan)


def _three_columns(values: Floats, units: list[float | None]) -> _Layout | None:
    """x, y and z; or a row number, x and z."""
    if (np.isnan(values[:, :2]).any(axis=1) & ~np.isnan(values[:, 2])).any():
        return None
    first, second, z = values[~np.isnan(values[:, :2]).any(axis=1)].T
    if len(z) > 3 and (np.diff(first) == 1).all() and _is_even(second):
        return _trace(second, z, units[1], units[2])
    (xs, i), (ys, j) = (np.unique(axis, return_inverse=True) for axis in (first, second))
    if len(ys) == 1 and len(xs) == len(z):
        return _trace(first, z, units[0], units[2])
    if not (_is_even(xs) and _is_even(ys) and len(z) <= len(xs) * len(ys) <= 2 * len(z)):
        return None
    if len(np.unique(j * len(xs) + i)) < len(z):
        raise ValueError("two of its rows have the same x and y")
    heights = np.full((len(ys), len(xs)), np.nan)
    heights[j, i] = z
    return _Layout(heights, (_step(xs), _step(ys)), units[2], (units[0], units[1]))


def _matrix(block: Block, header: Header) -> _Layout:
    values = block.numbers
    # The positions may stand in the first row and column, around a corner that is no height.
    above = next((block.cells(line) for line in reversed(block.preamble) if line.strip()), [])
    heads = [number(cell) for cell in above[1 - values.shape[1] :]]
    if len(heads) == values.shape[1] - 1 and None not in heads:
        values = np.vstack([np.array([math.nan, *heads], float), values])
    x, y = values[0, 1:], values[1:, 0]
    is_corner = np.isnan(values[0, 0]) or (values[0, 0] == 0 and not _is_even(values[-1, :]))
    if is_corner and _is_even(x) and _is_even(y):
        rising = values[1:, 1:][:: 1 if y[-1] > y[0] else -1, :: 1 if x[-1] > x[0] else -1]
        return _Layout(rising, (_step(x), _step(y)))
    values = block.numbers
    if len(values) > 3 and _is_even(values[:, 0]) and not _is_even(values[:, -1]):
        raise ValueError(
            f"its first column looks like positions, but has {values.shape[1] - 1} more beside it: "
            "keep one column of heights, or put the other positions in a first row"
        )
    if values.shape[1] == 3 and (len(values) > 30 or header.axes):
        raise ValueError("its three columns are not x, y and z on a regular grid")
    return _Layout(values)


def _surface_data_file(text: str) -> _Layout:
    """The text form of ISO 25178-71: entries, a star, then the heights row by row."""
    head, _, rest = text.partition("\n*")
    entries = {key.lower(): value for key, value in re.findall(r"(\w+)\s*=\s*(\S+)", head)}
    names = ("numpoints", "numprofiles", "xscale", "yscale", "zscale")
    columns, rows, dx, dy, dz = (number(entries.get(name, "")) or math.nan for name in names)
    cells = [number(cell) for cell in rest.partition("\n*")[0].split()]
    if (
        None in cells
        or len(cells) != columns * rows
        or not (dz > 0 and rows >= 1 and rows % 1 == 0)
    ):
        raise ValueError("its heights do not match its NumPoints, NumProfiles and Zscale")
    heights = np.array(cells, float).reshape(int(rows), -1)
    return _Layout(heights, (dx, dy if rows > 1 else dx), dz, (1.0, 1.0))
