"""The package's own exception and warning."""

from typing import Any


class ConvergenceError(RuntimeError):
    """An iteration did not converge. The message says what to try.

    `last_iterate` is the result that would have been returned, with `converged` false.
    """

    def __init__(self, message: str, last_iterate: Any = None) -> None:
        super().__init__(message)
        self.last_iterate = last_iterate


class AccuracyWarning(UserWarning):
    """The answer solves the problem as posed, but may be far from the one that was wanted."""


ConvergenceError.__module__ = AccuracyWarning.__module__ = "ehlcore"
