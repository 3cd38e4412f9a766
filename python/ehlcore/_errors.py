"""The package's own exceptions and warning."""

from typing import Any


class ConvergenceError(RuntimeError):
    """An iteration did not converge. The message says what to try.

    `last_iterate` is the result that would have been returned, with `converged` false.
    """

    def __init__(self, message: str, last_iterate: Any = None) -> None:
        super().__init__(message)
        self.last_iterate = last_iterate


class MixedLubricationError(ConvergenceError):
    """The film would vanish, so that the surfaces touch, which a full-film model cannot describe.

    `last_iterate` is the last solution on the way there, and its `minimum_at` is the place.
    """


class AccuracyWarning(UserWarning):
    """The answer solves the problem as posed, but may be far from the one that was wanted."""


ConvergenceError.__module__ = MixedLubricationError.__module__ = AccuracyWarning.__module__ = (
    "ehlcore"
)
