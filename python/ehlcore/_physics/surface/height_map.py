"""Heights that were measured, or computed, at evenly spaced points."""

import math
import warnings
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from ..._support.checks import Floats
from ..._support.errors import AccuracyWarning
from .shapes import Extent, Sampler, Shape, Window, mean_wavelength

MOST_POINTS = 2**25
FORMS = ("nothing", "tilt", "curvature")


@dataclass(frozen=True, eq=False)
class HeightMap(Shape):
    heights: Floats
    """[y, x]; a single row is the same at every y."""
    x_spacing: float
    y_spacing: float
    x: float
    """Where its middle is."""
    y: float
    periodic: bool
    is_snapshot: bool = False
    """Whether it is all that a saved solution kept of a function."""

    def on_rows(self, y: Floats, cell: tuple[float, float]) -> Sampler:
        rows = self.heights
        if len(rows) > 1:
            rows = self._through(rows, 0, self.y_spacing, cell[1])(y[:, 0] - self.y)
        along = self._through(rows, 1, self.x_spacing, cell[0])
        return lambda x: along(x - self.x)

    def _through(self, values: Floats, axis: int, spacing: float, cell: float) -> Sampler:
        """A spline along one axis, by the distance from the middle."""
        from scipy.interpolate import make_interp_spline
        from scipy.ndimage import correlate1d

        count = values.shape[axis]
        if (width := min(cell / spacing, count)) > 1 + 1e-9:
            # A node takes its cell's mean, or finer detail would pass for long waves.
            reach = math.ceil(width / 2)
            weights = np.clip(width / 2 + 0.5 - np.abs(np.arange(-reach, reach + 1)), 0, 1)
            mode: Literal["wrap", "nearest"] = "wrap" if self.periodic else "nearest"
            values = correlate1d(values, weights / weights.sum(), axis, mode=mode)
        margin = 16 if self.periodic else 0
        places = np.arange(-margin, count + margin)
        spline = make_interp_spline(
            places, values.take(places, axis, mode="wrap"), min(3, len(places) - 1), axis=axis
        )

        def at(distance: Floats) -> Floats:
            place = distance / spacing + (count - 1) / 2
            found: Floats = spline(place % count if self.periodic else np.clip(place, 0, count - 1))
            return found

        return at

    @cached_property
    def _extent(self) -> Extent:
        along = mean_wavelength(self.heights, 1, self.x_spacing)
        across = mean_wavelength(self.heights, 0, self.y_spacing)
        return Extent(float(np.ptp(self.heights)), along, across)

    def extent(self, window: Window) -> Extent:
        return self._extent

    @cached_property
    def is_symmetric(self) -> bool:
        mismatch = np.abs(self.heights - self.heights[::-1]).max()
        return len(self.heights) == 1 or (self.y == 0 and mismatch <= 1e-12 * self._extent.height)

    def __repr__(self) -> str:
        return f"HeightMap({' x '.join(map(str, self.heights.shape[::-1]))} points)"


def filled(heights: Floats, source: str) -> Floats:
    """With each NaN replaced from the points around it, and a warning if there was one."""
    missing = np.isnan(heights)
    count = int(missing.sum())
    if count == 0:
        return heights
    if 2 * count > heights.size:
        raise ValueError(f"{count:,} of the {heights.size:,} heights are missing: too many to fill")
    warnings.warn(
        f"{source}: {count:,} of {heights.size:,} heights are missing, and were filled in from "
        "their neighbours",
        AccuracyWarning,
        stacklevel=4,
    )
    (along, x_gap), (across, y_gap) = _bridged(heights), (a.T for a in _bridged(heights.T))
    # The shorter bridge counts for more. A point with neither takes the mean.
    weights = 1 / x_gap**2 + 1 / y_gap**2 + 1e-30
    mean = (along / x_gap**2 + across / y_gap**2 + 1e-30 * np.nanmean(heights)) / weights
    return np.where(missing, mean, heights)


def _bridged(heights: Floats) -> tuple[Floats, Floats]:
    """Each row with straight lines over its gaps, and the length of each point's gap."""
    values, gaps = np.zeros_like(heights), np.full_like(heights, np.inf)
    places = np.arange(heights.shape[1])
    if len(places) == 1:
        return values, gaps
    for j in np.flatnonzero(np.isnan(heights).any(axis=1)):
        known = places[~np.isnan(heights[j])]
        if known.size:
            values[j] = np.interp(places, known, heights[j, known])
            ends = np.concatenate([[-len(places)], known, [2 * len(places)]])
            gaps[j] = np.diff(ends)[np.searchsorted(known, places)]
    return values, gaps


def without_form(heights: Floats, form: str) -> Floats:
    """Less the best plane, or the best quadratic surface."""
    degree = FORMS.index(form)
    if degree == 0:
        return heights
    # With orthonormal polynomials along each axis, the fit is a projection.
    across, along = (
        np.linalg.qr(np.vander(np.linspace(-1, 1, count), min(degree + 1, count), True))[0]
        for count in heights.shape
    )
    parts = across.T @ heights @ along
    parts[np.add.outer(*map(np.arange, parts.shape)) > degree] = 0
    levelled: Floats = heights - across @ parts @ along.T
    return levelled
