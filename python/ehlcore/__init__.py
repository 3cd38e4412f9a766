"""Elastohydrodynamic lubrication on a parallel banded solver."""

from ._banded import AqifFactors, PaqifResult, aqif_factor, aqif_solve, paqif_solve
from ._bodies import Body
from ._case import Case
from ._contacts import LineContact, PointContact
from ._convection_diffusion import ConvectionDiffusionSolution, solve_convection_diffusion
from ._core import __version__
from ._deformation import LineDeformation, PointDeformation
from ._errors import AccuracyWarning, ConvergenceError
from ._lubricant import Lubricant
from ._relaxation import Relaxation
from ._solution import Solution
from ._solve import solve

__all__ = [
    "AccuracyWarning",
    "AqifFactors",
    "Body",
    "Case",
    "ConvectionDiffusionSolution",
    "ConvergenceError",
    "LineContact",
    "LineDeformation",
    "Lubricant",
    "PaqifResult",
    "PointContact",
    "PointDeformation",
    "Relaxation",
    "Solution",
    "__version__",
    "aqif_factor",
    "aqif_solve",
    "paqif_solve",
    "solve",
    "solve_convection_diffusion",
]
