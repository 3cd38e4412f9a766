"""The two bodies' profiles, in Hertz scaling."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ._checks import Floats
from ._grid import Grid
from ._hertz import Ellipse, Units, hertz_ellipse
from ._profile import Profile
from ._shapes import Crown, Extent, Shape, Window

Profiles = tuple[Profile | None, Profile | None]
Travel = tuple[float, float]
"""How far each surface has moved, in X."""
_STEEPEST_SLOPE, _HIGHEST_IN_RADII = 1.0, 0.1


def shapes_of(profiles: Profiles) -> Iterator[tuple[int, Shape]]:
    """Each with its body's index."""
    for body, profile in enumerate(profiles):
        yield from ((body, shape) for shape in (() if profile is None else profile._shapes))


def crowns_of(profiles: Profiles) -> list[Crown]:
    return [shape for _, shape in shapes_of(profiles) if isinstance(shape, Crown)]


@dataclass(frozen=True, eq=False)
class Surfaces:
    profiles: Profiles
    units: Units
    """What the profiles' lengths are divided by."""
    false_curvature: float = 0.0
    """The part of the ellipse's `cross_curvature` that only stands in for a roller's crown."""

    @cached_property
    def is_symmetric(self) -> bool:
        return all(shape.is_symmetric for _, shape in shapes_of(self.profiles))

    @cached_property
    def half_length(self) -> float:
        """The Y at which a roller ends."""
        length = min((crown.length for crown in crowns_of(self.profiles)), default=math.inf)
        return max(length / (2 * self.units.width), 1.0)

    def extents(self, domain: tuple[float, ...], travel: Travel = (0, 0)) -> list[Extent]:
        """One for each body, over the surface that lies in `domain` until it has moved so far."""
        length, width, _, film = self.units
        side = max(map(abs, domain[2:]), default=0.0) * width if len(domain) > 2 else 0.0
        found = [Extent(0.0, math.inf, math.inf)] * 2
        for body, shape in shapes_of(self.profiles):
            low, high = domain[0] - max(travel[body], 0), domain[1] - min(travel[body], 0)
            height, along, across = shape.extent(Window(low * length, high * length, side))
            if height > 0:
                found[body] = Extent(
                    found[body].height + height / film,
                    min(found[body].along, along / length),
                    min(found[body].across, across / width if side else math.inf),
                )
        return found

    def on(self, grid: Grid, direction: int) -> Callable[[Travel], Floats]:
        """How much the profiles narrow the gap. With `direction` -1 the grid is a reflection."""
        length, width, _, film = self.units
        rows = grid.rows[:, None]
        y, cell = rows, (grid.x.spacing * length, 0.0)
        if grid.y is not None:
            y, cell = rows * width, (cell[0], grid.y.spacing * width)
        samplers = [(body, shape.on_rows(y, cell)) for body, shape in shapes_of(self.profiles)]

        def narrowing(travel: Travel) -> Floats:
            total = np.zeros(grid.shape)
            for body, heights in samplers:
                total += heights((direction * grid.columns - travel[body]) * length)
            return total / film + self.false_curvature / 2 * rows**2

        return narrowing


def check_suits_a_line(profiles: Profiles) -> None:
    for _, shape in shapes_of(profiles):
        if isinstance(shape, Crown):
            raise ValueError(
                "a roller of finite length is solved over its whole area: make it a point contact "
                'with the whole load, and with ry = math.inf ("flat" in a file)'
            )
        if not shape.suits_a_line:
            raise ValueError(
                f"a line contact's profile must not vary across the motion, but {shape!r} does"
            )


def check_heights(profiles: Profiles, units: Units, radius: float) -> None:
    """Catches micrometres that were passed as metres."""
    side = 0.0 if math.isinf(units.width) else 2 * units.width
    for _, shape in shapes_of(profiles):
        height, along, across = shape.extent(Window(-3 * units.length, 2 * units.length, side))
        highest = math.inf if isinstance(shape, Crown) else _HIGHEST_IN_RADII * radius
        if height > min(_STEEPEST_SLOPE * min(along, across), highest):
            raise ValueError(
                f"{shape!r} is {height:.3g} m high, which is absurd beside its length and the "
                "bodies' radii: is a height in µm or nm? A bare number is in metres"
            )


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
