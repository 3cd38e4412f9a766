"""The dry contact, in Hertz scaling."""

import numpy as np

from ._checks import Floats


def dry_pressure(radius: Floats) -> Floats:
    return np.sqrt(np.maximum(1 - radius**2, 0))


def dry_gap(radius: Floats, is_line: bool) -> Floats:
    outside = np.maximum(radius, 1)
    root = np.sqrt(outside**2 - 1)
    gap: Floats = (
        (outside * root - np.arccosh(outside)) / 2
        if is_line
        else ((outside**2 - 2) * np.arccos(1 / outside) + root) / np.pi
    )
    return gap
