"""Hands out a case's values to the parts that they describe."""

from collections.abc import Mapping
from typing import Any


class Unread:
    """Hands out each value once, so that whatever would be ignored is left over."""

    def __init__(self, values: Mapping[str, object]) -> None:
        self.values: dict[str, Any] = dict(values)

    def optional(self, *keys: str, table: str = "") -> dict[str, Any]:
        prefix = table and f"{table}."
        return {key: self.values.pop(prefix + key) for key in keys if prefix + key in self.values}

    def needed(self, *keys: str, table: str = "", otherwise: str = "") -> dict[str, Any]:
        found = self.optional(*keys, table=table)
        missing = [f"{table}.{key}".lstrip(".") for key in keys if key not in found]
        if missing:
            raise ValueError(f"missing {', '.join(missing)}{otherwise and f' (or {otherwise})'}")
        return found

    def has(self, *beginnings: str) -> bool:
        return any(key.startswith(beginnings) for key in self.values)
