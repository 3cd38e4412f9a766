"""Instruments' own binary formats, which the SurfaceTopography library reads."""

import math
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from ...._support.checks import Floats
from ...._support.text_files import is_text
from .lengths import unit_size
from .measured import MOST_POINTS, Layout, Options, Stated
from .positions import evened

_BY_SUFFIX = {
    suffix: name
    for name, suffixes in {
        "Alicona": "al3d",
        "BCR-STM": "bcr bcrf",
        "Bruker or Wyko": "opd opdx spm",
        "Digital Surf": "sur pro mnt",
        "FRT": "frt",
        "Gwyddion": "gwy",
        "ISO 25178-71": "sdf",
        "ISO 25178-72 X3P": "x3p",
        "Keyence": "vk3 vk4 vk6 vk7 zon",
        "NanoFocus": "nms",
        "Olympus": "lext oir poir",
        "Sensofar": "plu plux apx",
        "TrueMap": "tmd",
        "Zygo": "dat datx",
    }.items()
    for suffix in suffixes.split()
}
# The library's readers of text, which would guess where ours refuse.
_TEXT_FORMATS = ("asc", "xyz")


def binary_kind(path: Path) -> str | None:
    """What to call the file; None if it is text."""
    if not path.is_file():
        return None
    with path.open("rb") as file:
        start = file.read(2**20)
    if is_text(start):
        return None
    if (
        start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))
        and path.suffix[1:].lower() not in _BY_SUFFIX
    ):
        return "an archive, an instrument's file, or a workbook that is not a whole .xlsx"
    maker = _BY_SUFFIX.get("sur" if start.startswith(b"DIGITAL SURF") else path.suffix[1:].lower())
    return (
        f"an instrument's binary file ({maker})"
        if maker
        else "a binary file, perhaps an instrument's"
    )


def read_instrument_file(path: Path, kind: str, options: Options) -> Layout:
    try:
        with warnings.catch_warnings(action="ignore"):
            from SurfaceTopography import open_topography
    except ImportError:
        raise ValueError(
            f"this is {kind}. To read such files, install ehlcore[instruments] (in ehlcore's "
            'source: pip install ".[instruments]"), or export the heights as text'
        ) from None
    try:
        with warnings.catch_warnings(action="ignore"), open_topography(str(path)) as reader:
            return _layout(reader, options)
    except _Refusal as refusal:
        raise ValueError(f"this is {kind}, but {refusal}") from None
    except Exception as error:  # a damaged file can raise anything in there
        cause = "" if type(error).__name__ == "CannotDetectFileFormat" else f" ({str(error)[:200]})"
        raise ValueError(
            f"this is {kind}, but it is cut short, damaged or of a kind that SurfaceTopography "
            f"does not read{cause}: export the heights as text"
        ) from None


class _Refusal(Exception):
    pass


def _layout(reader: Any, options: Options) -> Layout:
    if reader.format() in _TEXT_FORMATS:
        raise _Refusal("it holds text with stray bytes in it: save it again as text")
    channel = reader.default_channel
    if not channel.is_height_channel:
        channel = next(iter(reader.height_channels), None)
        if channel is None:
            raise _Refusal("none of its channels holds heights")
    if (count := math.prod(channel.nb_grid_pts)) > MOST_POINTS:
        raise _Refusal(f"it has {count:,} points, and the limit is {MOST_POINTS:,}")
    if reader.format() == "nms" and options.spacings is None:
        raise _Refusal("SurfaceTopography gets the size of .nms files wrong: give spacing")
    has_size = channel.physical_sizes is not None
    surface = channel.topography(**{} if has_size else {"physical_sizes": (1.0,) * channel.dim})
    unit = None if surface.unit is None else Stated(unit_size("its unit", surface.unit), "the file")
    heights: Floats = np.ma.filled(
        np.ma.masked_invalid(np.ma.asarray(surface.heights(), float)), np.nan
    )
    if surface.is_uniform:
        steps = np.broadcast_to(surface.pixel_size, 2)
    else:
        heights, step, _ = evened(np.asarray(surface.positions(), float), heights, options)
        steps = np.full(2, step)
    lateral = options.lateral_unit or unit
    spacings = None
    if has_size and lateral is not None:
        along, across = (Stated(float(step) * lateral.value, lateral.source) for step in steps)
        spacings = along, across
    # The library's arrays are [x, y].
    return Layout(
        np.atleast_2d(heights.T), f"{reader.name()}, channel {channel.name!r}", unit, spacings
    )
