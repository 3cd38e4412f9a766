"""The units and the spacing that the text above a file's heights gives."""

import re
from dataclasses import dataclass, field

from ..._support.units import plain
from .number_block import Block, number

_METRES = {
    "m": 1.0,
    "cm": 1e-2,
    "mm": 1e-3,
    "um": 1e-6,
    "nm": 1e-9,
    "pm": 1e-12,
    "å": 1e-10,
    "angstrom": 1e-10,
    "inch": 0.0254,
    "in": 0.0254,
    "uin": 0.0254e-6,
    "uinch": 0.0254e-6,
    "micron": 1e-6,
    **{
        f"{prefix}{metre}": size
        for prefix, size in (("", 1.0), ("milli", 1e-3), ("micro", 1e-6), ("nano", 1e-9))
        for metre in ("metre", "meter")
    },
}
_NAMES = "|".join(f"{name}s?" if len(name) > 4 else name for name in _METRES if name != "in")
# "in" is a unit only where it ends a cell: not in "height in mm".
_UNIT = re.compile(rf"(?<![^\W\d_])({_NAMES}|in(?=\s*(?:[)\]\"]|$)))(?![^\W_])")
_NUMBER = re.compile(r"[-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?")
_SPACING = (
    "spacing|pitch|step|stepsize|pixelsize|sampling(?:interval|distance)|calibration|increment"
)
_KEYS = {
    "x_spacing": rf"(?:xy?|lateral|point)?(?:{_SPACING})|(?:{_SPACING})x|dx|deltax"
    "|lateralresolution",
    "y_spacing": rf"y(?:{_SPACING})|(?:{_SPACING})y|dy|deltay",
    "x_size": "width|xsize|sizex|xlength|(?:scan|trace|evaluation)?length",
    "y_size": "height|ysize|sizey|ylength",
}
_UNIT_KEYS = {
    "height_unit": "(?:z|value|height|data|vertical)(?:axis)?(?:units?|in)?|units?(?:z|height)",
    "lateral_unit": "(?:xy?|lateral|horizontal)(?:axis)?(?:units?|in)?|units?x",
    "any_unit": "units?",
}


def unit_size(name: str, text: object) -> float:
    """In metres."""
    found = _units(text) if isinstance(text, str) else []
    if len(found) != 1 or not _UNIT.fullmatch(plain(str(text)).lower()):
        raise ValueError(f"{name} must be a unit of length, such as 'nm' or 'mm', not {text!r}")
    return found[0]


def _units(text: str) -> list[float]:
    names = _UNIT.findall(plain(text.lower()))
    return [_METRES.get(name) or _METRES[name[:-1]] for name in names]


@dataclass
class Header:
    entries: dict[str, float] = field(default_factory=dict)
    """By the names of `_KEYS` and `_UNIT_KEYS`, in metres."""
    column_units: list[float | None] = field(default_factory=list)
    axes: str = ""
    """Such as "zxy", if three columns are named so."""


def read_header(block: Block) -> Header:
    lines = [line for line in block.preamble if line.strip(" \t,;|")]
    width = block.numbers.shape[1]
    header = Header(column_units=[None] * width)
    for line in lines:
        header.entries |= _entry(line)
    for line in lines[-2:]:
        cells, found = block.cells(line), _units(line)
        if _entry(line) and re.search(r"(?i)\d|unit", line):
            continue  # an entry, not the heads of the columns
        names = re.findall(r"(?<![a-z])[xyz](?![a-z])", line.lower())
        if sorted(names) == ["x", "y", "z"]:
            header.axes = "".join(names)
        if block.dialect.delimiter and len(cells) == width:
            own = [next(iter(_units(cell)), None) for cell in cells]
            header.column_units = [a or b for a, b in zip(own, header.column_units, strict=True)]
        elif len(found) == width:
            header.column_units = list(found)
    return header


def _entry(line: str) -> dict[str, float]:
    """A line such as "Width: 80 µm", "dx (mm),0.001" or "Z unit = nm"."""
    text, units = plain(line).lower(), _units(line)
    numbers = _NUMBER.findall(text)
    if len(units) != 1 or len(numbers) > 1:
        return {}
    keys, value = (_KEYS, number(numbers[0]) or 0.0) if numbers else (_UNIT_KEYS, 1.0)
    letters = re.sub(r"[\W_]", "", _UNIT.sub("", _NUMBER.sub(" ", text)))
    return {name: value * units[0] for name in keys if re.fullmatch(keys[name], letters)}
