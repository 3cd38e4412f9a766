"""The height profile of a body's surface."""

import math
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from ..._support import checks
from ..._support.checks import AnyPath, Floats
from ..._support.files import blaming
from ..._support.naming import public
from ..._support.units import readable
from .height_map import HeightMap
from .preparing import Preparation
from .reading.lengths import unit_size
from .reading.measured import MOST_POINTS, Options, Stated
from .shapes import Crown, Dent, Formula, Ridge, Shape, Waviness

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@public
class Profile:
    """A surface's heights, on top of its body's curvature. Profiles add with `+`.

    A height is positive out of the body, into the gap. x points the way the oil is drawn and y
    across, from the centre of the contact at time zero. All lengths are in metres; on a contact
    from Moes parameters they are in Hertz scaling instead, as X, Y and H.

    function: gives the heights at arrays of x, or of x and y.
    """

    _shapes: tuple[Shape, ...]

    def __init__(self, function: Callable[..., Any]) -> None:
        self._shapes = (Formula(function),)

    @staticmethod
    def waviness(
        *, amplitude: float, wavelength: float, angle: float = 0.0, x: float = 0.0
    ) -> "Profile":
        """A cosine with a crest at `x`. At `angle` 0 the crests lie across the motion, and at π/2
        along it."""
        size = checks.real("amplitude", amplitude), checks.positive("wavelength", wavelength)
        return profile_of([Waviness(*size, _angle(angle), checks.real("x", x))])

    @staticmethod
    def dent(
        *, depth: float, diameter: float, shoulder: float = 0.0, x: float = 0.0, y: float = 0.0
    ) -> "Profile":
        """A round dent or dimple, a raised cosine in section. Its rim, `shoulder` high, reaches to
        twice the diameter. On a line contact it is a groove."""
        size = checks.within("depth", depth, 0), checks.positive("diameter", diameter)
        return profile_of([Dent(*size, checks.within("shoulder", shoulder, 0), *_place(x, y))])

    @staticmethod
    def ridge(
        *, height: float, width: float, angle: float = 0.0, x: float = 0.0, y: float = 0.0
    ) -> "Profile":
        """A straight ridge through (x, y), a raised cosine in section, `width` wide at its foot. A
        negative height is a furrow. `angle` is as for `waviness`."""
        size = checks.real("height", height), checks.positive("width", width)
        return profile_of([Ridge(*size, _angle(angle), *_place(x, y))])

    @staticmethod
    def crowned_roller(
        *,
        length: float,
        crown_radius: float = math.inf,
        flat_length: float = 0.0,
        edge_radius: float = math.inf,
        edge_length: float = 0.0,
    ) -> "Profile":
        """A roller of finite `length`, for a `PointContact` whose `ry` is `math.inf`.

        It is straight over `flat_length`, and falls away with `crown_radius` beyond. Over the last
        `edge_length` at each end it also falls with `edge_radius`.
        """
        length = checks.positive("length", length)
        crown = Crown(
            length,
            checks.positive_or_infinite("crown_radius", crown_radius),
            checks.within("flat_length", flat_length, 0, length),
            checks.positive_or_infinite("edge_radius", edge_radius),
            checks.within("edge_length", edge_length, 0, length / 2),
        )
        if math.isinf(crown.edge_radius) != (crown.edge_length == 0):
            raise ValueError("give both edge_radius and edge_length, or neither")
        return profile_of([crown])

    @staticmethod
    def from_array(
        heights: ArrayLike,
        *,
        spacing: float | Sequence[float],
        x: float = 0.0,
        y: float = 0.0,
        periodic: bool = False,
        remove: str = "nothing",
        crop: Sequence[float] | None = None,
        s_filter: float | None = None,
        l_filter: float | None = None,
        turn: bool = False,
    ) -> "Profile":
        """A trace along x, or a matrix indexed [y, x], with its middle at (x, y).

        spacing: between the points; one number, or (along x, along y).
        periodic: whether it repeats. If not, the surface goes on level with its edge.

        These prepare the heights, in this order:
        crop: the part to keep, (x_from, x_to[, y_from, y_to]), measured from the first point.
        remove: the form to subtract: "nothing", "tilt", or "curvature" too.
        s_filter, l_filter: the cut-off wavelengths of Gaussian filters that remove the shorter
            waves, and the longer ones.
        turn: whether to turn it by 90°, so that a trace runs across the motion.

        Points that are NaN or masked are filled in, with an `AccuracyWarning`.
        """
        if np.ma.isMaskedArray(heights):
            heights = np.ma.filled(np.ma.asarray(heights, float), np.nan)
        values = checks.real_array("heights", heights)
        preparation = Preparation(crop, remove, s_filter, l_filter, turn, periodic)
        return _mapped(values, _spacings(spacing), (x, y), preparation, "heights", {})

    @staticmethod
    def load(
        path: AnyPath,
        *,
        height_unit: str | None = None,
        lateral_unit: str | None = None,
        spacing: float | Sequence[float] | None = None,
        remove: str = "tilt",
        x: float = 0.0,
        y: float = 0.0,
        periodic: bool = False,
        crop: Sequence[float] | None = None,
        s_filter: float | None = None,
        l_filter: float | None = None,
        turn: bool = False,
        header_lines: int | None = None,
    ) -> "Profile":
        """Reads a measured trace or height map from text, a workbook or an instrument's own file.

        height_unit, lateral_unit: such as "nm" and "mm", where the file does not name them.
        spacing: in metres, where the file does not give positions.
        header_lines: how many lines stand above the data, where numbers in them leave a doubt.
        The others are as for `from_array`. `print` the result to see what was read.
        """
        from .reading.files import read_heights

        def unit(name: str, text: str | None) -> Stated | None:
            return None if text is None else Stated(unit_size(name, text), f"the option {name}")

        preparation = Preparation(crop, remove, s_filter, l_filter, turn, periodic)
        given = None if spacing is None else _spacings(spacing)
        lines = None if header_lines is None else checks.integer("header_lines", header_lines, 0)
        with blaming(path):
            options = Options(
                unit("height_unit", height_unit), unit("lateral_unit", lateral_unit), given, lines
            )
            layout, z, (along, across) = read_heights(Path(path), options)
            origin = {
                "read as": layout.form,
                "height unit": f"{readable(z.value, 'm')}, from {z.source}",
                "spacing from": " and ".join(dict.fromkeys([along.source, across.source])),
            }
            return _mapped(
                layout.heights, (along.value, across.value), (x, y), preparation, str(path), origin
            )

    def plot(self, path: AnyPath | None = None) -> "Figure":
        """Draws heights that were measured or given as an array. `path` is as for a solution."""
        from .showing import plot_surface

        if len(self._shapes) > 1 or not isinstance(self._shapes[0], HeightMap):
            raise ValueError(
                "only one array or file of heights can be drawn: call any other profile at the "
                "points to draw"
            )
        return plot_surface(self._shapes[0], path)

    def __add__(self, other: "Profile") -> "Profile":
        if not isinstance(other, Profile):
            return NotImplemented
        return profile_of([*self._shapes, *shapes_of(other)])

    def __call__(self, x: ArrayLike, y: ArrayLike = 0.0) -> Floats:
        """The heights at every pair of an x and a y, indexed [y, x]."""
        columns, rows = checks.real_array("x", x), checks.real_array("y", y)
        heights = np.zeros((rows.size, columns.size))
        for shape in self._shapes:
            heights += shape.on_rows(rows.reshape(-1, 1), (0, 0))(columns.ravel())
        return heights.reshape(rows.shape + columns.shape)

    def __str__(self) -> str:
        from .showing import described

        if not any(isinstance(shape, HeightMap) for shape in self._shapes):
            return repr(self)
        return "\n".join(
            described(s) if isinstance(s, HeightMap) else repr(s) for s in self._shapes
        )

    def __repr__(self) -> str:
        return f"Profile({' + '.join(map(repr, self._shapes))})"


def shapes_of(profile: Profile) -> tuple[Shape, ...]:
    return profile._shapes  # noqa: SLF001


def profile_of(shapes: Iterable[Shape]) -> Profile:
    profile = Profile.__new__(Profile)
    checks.set_fields(profile, _shapes=tuple(shapes))
    return profile


def checked_profile(name: str, value: object) -> Profile | None:
    if value is None or isinstance(value, Profile):
        return value
    raise TypeError(f"{name} must be an ehlcore.Profile or None, not {value!r}")


def _angle(value: object) -> float:
    angle = checks.real("angle", value)
    if abs(angle) > math.pi * (1 + 1e-9):
        raise ValueError(f"angle must be from -π to π radians, not {angle:g}: is it in degrees?")
    return angle


def _place(x: object, y: object) -> tuple[float, float]:
    return checks.real("x", x), checks.real("y", y)


def _spacings(spacing: object) -> tuple[float, float]:
    is_pair = isinstance(spacing, (tuple, list)) or getattr(spacing, "ndim", 0) > 0
    pair = checks.items("spacing", spacing, 2, "one number or two") if is_pair else (spacing,) * 2
    return checks.positive("spacing", pair[0]), checks.positive("spacing", pair[1])


def _mapped(
    heights: Floats,
    spacings: tuple[float, float],
    middle: tuple[float, float],
    preparation: Preparation,
    source: str,
    origin: dict[str, str],
) -> Profile:
    if heights.ndim not in (1, 2) or not 2 <= heights.size <= MOST_POINTS:
        raise ValueError(
            f"heights must be a trace or a matrix with from 2 points to {MOST_POINTS:,}, "
            f"not of shape {heights.shape}"
        )
    if np.isinf(heights).any():
        raise ValueError("heights must be finite, or NaN where they are missing")
    place = _place(*middle)
    values, spacings, told = preparation.applied_to(np.atleast_2d(heights), spacings, source)
    rows = tuple((origin | told).items())
    return profile_of([HeightMap(values, *spacings, *place, preparation.periodic, origin=rows)])
