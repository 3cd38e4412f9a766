"""The two bodies' profiles, in Hertz scaling."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from .._numerics.grid import Grid
from .._physics.hertz import Units
from .._physics.operation import Operation
from .._physics.state import Travel
from .._physics.surface.height_map import HeightMap
from .._physics.surface.pair import Profiles, crowns_of, shapes_on
from .._physics.surface.profile import checked_profile
from .._physics.surface.shapes import Crown, Extent, Window
from .._support import checks
from .._support.checks import Floats
from .seams import Gap, Rows, Setting

_STEEPEST_SLOPE, _HIGHEST_IN_RADII = 1.0, 0.1


@dataclass(frozen=True, eq=False)
class Surfaces(Gap):
    profiles: Profiles
    units: Units
    """What the profiles' lengths are divided by."""
    false_curvature: float = 0.0
    """The part of the ellipse's `cross_curvature` that only stands in for a roller's crown."""

    noun = "a profile"
    is_smooth = False

    @classmethod
    def checked(cls, given: Mapping[str, object]) -> dict[str, Any]:
        form = "(first, second), each a Profile or None"
        pair = checks.items("profiles", given.get("profiles", (None, None)), 2, form)
        profiles = tuple(checked_profile("each of profiles", profile) for profile in pair)
        return {"profiles": profiles} if any(profiles) else {}

    @classmethod
    def wanted(cls, setting: Setting) -> Self | None:
        if (profiles := setting.arguments.get("profiles")) is None:
            return None
        _, ellipse, units, operation, ry = setting
        if operation is None and crowns_of(profiles):
            raise ValueError("a roller of finite length needs a contact in SI units")
        if ellipse is None:
            _check_suits_a_line(profiles)
        if operation is None:
            return cls(profiles, units)
        _check_heights(profiles, units, operation.radius)
        if ellipse is None or ry is None or not crowns_of(profiles):
            return cls(profiles, units)
        own_curvature = ellipse.aspect**2 * operation.radius / ry
        return cls(profiles, units, ellipse.cross_curvature - own_curvature)

    def rows(self, operation: Operation) -> Rows:
        return ((f"profile {body + 1}", repr(shape)) for body, shape in shapes_on(self.profiles))

    def check_can_move(self) -> None:
        for _, shape in shapes_on(self.profiles):
            if isinstance(shape, HeightMap) and shape.is_snapshot:
                raise ValueError(
                    "a saved solution keeps a profile's function only at its own nodes: make the "
                    "contact again, with the function"
                )

    @cached_property
    def is_symmetric(self) -> bool:
        return all(shape.is_symmetric for _, shape in shapes_on(self.profiles))

    @cached_property
    def half_length(self) -> float:
        length = min((crown.length for crown in crowns_of(self.profiles)), default=math.inf)
        return max(length / (2 * self.units.width), 1.0)

    def extents(self, domain: tuple[float, ...], travel: Travel = (0, 0)) -> list[Extent]:
        length, width, _, film = self.units
        side = max(map(abs, domain[2:]), default=0.0) * width if len(domain) > 2 else 0.0
        found = [Extent(0.0, math.inf, math.inf)] * 2
        for body, shape in shapes_on(self.profiles):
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
        length, width, _, film = self.units
        # In the far field the gap dwarfs any profile, and a function may mean nothing there.
        seen = grid.shown_nodes
        rows, columns = grid.rows[seen[0], None], grid.columns[seen[1]]
        y, cell = rows, (grid.x.spacing * length, 0.0)
        if grid.y is not None:
            y, cell = rows * width, (cell[0], grid.y.spacing * width)
        samplers = [(body, shape.on_rows(y, cell)) for body, shape in shapes_on(self.profiles)]

        def narrowing(travel: Travel) -> Floats:
            everywhere = np.zeros(grid.shape)
            total = everywhere[seen]
            for body, heights in samplers if total.size else ():
                total += heights((direction * columns - travel[body]) * length)
            everywhere[seen] = total / film + self.false_curvature / 2 * rows**2
            return everywhere

        return narrowing


def _check_suits_a_line(profiles: Profiles) -> None:
    for _, shape in shapes_on(profiles):
        if isinstance(shape, Crown):
            raise ValueError(
                "a roller of finite length is solved over its whole area: make it a point contact "
                'with the whole load, and with ry = math.inf ("flat" in a file)'
            )
        if not shape.suits_a_line:
            raise ValueError(
                f"a line contact's profile must not vary across the motion, but {shape!r} does"
            )


def _check_heights(profiles: Profiles, units: Units, radius: float) -> None:
    """Catches micrometres that were passed as metres."""
    side = 0.0 if math.isinf(units.width) else 2 * units.width
    for _, shape in shapes_on(profiles):
        height, along, across = shape.extent(Window(-3 * units.length, 2 * units.length, side))
        highest = math.inf if isinstance(shape, Crown) else _HIGHEST_IN_RADII * radius
        if height > min(_STEEPEST_SLOPE * min(along, across), highest):
            raise ValueError(
                f"{shape!r} is {height:.3g} m high, which is absurd beside its length and the "
                "bodies' radii: is a height in µm or nm? A bare number is in metres"
            )
