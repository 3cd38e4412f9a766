"""A contact's load, speeds and radius as functions of time."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._physics.state import Moment
from .._support import checks
from .._support.checks import Floats
from .contacts import Contact, operation_of, scaled_of

Course: TypeAlias = float | Callable[[float], float] | tuple[ArrayLike, ArrayLike]
"""A constant, a function of time, or (times, values)."""

MOST_STEPS = 10_000_000
_WIDEST_RATIO = 1e4
_GAUSS_POINTS = 0.5 - math.sqrt(1 / 12), 0.5 + math.sqrt(1 / 12)


class Schedule:
    """Times are the user's: seconds, or for a contact from Moes parameters, its own unit a/u."""

    def __init__(
        self, contact: Contact, span: tuple[float, float], **courses: Course | None
    ) -> None:
        operation = operation_of(contact)
        load, speed, radius = (
            (1, 1, 1)
            if operation is None
            else (operation.load, operation.mean_speed, operation.radius)
        )
        self._own = {"load": load, "mean_speed": speed, "sliding_speed": speed, "radius": radius}
        self._courses = {
            name: _function_of_time(name, course, span)
            for name, course in courses.items()
            if course is not None
        }
        self._slide_roll = scaled_of(contact).slide_roll
        self.time_unit = 1.0 if operation is None else operation.units.length / abs(speed)

    def at(self, time: float) -> Moment:
        """Without any travel."""
        speed, sliding = self._speeds(time)
        return Moment(self._ratio("load", time), speed, sliding, self._ratio("radius", time))

    def after(self, before: Moment, since: float, time: float) -> Moment:
        """With the surfaces moved on from where they were."""
        speeds = [self._speeds(since + share * (time - since)) for share in _GAUSS_POINTS]
        rolled, slid = (
            sum(pair) / 2 * (time - since) / self.time_unit for pair in zip(*speeds, strict=True)
        )
        first, second = before.travel
        return self.at(time)._replace(
            travel=(first + rolled + slid / 2, second + rolled - slid / 2)
        )

    def survey(self, times: Sequence[float]) -> list[Moment]:
        moments = [self.at(times[0])]
        for since, time in pairwise(times):
            moments.append(self.after(moments[-1], since, time))
        return moments

    def _speeds(self, time: float) -> tuple[float, float]:
        speed = self._ratio("mean_speed", time)
        if "sliding_speed" in self._courses:
            return speed, self._ratio("sliding_speed", time)
        return speed, self._slide_roll * speed

    def _ratio(self, name: str, time: float) -> float:
        if name not in self._courses:
            return 1.0
        is_speed, what = name.endswith("speed"), f"{name} at time {time:g}"
        value = (checks.real if is_speed else checks.positive)(what, self._courses[name](time))
        ratio = value / self._own[name]
        if abs(ratio) > _WIDEST_RATIO or not (is_speed or ratio > 1 / _WIDEST_RATIO):
            raise ValueError(
                f"{what} is {value:g}, but the contact's own is {self._own[name]:g}, and they may "
                f"differ by a factor of {_WIDEST_RATIO:g} at most: are they in the same unit?"
            )
        return ratio


def _function_of_time(
    name: str, course: Course, span: tuple[float, float]
) -> Callable[[float], object]:
    if callable(course):
        return course
    if not isinstance(course, (tuple, list)) and np.ndim(course) == 0:
        constant = checks.real(name, course)
        return lambda _: constant
    if not isinstance(course, (tuple, list, np.ndarray)) or len(course) != 2:
        raise TypeError(f"{name} must be a number, a function of time, or (times, values)")
    times, values = (
        increasing_times(f"the times of {name}", course[0]),
        checks.real_array(name, course[1]),
    )
    if values.shape != times.shape or not np.isfinite(values).all():
        raise ValueError(f"{name} must have one finite value for each of its {len(times)} times")
    slack = 1e-9 * (span[1] - span[0])
    if times[0] > span[0] + slack or times[-1] < span[1] - slack:
        raise ValueError(
            f"the table of {name} runs from time {times[0]:g} to {times[-1]:g}, but is needed "
            f"from {span[0]:g} to {span[1]:g}"
        )
    from scipy.interpolate import PchipInterpolator

    # Smooth, so that the steps keep their order, and never beyond the values on either side.
    curve: Callable[[float], object] = PchipInterpolator(times, values)
    return curve


def increasing_times(name: str, value: object) -> Floats:
    times = checks.real_array(name, value)
    if times.ndim != 1 or not 2 <= len(times) <= MOST_STEPS + 1:
        raise ValueError(
            f"{name} must be a list of from 2 to {MOST_STEPS + 1:,} numbers, "
            f"not of shape {times.shape}"
        )
    if not (np.isfinite(times).all() and (np.diff(times) > 0).all()):
        raise ValueError(f"{name} must be finite, and each later than the one before")
    return times
