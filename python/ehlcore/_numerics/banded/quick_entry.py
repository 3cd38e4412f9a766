"""Spares the plainest calls of `aqif_solve` a Python frame, which is a third of a small solve."""

from collections.abc import Callable
from functools import update_wrapper
from typing import TypeVar, cast

from ... import _core
from .arguments import warn_ill_conditioned

_Solve = TypeVar("_Solve", bound=Callable[..., object])


def _warn() -> None:
    """Stands in for the frame that was left out, so that the warning names the caller's line."""
    warn_ill_conditioned()


def with_quick_entry(solve: _Solve) -> _Solve:
    """The result is documented, inspected and pickled as `solve` is, and passes other calls on."""
    return cast("_Solve", update_wrapper(_core.with_quick_entry(solve, _warn), solve))
