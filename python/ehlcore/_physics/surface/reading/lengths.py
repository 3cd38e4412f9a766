"""Units of length, as instruments write them."""

import re

from ...._support.units import plain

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
# "in" is a unit only where it ends a cell: not in "height in mm". Nor is mm/s or mm² a length.
UNIT = re.compile(
    rf"(?<![^\W\d_])(?<!\b1/)({_NAMES}|in(?=\s*(?:[)\]\"]|$)))(?![^\W_]|\^|\s*/\s*(?:s|sec|min)\b)"
)
NUMERAL = re.compile(r"(?<![^\W_])[-+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?")


def units_in(text: str) -> list[float]:
    """In metres."""
    return [_METRES.get(name) or _METRES[name[:-1]] for name in UNIT.findall(plain(text.lower()))]


def unit_size(name: str, text: object) -> float:
    """In metres. A factor may stand before the unit."""
    spelt = plain(text).lower() if isinstance(text, str) else ""
    match = re.fullmatch(rf"(?:(\d*\.?\d+(?:e[-+]?\d+)?) ?)?{UNIT.pattern}", spelt)
    if match is None or float(match[1] or 1) == 0:
        raise ValueError(f"{name} must be a unit of length, such as 'nm' or '0.1 mm', not {text!r}")
    return float(match[1] or 1) * units_in(match[2])[0]
