"""The banded solvers that users call."""
