"""The units and the sizes that the text above a file's heights states.

A line counts only if all of its words are a key that is known here. So a remark is never taken.
"""

import math
import re
from typing import NamedTuple

from ...._support.delimited import Dialect
from ...._support.units import plain
from .cells import number
from .lengths import NUMERAL, UNIT, units_in
from .measured import Stated
from .number_block import Block

_LONGEST_LINE, _MOST_LINES = 400, 2000
_SPACING = (
    "spacing|pitch|step|stepsize|pixelsize|sampling(?:interval|distance|step)|calibration|increment"
    "|(?:mess)?punktabstand|schrittweite"
)
_FACTOR = "scale|scaling|(?:scale|scaling|conversion)?factor|multiplier|calibration|lsb"
_LENGTHS = {
    "spacing": rf"(?:xy|lateral|point)?(?:{_SPACING})|lateralresolution",
    "x_spacing": rf"x(?:{_SPACING})|(?:{_SPACING})x|dx|deltax",
    "y_spacing": rf"y(?:{_SPACING})|(?:{_SPACING})y|dy|deltay",
    "size": "(?:scan|image|field)size|fieldofview",
    "x_size": "width|breite|largeur|larghezza|anchura|largura|šířka|ширина|幅|xsize|sizex|xlength"
    "|(?:scan|trace|evaluation|profile)?length|messstrecke",
    "y_size": "height|höhe|hoehe|hauteur|altezza|altura|výška|высота|高さ|ysize|sizey|ylength",
    "conversion": "(?:z|height)conversionfactor",
    "factor": rf"(?:z|height|vertical|data)(?:{_FACTOR})",
}
_UNITS = {
    "height_unit": "(?:z|value|height|data|vertical|(?:exported)?image)(?:axis)?(?:units?|in)?"
    "|units?(?:z|height|data)|einheiten|unités|unitàvalore|unidadesdevalor|jednotkyhodnot"
    "|единицыизмерения|値の単位",
    "x_unit": "(?:xy?|lateral|horizontal)(?:axis)?(?:units?|in)?|units?x",
    "y_unit": "y(?:axis)?(?:units?|in)?|units?y",
    "any_unit": "units?|einheit",
}
_NUMBERS = {
    "columns": "w|nx|xpixels|xpoints|columns|horizontal",
    "rows": "h|ny|ypixels|ypoints|rows|vertical",
    "bare_factor": rf"(?:z|height|vertical|data)(?:{_FACTOR})"
    "|(?:scale|scaling|conversion)factor|multiplier|bit2nm",
    "bare_x_size": "xlength",
    "bare_y_size": "ylength",
}
_ROLES = {
    "valid": "valid|validity|isvalid|gültig",
    "index": "no|nr|n|i|index|point|punkt|number|#",
    "x": "x(?:pos(?:ition)?|axis|coord(?:inate)?)?|pos(?:ition)?x?|lateral|distance|length|weg",
    "y": "y(?:pos(?:ition)?|axis|coord(?:inate)?)?|pos(?:ition)?y",
    "z": "z(?:axis|values?|height)?|h|heights?z?|höhe|raw|profile?|values?|roughness|data",
}
_REMARKS = re.compile("stylus|cut.?off|filter|tip|radius|speed|range|lambda|λ|resolution")


class Head(NamedTuple):
    role: str = ""
    """One of `_ROLES`, or empty if its name is not known."""
    unit: Stated | None = None


class Header:
    def __init__(self, block: Block) -> None:
        numbered = [(k, line) for k, line in enumerate(block.preamble, 1) if line.strip(" \t,;|")]
        self._entries: dict[str, list[Stated]] = {}
        self.unknown_lengths: list[str] = []
        """Where lengths with keys that are not known follow a width or a spacing in x."""
        known: set[int] = set()
        follows_x = False
        for k, line in numbered[-_MOST_LINES:]:
            source = f"line {k}, {line.strip()[:60]!r}"
            found = _entries(line) if len(line) <= _LONGEST_LINE else {}
            for name, value in found.items():
                self._entries.setdefault(name, []).append(Stated(value, source))
            if found and re.search(r"(?i)[\d:=]|unit|einheit", line):
                known.add(k)
            elif (
                follows_x and len(line) <= _LONGEST_LINE and units_in(line) and NUMERAL.search(line)
            ):
                self.unknown_lengths.append(source)
            follows_x = "x_size" in found or "x_spacing" in found
        width = block.numbers.shape[1]
        self.heads = [Head()] * width
        for k, line in numbered[-2:] if width <= 16 else []:
            if (
                k not in known
                and len(line) <= _LONGEST_LINE
                and (heads := _heads(line, k, block.dialect, width))
            ):
                self.heads = [
                    Head(old.role or new.role, new.unit or old.unit)
                    for old, new in zip(self.heads, heads, strict=True)
                ]

    def has(self, *names: str) -> bool:
        return any(name in self._entries for name in names)

    def get(self, *names: str, option: str) -> Stated | None:
        """The first of `names` that it states. `option` is what settles a contradiction."""
        found = next((self._entries[name] for name in names if name in self._entries), [])
        for other in found[1:]:
            agreed(found[0], other, option)
        return found[0] if found else None


def agreed(
    one: Stated | None, other: Stated | None, option: str, tolerance: float = 1e-9
) -> Stated | None:
    if one and other and not math.isclose(one.value, other.value, rel_tol=tolerance):
        raise ValueError(
            f"{one.source} gives {one.value:g}, but {other.source} gives {other.value:g}: "
            f"give {option} to settle it"
        )
    return one or other


def _entries(line: str) -> dict[str, float]:
    """Of a line such as "Width: 80 µm", "dx (mm),0.001", "Z unit = nm" or "h=3 w=4"."""
    text = plain(line).lower()
    found: dict[str, float] = {}
    parts = (
        re.split(r"[,;] ?(?=[^\W\d][^,;:=]*[:=])|(?<=\d) (?=\w+ ?=)", text)
        if len(re.findall("[:=]", text)) > 1
        else [text]
    )
    for part in parts:
        part = re.sub(r"(?:/| per )(?:pixel|px)\b", "", part)
        pair = re.sub(r"(?<=\d|m) ?[x×] ?(?=\d)", " ", part)
        units, numbers = units_in(pair), [number(n) or 0.0 for n in NUMERAL.findall(pair)]
        words = re.sub(r"[\W_]", "", UNIT.sub("", NUMERAL.sub(" ", pair)))
        keys = _NUMBERS if not units else _LENGTHS if numbers else _UNITS
        name = next((name for name in keys if re.fullmatch(keys[name], words)), None)
        if name in ("spacing", "size") and len(numbers) == 2 and pair != part and len(units) <= 2:
            found |= {f"x_{name}": numbers[0] * units[0], f"y_{name}": numbers[1] * units[-1]}
        elif name and len(units) <= 1 and len(numbers) <= 1 and (units or numbers):
            found[name] = math.prod(numbers + units)
    return found


def _heads(line: str, number_of_line: int, dialect: Dialect, width: int) -> list[Head] | None:
    """If the line can be nothing but the heads of the columns, or their units."""
    text = plain(line.replace("\t", "\0")).lower().lstrip("#% ").replace("\0", "\t")
    cells = dialect.cells(text) if dialect.delimiter else []
    if len(cells) < width or (width == 1 and len(cells) > 1):
        # Between spaces, a unit stands apart from its name.
        spaced = rf"[^\s,;(\[]+(?:\s*[(\[][^)\]]*[)\]]|\s+(?:in\s+|/\s*)?{UNIT.pattern})?"
        cells = (
            text.split()
            if all(_is_bare_unit(word) for word in text.split())
            else [match[0] for match in re.finditer(spaced, text)]
        )
        if len(cells) != width:
            return None
    if _REMARKS.search(text) or re.search("[:=]", text):
        return None
    heads = []
    for cell in cells[:width]:
        units = units_in(cell)
        factor = re.search(
            rf"[(\[/] ?[x×*]? ?(10\^-?\d\d?|\d*\.?\d+(?:e[-+]?\d+)?) ?{UNIT.pattern}", cell
        )
        if len(units) > 1 or (not factor and re.search(rf"(?<![^\W_])\d+\W?{UNIT.pattern}", cell)):
            return None
        name = re.sub(r"\bin\b|[\W\d_]", "", UNIT.sub("", re.sub(r"[(\[].*", "", cell)))
        role = next((role for role in _ROLES if re.fullmatch(_ROLES[role], name)), "")
        if units and name and not role and (width == 1 or not re.search(r"[(\[/_]", cell)):
            return None
        size = float(factor[1].replace("10^", "1e")) if factor else 1.0
        source = f"the head {cell.strip()!r} in line {number_of_line}"
        heads.append(Head(role, Stated(size * units[0], source) if units else None))
    return heads


def _is_bare_unit(word: str) -> bool:
    return UNIT.fullmatch(word.strip("()[]")) is not None
