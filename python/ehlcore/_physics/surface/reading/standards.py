"""Text formats whose header has a fixed meaning."""

import itertools
import math
import re

import numpy as np

from .cells import number
from .measured import Layout, Stated, without_markers
from .number_block import find_block
from .positions import gridded

# By DataType: unsigned integers of 16 and 32 bits, then signed ones.
_MARKERS = {
    "1": (2**16 - 1,),
    "2": (2**32 - 1,),
    "5": (-(2**15), 2**15 - 1),
    "6": (-(2**31), 2**31 - 1),
}


def surface_data_file(chunks: list[str]) -> Layout:
    """The text form of ISO 25178-71: entries, a star, the heights row by row, and a star."""
    head, *rest = re.split(r"(?m)^[ \t]*\*", _without_comments(chunks[0]), maxsplit=1)
    entries = {
        key.lower(): value for key, value in re.findall(r"(?m)^[ \t]*(\w+)[ \t]*=[ \t]*(\S+)", head)
    }
    names = ("numpoints", "numprofiles", "xscale", "yscale", "zscale")
    columns, rows, dx, dy, dz = (number(entries.get(name, "")) or math.nan for name in names)
    if number(entries.get("compression", "0")):
        raise ValueError("its heights are compressed: save it without compression")
    parts = [np.empty(0)]
    for chunk in itertools.chain(rest, map(_without_comments, chunks[1:])):
        data, star, _ = chunk.partition("*")
        cells = [number(cell) for cell in data.split()]
        if None in cells:
            raise ValueError(f"it has {data.split()[cells.index(None)][:40]!r} among its heights")
        parts.append(np.array(cells, float))
        if star:
            break
    heights = np.concatenate(parts)
    if heights.size != columns * rows or not (dz > 0 and rows >= 1 and rows % 1 == 0):
        raise ValueError("its heights do not match its NumPoints, NumProfiles and Zscale")
    markers = _MARKERS.get(entries.get("datatype", ""), ())
    heights[np.isin(heights, markers) | ~(np.abs(heights) < 1e30)] = np.nan
    along = Stated(dx, "its Xscale")
    return Layout(
        without_markers(heights.reshape(int(rows), -1)),
        "a surface data file (ISO 25178-71)",
        Stated(dz, "its Zscale"),
        (along, Stated(dy, "its Yscale") if rows > 1 else along),
    )


def _without_comments(text: str) -> str:
    return re.sub(";.*", "", text)


def zygo_points(chunks: list[str]) -> Layout:
    """Zygo's XYZ: the eighth line has the size of a pixel. Then each has a column, a row and µm."""
    lines = chunks[0].split("\n", 40)
    if "#" not in (stripped := [line.strip() for line in lines[:40]])[8:]:
        raise ValueError("its header does not end in a line with '#'")
    pixel = number([*lines[7].split()[6:], ""][0]) or math.nan
    chunks[-1] = chunks[-1].rstrip().removesuffix("#")
    points = find_block(chunks, stripped.index("#", 8) + 1).numbers
    if points.shape[1] != 3 or (found := gridded(*points.T)) is None:
        raise ValueError("its lines are not a column, a row and a height on a regular grid")
    heights, steps = found
    along, across = (Stated(step * pixel, "the camera's resolution in line 8") for step in steps)
    spacings = (along, across) if pixel > 0 else None
    return Layout(heights, "a Zygo XYZ file", Stated(1e-6, "that format"), spacings)
