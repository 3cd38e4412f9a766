"""Elastohydrodynamic lubrication on a parallel banded solver."""

from ._banded import AqifFactors, PaqifResult, aqif_factor, aqif_solve, paqif_solve
from ._contacts import LineContact, PointContact
from ._core import __version__
from ._deformation import LineDeformation, PointDeformation
from ._errors import AccuracyWarning, ConvergenceError
from ._lubricant import Lubricant
from ._solution import Solution
from ._solve import solve

__all__ = [
    "AccuracyWarning",
    "AqifFactors",
    "ConvergenceError",
    "LineContact",
    "LineDeformation",
    "Lubricant",
    "PaqifResult",
    "PointContact",
    "PointDeformation",
    "Solution",
    "__version__",
    "aqif_factor",
    "aqif_solve",
    "paqif_solve",
    "solve",
]
