"""Chooses the reader for a file, and gives its heights their scale."""

import re
from pathlib import Path

import numpy as np

from ...._support.text_files import read_chunks
from ...._support.workbooks import is_workbook, read_text_or_sheet
from .headers import Header
from .instruments import binary_kind, read_instrument_file
from .layouts import layout_of
from .measured import Layout, Options, Stated
from .number_block import find_block
from .standards import surface_data_file, zygo_points

# Three columns of 2048² numbers, each with 18 digits, take 320 MB.
_LARGEST_TEXT = 512 * 2**20


def read_heights(path: Path, options: Options) -> tuple[Layout, Stated, tuple[Stated, Stated]]:
    """With the heights in metres; then their unit in the file, and their spacing."""
    if is_workbook(path):
        layout = read_text_or_sheet(path, lambda text: _from_text([text], options))
    elif (kind := binary_kind(path)) is not None:
        layout = read_instrument_file(path, kind, options)
    else:
        layout = _from_text(read_chunks(path, _LARGEST_TEXT), options)
    unit, spacings = options.height_unit or layout.height_unit, layout.spacings
    if unit is None:
        raise ValueError("it does not name the heights' unit: give height_unit, such as 'um'")
    if options.spacings is not None:
        along, across = (Stated(value, "the option spacing") for value in options.spacings)
        spacings = along, across
    if spacings is None:
        raise ValueError(
            "it gives neither positions nor the distance between its points: give spacing"
        )
    for name, length in (
        ("heights' unit", unit),
        ("spacing", spacings[0]),
        ("spacing", spacings[1]),
    ):
        if not 1e-30 < length.value < 1e30:
            raise ValueError(f"its {name} must be a positive length, not {length.value:g} m")
    return layout._replace(heights=layout.heights * unit.value), unit, spacings


def _from_text(chunks: list[str], options: Options) -> Layout:
    start = chunks[0][:100].lstrip() if chunks else ""
    with np.errstate(all="ignore"):
        if re.match(r"a(ISO|BCR)-\d", start):
            return surface_data_file(chunks)
        if start.startswith("Zygo XYZ Data File"):
            return zygo_points(chunks)
        block = find_block(chunks, options.header_lines)
        return layout_of(block, Header(block), options)
