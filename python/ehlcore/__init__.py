"""Elastohydrodynamic lubrication on a parallel banded solver."""

from importlib import import_module
from typing import TYPE_CHECKING

from ._banded import AqifFactors, PaqifResult, aqif_factor, aqif_solve, paqif_solve
from ._core import __version__
from ._errors import AccuracyWarning, ConvergenceError, MixedLubricationError

# These are loaded on first use, so that a program that only solves banded systems starts quickly.
_MODULES = {
    "Body": "_bodies",
    "Case": "_case",
    "ConvectionDiffusionSolution": "_convection_diffusion",
    "LineContact": "_contacts",
    "LineDeformation": "_deformation",
    "Lubricant": "_lubricant",
    "PointContact": "_contacts",
    "PointDeformation": "_deformation",
    "Relaxation": "_relaxation",
    "Profile": "_profile",
    "Rheology": "_rheology",
    "Solution": "_solution",
    "simulate": "_simulate",
    "animate": "_animation",
    "solve": "_solve",
    "solve_convection_diffusion": "_convection_diffusion",
}

if TYPE_CHECKING:
    from ._animation import animate
    from ._bodies import Body
    from ._case import Case
    from ._contacts import LineContact, PointContact
    from ._convection_diffusion import ConvectionDiffusionSolution, solve_convection_diffusion
    from ._deformation import LineDeformation, PointDeformation
    from ._lubricant import Lubricant
    from ._profile import Profile
    from ._relaxation import Relaxation
    from ._rheology import Rheology
    from ._simulate import simulate
    from ._solution import Solution
    from ._solve import solve
else:

    def __getattr__(name: str) -> object:
        if name not in _MODULES:
            raise AttributeError(f"module 'ehlcore' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f".{_MODULES[name]}", __name__), name)
        return value

    def __dir__() -> list[str]:
        return __all__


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
    "MixedLubricationError",
    "PaqifResult",
    "PointContact",
    "PointDeformation",
    "Profile",
    "Relaxation",
    "Rheology",
    "Solution",
    "__version__",
    "animate",
    "aqif_factor",
    "aqif_solve",
    "paqif_solve",
    "simulate",
    "solve",
    "solve_convection_diffusion",
]
