"""Crops, fills, levels, filters and turns measured heights, as a metrologist would."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._support import checks
from ..._support.checks import Floats
from ..._support.errors import AccuracyWarning
from ..._support.units import readable
from .reading.measured import Spacings

FORMS = ("nothing", "tilt", "curvature")


@dataclass(frozen=True)
class Preparation:
    crop: Sequence[float] | None
    remove: str
    s_filter: float | None
    l_filter: float | None
    turn: bool
    periodic: bool

    def __post_init__(self) -> None:
        checks.choice("remove", self.remove, FORMS)
        for name in ("turn", "periodic"):
            checks.set_fields(self, **{name: checks.flag(name, getattr(self, name))})
        for name in ("s_filter", "l_filter"):
            if getattr(self, name) is not None:
                checks.set_fields(self, **{name: checks.positive(name, getattr(self, name))})
        if self.s_filter and self.l_filter and self.s_filter >= self.l_filter:
            raise ValueError(
                "s_filter removes the short waves and l_filter the long ones, so it must be below "
                f"l_filter = {self.l_filter:g}, not {self.s_filter:g}"
            )

    def applied_to(
        self, heights: Floats, spacings: Spacings, source: str
    ) -> tuple[Floats, Spacings, dict[str, str]]:
        """With what was done, for people. `source` names the heights in a warning."""
        steps = []
        if self.crop is not None:
            heights = _cropped(heights, spacings, self.crop)
            steps.append("cropped")
        missing = np.count_nonzero(np.isnan(heights))
        told = {
            "missing": f"{missing:,} points, filled in from their neighbours" if missing else "none"
        }
        heights = _without_form(_filled(heights, source), self.remove)
        steps += [f"{self.remove} removed"] * (self.remove != "nothing")
        if self.s_filter is not None:
            heights = _smoothed(heights, spacings, "s_filter", self.s_filter, self.periodic)
            steps.append(f"S-filter at {readable(self.s_filter, 'm')}")
        if self.l_filter is not None:
            heights = heights - _smoothed(
                heights, spacings, "l_filter", self.l_filter, self.periodic
            )
            steps.append(f"L-filter at {readable(self.l_filter, 'm')}")
        if self.turn:
            heights, spacings = heights.T[:, ::-1], spacings[::-1]
            steps.append("turned by 90°")
        return (
            np.array(heights, order="C"),
            spacings,
            told | {"prepared": ", ".join(steps) or "not at all"},
        )


def _cropped(heights: Floats, spacings: Spacings, crop: Any) -> Floats:
    count = 4 if len(heights) > 1 and np.shape(crop) == (4,) else 2
    form = "(x_from, x_to)" + " or (x_from, x_to, y_from, y_to)" * (len(heights) > 1)
    edges = [checks.real("crop", edge) for edge in checks.items("crop", crop, count, form)]
    kept = [slice(None)] * 2
    for axis, low, high, spacing in zip((1, 0), edges[0::2], edges[1::2], spacings, strict=False):
        points = heights.shape[axis]
        if not -1e-6 <= low / spacing < high / spacing <= points + 1e-6:
            raise ValueError(
                f"crop must rise and lie within the heights, from 0 to {(points - 1) * spacing:g} "
                "m "
                f"in {'yx'[axis]}, not from {low:g} to {high:g}"
            )
        kept[axis] = slice(math.ceil(low / spacing - 1e-6), math.floor(high / spacing + 1e-6) + 1)
    cropped = heights[tuple(kept)]
    if cropped.size < 2:
        raise ValueError("crop must keep at least two points")
    return cropped


def _smoothed(
    heights: Floats, spacings: Spacings, name: str, cutoff: float, periodic: bool
) -> Floats:
    """The Gaussian filter of ISO 16610-21 and -61. It passes 2^-(cutoff/λ)² of a wave."""
    from scipy import fft

    sides = [
        count * step for count, step in zip(heights.shape[::-1], spacings, strict=True) if count > 1
    ]
    if name == "s_filter" and cutoff > max(sides):
        raise ValueError(
            f"s_filter is {cutoff:g} m, which is longer than the surface: a bare number is in "
            "metres"
        )
    if name == "l_filter" and cutoff < 2 * min(spacings):
        raise ValueError(
            f"l_filter is {cutoff:g} m, less than two spacings, so it would leave nothing"
        )
    # At an edge the heights are mirrored, which would bend a slope.
    plane = 0.0 if periodic else heights - _without_form(heights, "tilt")
    across, along = (
        2.0
        ** -(
            np.minimum(
                cutoff
                * np.abs(fft.fftfreq(n, step) if periodic else np.arange(n) / (2 * n * step)),
                30,
            )
            ** 2
        )
        for n, step in zip(heights.shape, spacings[::-1], strict=True)
    )
    forward, back = (fft.fftn, fft.ifftn) if periodic else (fft.dctn, fft.idctn)
    smooth: Floats = back(forward(heights - plane) * across[:, None] * along).real + plane
    return smooth


def _filled(heights: Floats, source: str) -> Floats:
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
        stacklevel=5,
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


def _without_form(heights: Floats, form: str) -> Floats:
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
