"""The dry contact, in Hertz scaling."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._support.checks import Floats


class Units(NamedTuple):
    """What 1 stands for in X, Y, P and H, in metres and pascals."""

    length: float
    width: float
    pressure: float
    film: float


@dataclass(frozen=True)
class Ellipse:
    """Hertz's contact for one ratio of the radii. Its semi-axes are a along x and b along y."""

    ry_over_rx: float = 1.0
    aspect: float = 1.0
    """b/a."""
    softness: float = 1.0
    """π p_h Rx/(E'a): the factor on a circle's deformation integral."""

    @property
    def size(self) -> float:
        """a over the contact radius of a ball of radius Rx under the same load."""
        return 1 / math.cbrt(self.softness * self.aspect)

    @property
    def pressure(self) -> float:
        """p_h over that ball's."""
        return self.softness * self.size

    @property
    def cross_curvature(self) -> float:
        """The undeformed gap is (X² + cross_curvature Y²)/2, with Y = y/b."""
        return self.aspect**2 / self.ry_over_rx


@lru_cache
def hertz_ellipse(ry_over_rx: float) -> Ellipse:
    if ry_over_rx == 1:
        return Ellipse()
    from scipy.special import elliprd

    # The ratio of the radii is nearly the aspect to the power 3/2, so each pass gains a digit.
    aspect = 1.0
    for _ in range(40):
        along, across = elliprd(0, aspect**2, 1), elliprd(0, 1, aspect**2)
        aspect *= float(ry_over_rx * across / along) ** 0.62
    return Ellipse(ry_over_rx, aspect, 3 * math.pi / (4 * aspect * float(along)))


def dry_pressure(radius: Floats) -> Floats:
    return np.sqrt(np.maximum(1 - radius**2, 0))


def dry_gap(X: Floats, Y: Floats, ellipse: Ellipse | None) -> Floats:
    """Around the dry contact; `ellipse` is None for a line."""
    if ellipse is not None and ellipse.aspect != 1:
        return _gap_around_ellipse(X**2, (ellipse.aspect * Y) ** 2, ellipse)
    outside = np.maximum(np.hypot(X, Y), 1)
    root = np.sqrt(outside**2 - 1)
    gap: Floats = (
        (outside * root - np.arccosh(outside)) / 2
        if ellipse is None
        else ((outside**2 - 2) * np.arccos(1 / outside) + root) / np.pi
    )
    return gap


def _gap_around_ellipse(xx: Floats, yy: Floats, ellipse: Ellipse) -> Floats:
    from scipy.special import elliprd, elliprf

    bb = ellipse.aspect**2
    # The confocal ellipse through each point has the squared semi-axes 1 + w and b² + w.
    half_sum = (xx + yy - 1 - bb) / 2
    w = np.maximum(half_sum + np.sqrt(np.maximum(half_sum**2 + xx * bb + yy - bb, 0)), 0)

    def potential(w: Floats | float) -> Floats:
        value: Floats = (
            3 * elliprf(1 + w, bb + w, w)
            - xx * elliprd(w, bb + w, 1 + w)
            - yy * elliprd(w, 1 + w, bb + w)
        )
        return value

    return 2 * ellipse.softness * ellipse.aspect / (3 * math.pi) * (potential(w) - potential(0.0))
