"""Lets what is public go by its public name, wherever it is defined."""

from collections.abc import Callable
from typing import TypeVar

_Named = TypeVar("_Named", bound=Callable[..., object])


def public(named: _Named) -> _Named:
    """Messages and pickles then say `ehlcore.Name`, which stays when modules move."""
    methods = (getattr(member, "__func__", None) for member in vars(named).values())
    for part in (named, *filter(None, methods)):
        part.__module__ = "ehlcore"
    return named
