"""What a reader is told, and what it finds."""

from typing import NamedTuple

import numpy as np

from ...._support.checks import Floats

MOST_POINTS = 2**25
Spacings = tuple[float, float]


class Stated(NamedTuple):
    """A length or a unit in metres, and where it came from."""

    value: float
    source: str


class Options(NamedTuple):
    """They override what a file says."""

    height_unit: Stated | None = None
    lateral_unit: Stated | None = None
    spacings: Spacings | None = None
    header_lines: int | None = None


class Layout(NamedTuple):
    """Heights, with NaN where one is missing, and whatever their file gives of their scale."""

    heights: Floats
    """[y, x]."""
    form: str
    """What they were read as."""
    height_unit: Stated | None = None
    spacings: tuple[Stated, Stated] | None = None


def without_markers(heights: Floats) -> Floats:
    """Instruments mark a missing point with a number far from any height."""
    markers = (
        -999,
        -9999,
        9999,
        -99999,
        99999,
        -32768,
        32767,
        65535,
        -(2**31),
        2**31 - 1,
        2**32 - 1,
    )
    suspects = np.isin(heights, markers)
    if not suspects.any() or not (others := heights[~suspects & ~np.isnan(heights)]).size:
        return heights
    is_far = np.abs(heights - others.mean()) > 3 * np.ptp(others)
    return np.where(suspects & is_far, np.nan, heights)
