"""Case files."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any

from . import _checks
from ._case_contact import build_contact
from ._case_keys import BODIES, KEYS, read_value, unknown_key
from ._checks import AnyPath
from ._contacts import Contact
from ._files import blaming, read_text
from ._solution import Solution
from ._solve import solve

VERSION = 1


@dataclass(frozen=True, eq=False)
class Case:
    """A contact and its solver settings, as `Case.load` reads them from a TOML file."""

    _values: Mapping[str, object]
    _sweep: Mapping[str, object] = field(default_factory=dict)

    @staticmethod
    def load(path: AnyPath) -> "Case":
        with blaming(path):
            document = _parsed(read_text(Path(path)))
            version = _checks.integer("version", document.get("version", VERSION), 1)
            if version > VERSION:
                raise ValueError(
                    f"it has version {version}, but this release reads up to {VERSION}: "
                    "upgrade ehlcore"
                )
            sweep = document.pop("sweep", {})
            if not isinstance(sweep, dict):
                raise ValueError(f"sweep must be a table, not {sweep!r}")
            return Case({}, sweep)._changed(dict(_flattened(document)))

    @cached_property
    def contact(self) -> Contact:
        return build_contact(self._values)

    def solve(self, **options: Any) -> Solution:
        """`options` are those of `ehlcore.solve`, and override the file's."""
        settings: dict[str, Any] = {
            key.removeprefix("solver."): None
            if key == "solver.limiter" and value == "none"
            else value
            for key, value in self._values.items()
            if key.startswith("solver.")
        }
        return solve(self.contact, **settings | options)

    def _changed(self, changes: Mapping[str, object]) -> "Case":
        values = dict(self._values)
        if "mean_speed" in changes:
            # The films depend on the two speeds only through their mean.
            for body in BODIES:
                values.pop(f"{body}.speed", None)
        for key, value in changes.items():
            if key not in KEYS:
                raise unknown_key(key, [*KEYS, "sweep"])
            values[key] = read_value(key, value)
        return replace(self, _values=values)


def _parsed(text: str) -> dict[str, Any]:
    import tomllib

    try:
        return tomllib.loads(text)
    except RecursionError:
        raise ValueError("it is nested too deeply") from None
    except tomllib.TOMLDecodeError as error:
        raise ValueError(
            f"it is not valid TOML: {error}. A value with a unit needs plain quotes, as in load = "
            '"15 N", and a bare number needs a decimal point, not a comma.'
        ) from None


def _flattened(table: Mapping[str, object], prefix: str = "") -> Iterator[tuple[str, object]]:
    for key, value in table.items():
        if isinstance(value, dict) and prefix + key not in KEYS:
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value
