"""The profiles of a contact's two bodies, taken together."""

import math
from collections.abc import Iterator

import numpy as np

from ..hertz import Ellipse, hertz_ellipse
from .profile import Profile, shapes_of
from .shapes import Crown, Shape

Profiles = tuple[Profile | None, Profile | None]


def shapes_on(profiles: Profiles) -> Iterator[tuple[int, Shape]]:
    """Each with its body's index."""
    for body, profile in enumerate(profiles):
        yield from ((body, shape) for shape in (() if profile is None else shapes_of(profile)))


def crowns_of(profiles: Profiles) -> list[Crown]:
    return [shape for _, shape in shapes_on(profiles) if isinstance(shape, Crown)]


def roller_ellipse(crowns: list[Crown], rx: float, ry: float, ball_radius: float) -> Ellipse:
    """The ellipse that sets a roller's scaling: the one whose gap at its ends is the roller's, but
    no longer than the roller. `ball_radius` is the contact radius of a ball of radius `rx`."""
    from scipy.optimize import brentq

    half_length = min(crown.length for crown in crowns) / 2

    def excess(log_ratio: float) -> float:
        ellipse = hertz_ellipse(math.exp(log_ratio))
        b = ball_radius * ellipse.size * ellipse.aspect
        drop = b**2 / (2 * ry) + sum(float(crown.drop(np.array(b))) for crown in crowns)
        return max(b / half_length, 2 * drop * rx * ellipse.ry_over_rx / b**2) - 1

    if not excess(math.log(0.1)) < 0 < excess(math.log(1e8)):
        raise ValueError(
            f"a roller {2 * half_length:g} m long does not suit its crown, or a contact that is "
            f"about {2 * ball_radius:.2g} m wide: check the units of its lengths"
        )
    return hertz_ellipse(math.exp(brentq(excess, math.log(0.1), math.log(1e8), xtol=1e-12)))
