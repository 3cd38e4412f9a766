"""The keys of a case file, with a table's name in front, and how their values are read."""

import difflib
import math
import re
from collections.abc import Collection

from . import _quantities as q
from ._quantities import Kind

_RADII = ("radius", "diameter", "rx", "ry")
_BODY = dict.fromkeys((*_RADII, "roughness"), q.LENGTH) | {
    "modulus": q.PRESSURE,
    "poisson": q.NUMBER,
    "speed": q.SPEED,
}
BODIES = ("body1", "body2")

QUANTITIES: dict[str, Kind] = {
    "load": q.FORCE,
    "load_per_length": q.FORCE_PER_LENGTH,
    **dict.fromkeys(("length", "radius", "rx", "ry", "roughness"), q.LENGTH),
    "reduced_modulus": q.PRESSURE,
    "mean_speed": q.SPEED,
    **dict.fromkeys(("M", "L", "ry_over_rx"), q.NUMBER),
    **{f"{body}.{key}": kind for body in BODIES for key, kind in _BODY.items()},
    "lubricant.viscosity": q.VISCOSITY,
    "lubricant.alpha": q.PER_PRESSURE,
    "lubricant.z": q.NUMBER,
    "lubricant.viscosity_40": q.KINEMATIC_VISCOSITY,
    "lubricant.viscosity_100": q.KINEMATIC_VISCOSITY,
    "lubricant.density": q.DENSITY,
    "lubricant.temperature": q.TEMPERATURE,
    "lubricant.thermal_expansion": q.PER_TEMPERATURE,
    "solver.tolerance": q.NUMBER,
    "solver.kappa": q.NUMBER,
}
KEYS = (
    *QUANTITIES,
    "version",
    "title",
    "contact",
    "lubricant.compressible",
    *(f"solver.{key}" for key in ("cells", "domain", "method", "limiter")),
)


def read_value(key: str, value: object, unit: str = "", decimal_marks: str = ".") -> object:
    """A quantity in SI units; anything else is left for its own check."""
    if key == "contact" and isinstance(value, str):
        return q.plain(value).lower()
    if key not in QUANTITIES:
        return value
    is_flat = value == math.inf or (
        isinstance(value, str) and value.strip().lower() in ("flat", "inf")
    )
    if is_flat and key.partition(".")[2] in _RADII:
        return math.inf
    return q.in_si(key, value, QUANTITIES[key], unit, decimal_marks)


def find_quantity(name: str) -> str | None:
    """The key that a column's header or a range names, in any case, with or without its table."""
    plain = re.sub(r"[\s_-]+", "_", name.strip()).casefold()
    spellings = {plain, plain.replace("_", ".", 1), f"lubricant.{plain}"}
    return next((key for key in QUANTITIES if key.casefold() in spellings), None)


def nearest(name: str, keys: Collection[str], cutoff: float = 0.5) -> str | None:
    def likeness(key: str) -> tuple[float, float]:
        """The last part counts most, so a key in the wrong table is found too."""
        pairs = (name.rpartition(".")[2], key.rpartition(".")[2]), (name, key)
        own, whole = (
            difflib.SequenceMatcher(None, a.casefold(), b.casefold()).ratio() for a, b in pairs
        )
        return max(own, whole - 0.2) if "." in name else max(own, whole), whole

    best = max(keys, key=likeness)
    return best if likeness(best)[0] >= cutoff else None


def unknown_key(name: str, keys: Collection[str]) -> ValueError:
    last = name.rpartition(".")[2]
    if last in keys:
        return ValueError(f"unknown key {name!r}; {last!r} belongs above the first [table]")
    guess = nearest(name, keys)
    if guess is None:
        table = name.rpartition(".")[0]
        siblings = [key for key in keys if key.rpartition(".")[0] == table] or keys
        return ValueError(f"unknown key {name!r}; the keys are {', '.join(siblings)}")
    return ValueError(f"unknown key {name!r}; did you mean {guess!r}?")
