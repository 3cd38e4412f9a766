"""The height profile of a body's surface."""

import math
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._support import checks
from ..._support.checks import AnyPath, Floats
from ..._support.files import blaming
from ..._support.naming import public
from .height_map import FORMS, MOST_POINTS, HeightMap, filled, without_form
from .shapes import Crown, Dent, Formula, Ridge, Shape, Waviness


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
    ) -> "Profile":
        """A trace along x, or a matrix indexed [y, x], with its middle at (x, y).

        spacing: between the points; one number, or (along x, along y).
        periodic: whether it repeats. If not, the surface goes on level with its edge.

        Points that are NaN or masked are filled in, with an `AccuracyWarning`.
        """
        if np.ma.isMaskedArray(heights):
            heights = np.ma.filled(np.ma.asarray(heights, float), np.nan)
        values = checks.real_array("heights", heights)
        return _mapped(values, _spacings(spacing), (x, y), periodic, "nothing", "heights")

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
    ) -> "Profile":
        """Reads a measured trace or height matrix from a text file.

        height_unit, lateral_unit: such as "nm" and "mm", where the file does not name them.
        spacing: in metres, where the file does not give positions.
        remove: the form to subtract: "nothing", "tilt", or "curvature" too.
        x, y, periodic: as for `from_array`.
        """
        from .height_files import read_heights

        checks.choice("remove", remove, FORMS)
        given = None if spacing is None else _spacings(spacing)
        with blaming(path):
            heights, found = read_heights(Path(path), height_unit, lateral_unit, given)
            return _mapped(heights, found, (x, y), periodic, remove, str(path))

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
    periodic: bool,
    form: str,
    source: str,
) -> Profile:
    if heights.ndim not in (1, 2) or heights.shape[-1] < 2 or not 0 < heights.size <= MOST_POINTS:
        raise ValueError(
            f"heights must be a trace or a matrix with from 2 points along x to {MOST_POINTS:,} in "
            f"all, not of shape {heights.shape}"
        )
    if np.isinf(heights).any():
        raise ValueError("heights must be finite, or NaN where they are missing")
    place, repeats = _place(*middle), checks.flag("periodic", periodic)
    values = without_form(filled(np.array(heights, ndmin=2), source), form)
    return profile_of([HeightMap(values, *spacings, *place, repeats)])
