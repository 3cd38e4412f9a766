"""The package's own exceptions and warning."""

from collections.abc import Iterator
from typing import Any

from .naming import public

Doubts = Iterator[tuple[str, str]]
"""The messages of `AccuracyWarning`s, each after its topic."""


@public
class ConvergenceError(RuntimeError):
    """An iteration did not converge. The message says what to try.

    `last_iterate` is the result that would have been returned, with `converged` false.
    """

    def __init__(self, message: str, last_iterate: Any = None) -> None:
        super().__init__(message)
        self.last_iterate = last_iterate


@public
class MixedLubricationError(ConvergenceError):
    """The film would vanish, so that the surfaces touch, which a full-film model cannot describe.

    `last_iterate` is the last solution on the way there, and its `minimum_at` is the place.
    """


@public
class AccuracyWarning(UserWarning):
    """The answer solves the problem as posed, but may be far from the one that was wanted."""


def memory_message(error: MemoryError) -> str:
    """Python's own has no text."""
    return "there is not enough memory for this" + (f": {error}" if str(error) else "")
