"""The shapes that a height profile is a sum of. Heights point out of the body, into the gap."""

import inspect
import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..._support import checks
from ..._support.checks import Floats

Sampler = Callable[[Floats], Floats]
"""Takes the columns' x, and gives heights that broadcast to [y, x]."""


class Extent(NamedTuple):
    """How high a shape is, and over what lengths it varies; infinite where it does not."""

    height: float
    along: float
    across: float


class Window(NamedTuple):
    """The part of a surface that passes through the domain."""

    x_min: float
    x_max: float
    y_max: float


class Shape(ABC):
    @abstractmethod
    def on_rows(self, y: Floats, cell: tuple[float, float]) -> Sampler:
        """`y` is a column vector, and `cell` the grid's spacing along and across."""

    @abstractmethod
    def extent(self, window: Window) -> Extent: ...

    @property
    @abstractmethod
    def is_symmetric(self) -> bool:
        """About y = 0."""

    @property
    def suits_a_line(self) -> bool:
        return math.isinf(self.extent(Window(-1, 1, 1)).across)


def _direction(angle: float) -> tuple[float, float]:
    cos, sin = (0.0 if abs(part) < 1e-9 else part for part in (math.cos(angle), math.sin(angle)))
    return cos, sin


def _oblique_extent(height: float, length: float, angle: float) -> Extent:
    along, across = (length / abs(part) if part else math.inf for part in _direction(angle))
    return Extent(abs(height), along, across)


def _bump(distance: Floats, width: float) -> Floats:
    """One period of a raised cosine, from 0 up to 1 and down again."""
    return np.where(np.abs(distance) < width / 2, np.cos(np.pi / width * distance) ** 2, 0.0)


@dataclass(frozen=True)
class Waviness(Shape):
    amplitude: float
    wavelength: float
    angle: float
    x: float

    def on_rows(self, y: Floats, cell: tuple[float, float]) -> Sampler:
        along, across = (2 * np.pi / self.wavelength * part for part in _direction(self.angle))
        shift = across * y if across else 0.0
        return lambda x: self.amplitude * np.cos(along * (x - self.x) + shift)

    def extent(self, window: Window) -> Extent:
        return _oblique_extent(self.amplitude, self.wavelength, self.angle)

    @property
    def is_symmetric(self) -> bool:
        return 0 in _direction(self.angle)


@dataclass(frozen=True)
class Ridge(Shape):
    height: float
    width: float
    angle: float
    x: float
    y: float

    def on_rows(self, y: Floats, cell: tuple[float, float]) -> Sampler:
        along, across = _direction(self.angle)
        shift = across * (y - self.y) if across else 0.0
        return lambda x: self.height * _bump(along * (x - self.x) + shift, self.width)

    def extent(self, window: Window) -> Extent:
        return _oblique_extent(self.height, self.width, self.angle)

    @property
    def is_symmetric(self) -> bool:
        along, across = _direction(self.angle)
        return across == 0 or along == self.y == 0


@dataclass(frozen=True)
class Dent(Shape):
    depth: float
    diameter: float
    shoulder: float
    x: float
    y: float

    def on_rows(self, y: Floats, cell: tuple[float, float]) -> Sampler:
        def heights(x: Floats) -> Floats:
            near = np.abs(x - self.x) < self.diameter
            radius = np.hypot(x[near] - self.x, y - self.y)
            rim = _bump(radius - 0.75 * self.diameter, 0.5 * self.diameter)
            values = np.zeros((len(y), len(x)))
            values[:, near] = self.shoulder * rim - self.depth * _bump(radius, self.diameter)
            return values

        return heights

    def extent(self, window: Window) -> Extent:
        length = self.diameter / (2 if self.shoulder else 1)
        return Extent(self.depth + self.shoulder, length, length)

    @property
    def is_symmetric(self) -> bool:
        return self.y == 0

    @property
    def suits_a_line(self) -> bool:
        return self.y == 0


@dataclass(frozen=True)
class Crown(Shape):
    length: float
    crown_radius: float
    flat_length: float
    edge_radius: float
    edge_length: float

    def drop(self, y: Floats) -> Floats:
        crowned = np.maximum(np.abs(y) - self.flat_length / 2, 0)
        rounded = np.maximum(np.abs(y) - (self.length / 2 - self.edge_length), 0)
        drop: Floats = crowned**2 / (2 * self.crown_radius) + rounded**2 / (2 * self.edge_radius)
        return drop

    def on_rows(self, y: Floats, cell: tuple[float, float]) -> Sampler:
        heights = -self.drop(y)
        return lambda _: heights

    def extent(self, window: Window) -> Extent:
        shortest = self.edge_length or (self.length - self.flat_length) / 2 or self.length
        return Extent(float(self.drop(np.array(self.length / 2))), math.inf, shortest)

    @property
    def is_symmetric(self) -> bool:
        return True


@dataclass(frozen=True)
class Formula(Shape):
    function: Callable[..., Any]
    takes_y: bool = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if not callable(self.function):
            raise TypeError(f"function must take x, or x and y, not be {self.function!r}")
        checks.set_fields(self, takes_y=_needs_two_arguments(self.function))

    def on_rows(self, y: Floats, cell: tuple[float, float]) -> Sampler:
        def heights(x: Floats) -> Floats:
            places = (
                [np.array(axis) for axis in np.broadcast_arrays(x, y)]
                if self.takes_y
                else [x.copy()]
            )
            try:
                found = self.function(*places)
            except (TypeError, ValueError):
                # It may be written for one point at a time, with `math` or an `if`.
                found = np.vectorize(self.function, otypes=[float])(*places)
            values = checks.real_array("the profile's heights", found)
            if values.shape not in ((), places[0].shape) or not np.isfinite(values).all():
                raise ValueError(
                    "the profile's function must give one finite height for each point, from "
                    f"x = {x.min():g} to {x.max():g}"
                )
            return values

        return heights

    def extent(self, window: Window) -> Extent:
        def probed(columns: int, rows: int, axis: int) -> tuple[float, float]:
            x = np.linspace(window.x_min, window.x_max, columns)
            y = np.linspace(-window.y_max, window.y_max, rows)
            heights = np.broadcast_to(self.on_rows(y[:, None], (0, 0))(x), (rows, columns))
            return float(np.ptp(heights)), mean_wavelength(
                heights, axis, float(np.diff((y, x)[axis][:2])[0])
            )

        height, along = probed(4097, 9 if self.takes_y else 1, 1)
        other_height, across = probed(17, 1025, 0) if self.takes_y else (0, math.inf)
        return Extent(max(height, other_height), along, across)

    @property
    def is_symmetric(self) -> bool:
        return not self.takes_y

    @property
    def suits_a_line(self) -> bool:
        return not self.takes_y


def _needs_two_arguments(function: Callable[..., Any]) -> bool:
    if isinstance(function, np.ufunc):
        return function.nin == 2
    try:
        signature = inspect.signature(function)
        signature.bind(0.0)
    except TypeError:
        return True
    except ValueError:  # a built-in function has no signature
        return False
    return list(signature.parameters)[1:2] in (["y"], ["Y"])


def mean_wavelength(heights: Floats, axis: int, spacing: float) -> float:
    """That of the sine with the same root mean square height and slope along `axis`."""
    if heights.shape[axis] < 2 or not (rise := np.mean(np.diff(heights, axis=axis) ** 2)):
        return math.inf
    return 2 * math.pi * spacing * math.sqrt(np.mean(np.var(heights, axis=axis)) / rise)
