"""Tells what a block of numbers is: a trace, a list of points, or a matrix."""

import math
import re
from typing import NamedTuple, NoReturn

import numpy as np

from ...._support.checks import Floats
from .cells import number
from .headers import Head, Header, agreed
from .measured import Layout, Options, Spacings, Stated, without_markers
from .number_block import Block
from .positions import even_step, evened, gridded, with_axes

_WIDEST_PIXEL = 50


class _Found(NamedTuple):
    heights: Floats
    form: str
    height_head: Head = Head()
    steps: Spacings | None = None
    """Between its positions, if it has any, in their own unit."""
    lateral_heads: tuple[Head, Head] = (Head(), Head())


def layout_of(block: Block, header: Header, options: Options) -> Layout:
    found = _arranged(block, header, options)
    heights = without_markers(found.heights)
    columns, rows = (header.get(name, option="header_lines") for name in ("columns", "rows"))
    if (
        columns
        and rows
        and min(columns.value, rows.value) > 1
        and heights.shape != (rows.value, columns.value)
    ):
        raise ValueError(
            f"{columns.source} and {rows.source} state {columns.value:g} by {rows.value:g} points, "
            f"but it has {heights.shape[1]} by {heights.shape[0]}"
        )
    unit = options.height_unit or _height_unit(found, header)
    if unit is None or options.spacings is not None:
        return Layout(heights, found.form, unit)
    return Layout(heights, found.form, unit, _spacings(found, header, options))


def _height_unit(found: _Found, header: Header) -> Stated | None:
    option, head = "height_unit", found.height_head
    stated = header.get("height_unit", option=option)
    unit = agreed(head.unit, stated, option) if head.role == "z" or not stated else stated
    if conversion := header.get("conversion", option=option):
        return unit or conversion
    unit = unit or header.get("any_unit", option=option)
    factor = header.get("bare_factor", option=option)
    if factor is None or factor.value == 1:
        # A length for each count matters only if the heights are counts.
        factor = None if (found.heights % 1 > 0).any() else header.get("factor", option=option)
        if unit and factor and math.isclose(unit.value, factor.value):
            return unit
    if unit and factor:
        raise ValueError(
            f"the heights may be as {unit.source} says, or may still need the factor in "
            f"{factor.source}: give height_unit, such as 'nm' or '0.5 nm'"
        )
    return unit


def _spacings(found: _Found, header: Header, options: Options) -> tuple[Stated, Stated] | None:
    if found.steps is None:
        return _stated_spacings(header, found.heights.shape, options)
    option, units = "lateral_unit", []
    for head, names in zip(found.lateral_heads, (["x_unit"], ["y_unit"]), strict=True):
        stated = None if options.lateral_unit else header.get(*names, option=option)
        is_named = head.role == "x" or (head.role == "y" and len(found.heights) > 1)
        units.append(
            options.lateral_unit
            or (agreed(head.unit, stated, option) if is_named or not stated else stated)
        )
    along, across = units[0], units[1] if len(found.heights) > 1 else units[0]
    if along is None and header.has("spacing", "x_spacing", "x_size", "size"):
        stated_spacings = _stated_spacings(header, found.heights.shape, options)
        if found.steps == (1, 1) or not header.has(
            "any_unit"
        ):  # its positions only count the points
            return stated_spacings if found.steps == (1, 1) else _unnamed_positions()
        unit = header.get("any_unit", option=option)
        if unit and stated_spacings:
            agreed(
                Stated(found.steps[0] * unit.value, unit.source), stated_spacings[0], option, 0.5
            )
    along = along or header.get("any_unit", option=option) or _unnamed_positions()
    first, second = (
        Stated(step * unit.value, f"its positions, in the unit from {unit.source}")
        for step, unit in zip(found.steps, (along, across or along), strict=True)
    )
    return first, second


def _unnamed_positions() -> NoReturn:
    raise ValueError("it does not name the positions' unit: give lateral_unit, such as 'mm'")


def _stated_spacings(
    header: Header, shape: tuple[int, ...], options: Options
) -> tuple[Stated, Stated] | None:
    def stated(axis: str, intervals: int) -> Stated | None:
        if spacing := header.get(f"{axis}_spacing", "spacing", option="spacing"):
            return spacing
        size = header.get(f"{axis}_size", "size", option="spacing")
        if size is None and (bare := header.get(f"bare_{axis}_size", option="spacing")):
            unit = options.lateral_unit or header.get(
                f"{axis}_unit", "x_unit", option="lateral_unit"
            )
            size = unit and Stated(bare.value * unit.value, bare.source)
        return size and Stated(size.value / intervals, size.source)

    rows, columns = shape
    # An image's size is that of its pixels together, and a trace's runs from point to point.
    along = stated("x", max(columns - (rows == 1), 1))
    if along is None or rows == 1:
        return along and (along, along)
    across = stated("y", rows)
    if header.has("size") and not header.has("y_size", "y_spacing", "spacing") and rows != columns:
        raise ValueError(f"{along.source} may be the size of both sides, or of one: give spacing")
    if across is None and (
        doubts := [
            d
            for d in header.unknown_lengths
            if not header.has("x_spacing") or re.search(r"(?i)\by\b", d)
        ]
    ):
        raise ValueError(
            f"its pixels may be square, or {doubts[0]} may give their other side: give spacing"
        )
    across = across or Stated(along.value, "square pixels, since it gives only x")
    if (
        not header.has("y_spacing")
        and not along.value / _WIDEST_PIXEL < across.value < along.value * _WIDEST_PIXEL
    ):
        raise ValueError(
            f"{across.source} may be its size in y, or the height of something else: give spacing"
        )
    return along, across


def _arranged(block: Block, header: Header, options: Options) -> _Found:
    values, heads = _named_columns(block.numbers, header.heads)
    rows, width = values.shape
    roles = [head.role for head in heads]
    if width == 1:
        return _Found(values.T, "one column of heights", heads[0])
    states_a_map = header.has("y_size", "y_spacing") and rows > 1 and not {"x", "z"} <= {*roles}
    if width == 3 and (points := _three_columns(values, heads, options, states_a_map)) is not None:
        return points
    if width == 2 and not (states_a_map and even_step(values[:, 0]) is None):
        is_swapped = roles[1] == "x" or (roles[0] == "z" and roles[1] != "z")
        if not {"x", "z"} & {*roles}:
            is_swapped = even_step(values[:, 0]) is None and even_step(values[:, 1]) is not None
        return _trace(values, heads, int(is_swapped), int(not is_swapped), options)
    if rows == 2 and not states_a_map and even_step(values[0]) is not None:
        return _trace(values.T, [Head()] * 2, 0, 1, options)
    return _matrix(block, {"x", "z"} <= {*roles})


def _named_columns(values: Floats, heads: list[Head]) -> tuple[Floats, list[Head]]:
    """Without those that are empty, or that their heads show to be neither position nor height."""
    filled = np.isfinite(values).sum(axis=0) > 0
    roles = [head.role for head in heads]
    kept = list(range(len(heads)))
    if 1 <= filled.sum() <= 3 and (not filled[0] or any(roles)):
        kept = [k for k in kept if filled[k]]
    flags = [k for k in kept if roles[k] == "valid"]
    kept = [k for k in kept if k not in flags]
    if len(kept) > 3 and roles.count("x") == roles.count("z") == 1 == roles.count("y"):
        kept = [k for k in kept if roles[k] in ("x", "y", "z")]
    if len(kept) == len(heads):
        return values, heads
    if not kept:
        raise ValueError("it has no column of heights")
    chosen = values[:, kept]
    for k in flags:
        if not np.isin(values[:, k][~np.isnan(values[:, k])], (0, 1)).all():
            raise ValueError("its column of validity must hold only 0 and 1")
        chosen[
            values[:, k] != 1,
            kept.index(roles.index("z")) if "z" in roles and roles.index("z") in kept else -1,
        ] = np.nan
    return chosen, [heads[k] for k in kept]


def _trace(values: Floats, heads: list[Head], x: int, z: int, options: Options) -> _Found:
    heights, step, was_resampled = evened(values[:, x], values[:, z], options)
    form = "a trace with positions" + ", resampled since they are uneven" * was_resampled
    return _Found(heights[None], form, heads[z], (step, step), (heads[x], heads[x]))


def _three_columns(
    values: Floats, heads: list[Head], options: Options, states_a_map: bool
) -> _Found | None:
    """x, y and z; or a row number, x and z."""
    roles = [head.role for head in heads]
    x, y, z = (roles.index(axis) for axis in "xyz") if sorted(roles) == [*"xyz"] else (0, 1, 2)
    if (found := gridded(values[:, x], values[:, y], values[:, z])) is not None:
        return _Found(
            found[0], "points x, y and z on a grid", heads[z], found[1], (heads[x], heads[y])
        )
    if states_a_map:
        return None
    placed = values[~np.isnan(values).all(axis=1)]
    for moving, still in ((x, y), (y, x)):
        if np.ptp(placed[:, still]) == 0 < np.ptp(placed[:, moving]) and (
            roles[z] == "z" or even_step(placed[:, moving]) or moving == x
        ):
            return _trace(placed, heads, moving, z, options)
    is_numbered = roles[0] == "index" or (len(placed) > 3 and not any(roles[:1]))
    if (
        is_numbered
        and (np.diff(placed[:, 0]) == 1).all()
        and (roles[1] == "x" or even_step(placed[:, 1]))
    ):
        return _trace(placed, heads, 1, 2, options)
    return None


def _matrix(block: Block, has_heads: bool) -> _Found:
    values = block.numbers
    # The positions may stand in the first row and column, around a corner that is no height.
    above = next(
        (block.dialect.cells(line) for line in reversed(block.preamble) if line.strip()), []
    )
    row = [number(cell) for cell in above[1 - values.shape[1] :]]
    framed = values
    if len(row) == values.shape[1] - 1 and None not in row:
        framed = np.vstack([np.array([math.nan, *row], float), values])
    is_corner = np.isnan(framed[0, 0]) or (framed[0, 0] == 0 and even_step(framed[-1]) is None)
    if is_corner and (found := with_axes(framed[1:, 1:], framed[0, 1:], framed[1:, 0])):
        return _Found(
            found[0], "a matrix with positions in its first row and column", steps=found[1]
        )
    if len(values) > 3 and _is_axis(values[:, 0], values[:, 1:].T):
        raise ValueError(
            f"its first column looks like positions, but has {values.shape[1] - 1} more beside it: "
            "keep one column of heights, or put the other positions in a first row"
        )
    if values.shape[1] > 3 and len(values) > 2 and _is_axis(values[0], values[1:]):
        raise ValueError(
            "its first row may be positions or may be heights: give header_lines="
            f"{len(block.preamble) + 1} for the first, or put the other positions in a first column"
        )
    if has_heads or (values.shape[1] == 3 and len(values) > 30):
        raise ValueError("its columns are not x, y and z on a regular grid")
    return _Found(values, "a matrix")


def _is_axis(line: Floats, others: Floats) -> bool:
    """A tilt makes heights rise evenly too, but then their neighbours do so as well."""
    step = even_step(line)
    return (
        step is not None
        and len(others) > 0
        and not abs(np.nanmedian(np.diff(others[0])) / step - 1) < 0.5
    )
