"""Finds the even grid that printed positions stand for."""

import numpy as np

from ...._support.checks import Floats
from .measured import MOST_POINTS, Options, Spacings, without_markers

# In steps. Positions that stray less than this are even; a stage's encoder jitters so.
_JITTER = 0.25
_FEWEST_SIGNS_OF_ROUNDING = 3


def even_step(places: Floats, trusts_repeats: bool = False) -> float | None:
    """With its sign, if the places are even but for jitter or the rounding of their print."""
    if len(places) < 2 or not np.isfinite(places).all() or places[0] == places[-1]:
        return None
    index, step = np.arange(len(places)), float(places[-1] - places[0]) / (len(places) - 1)
    strays, steps = places - places[0] - step * index, np.diff(places) / step
    if np.ptp(strays) < 1e-6 * abs(step):
        return step
    if steps.min() < 0:
        return None
    rounding = _last_digit(places) / 2
    # One or two gaps or repeats may as well be rows that were lost or doubled.
    is_usual = np.abs(steps - np.median(steps)) < 1e-6
    leaps = np.count_nonzero(~is_usual)
    may_be_rounded = (
        trusts_repeats
        or leaps >= _FEWEST_SIGNS_OF_ROUNDING
        or not np.isin(np.round(steps / (np.median(steps) or 1), 6), (0, 1, 2)).all()
    )
    if may_be_rounded and (np.abs(strays) <= rounding + rounding.max() + 1e-9 * abs(step)).all():
        tilt, misfit = _best_line(strays, rounding)
        if misfit < 1e-6 * abs(step):
            return step + tilt
    return step if np.abs(strays).max() < _JITTER * abs(step) else None


def _last_digit(places: Floats) -> Floats:
    """Its value in each, whether they have a fixed number of decimals or of digits."""

    def coarsest(units: Floats) -> Floats:
        for digits in range(13):
            counts = places / units * 10**digits
            if np.abs(counts - np.round(counts)).max() < 1e-3 / 10 ** max(3 - digits, 0) / 100:
                return units / 10.0**digits
        return 0 * units

    leading = 10 ** np.floor(np.log10(np.maximum(np.abs(places), 1e-12 * np.abs(places).max())))
    return np.maximum(coarsest(np.full_like(places, leading.max())), coarsest(leading))


def _best_line(strays: Floats, allowed: Floats) -> tuple[float, float]:
    """Its slope, and by how much it fails to pass within `allowed` of every point."""
    index = np.arange(len(strays))

    def misfit(tilt: float) -> float:
        left = strays - tilt * index
        return float((left - allowed).max() - (left + allowed).min())

    high = 2 * float(allowed.max()) / (len(strays) - 1)
    low = -high
    for _ in range(32):
        middle, nudge = (low + high) / 2, (high - low) * 1e-3
        low, high = (
            (low, middle + nudge)
            if misfit(middle - nudge) < misfit(middle + nudge)
            else (middle - nudge, high)
        )
    return (low + high) / 2, misfit((low + high) / 2)


def evened(x: Floats, z: Floats, options: Options) -> tuple[Floats, float, bool]:
    """A trace's heights by rising position, their spacing, and whether they had to be resampled."""
    if (lost := np.isnan(x) & ~np.isnan(z)).any():
        raise ValueError(f"the height {z[lost][0]:g} has no position")
    x, z = x[~np.isnan(x)], without_markers(z[~np.isnan(x)])
    if len(x) > 1 and x[0] > x[-1]:
        x, z = x[::-1], z[::-1]
    steps = np.diff(x)
    if (steps < 0).any():
        order = np.argsort(x, kind="stable")
        x, z, steps = x[order], z[order], np.diff(x[order])
        if not steps.all():
            raise ValueError(
                "a trace needs positions in its first column that rise or fall, or are all "
                "different"
            )
    if (step := even_step(x, options.spacings is not None)) is not None:
        return z, step, False
    if len(x) < 2 or not steps.all():
        advice = (
            (
                f"; {x[1:][steps == 0][0]:g} is there twice. If its row was doubled, remove it; "
                "if the "
                "positions were rounded, give spacing"
            )
            if len(x) > 1
            else ""
        )
        raise ValueError(
            f"a trace needs two or more positions in its first column, all different{advice}"
        )
    step = float(np.median(steps))
    count = (x[-1] - x[0]) / step + 1
    if not count <= min(MOST_POINTS, 4 * len(x)):
        raise ValueError("the positions are far too uneven: is the first column the position?")
    # With rows left out, the others still lie on the grid, however they were rounded.
    counts = np.round(steps / steps[steps < 1.5 * step].mean())
    places = np.concatenate([[0], np.cumsum(counts)])
    step = float(x[-1] - x[0]) / places[-1]
    if counts.all() and np.abs(x - x[0] - step * places).max() < _JITTER * step:
        heights = np.full(int(places[-1]) + 1, np.nan)
        heights[places.astype(int)] = z
        return heights, step, False
    even, step = np.linspace(x[0], x[-1], round(count)), float(np.median(steps))
    after = np.searchsorted(x, even).clip(1, len(x) - 1)
    distance = np.minimum(even - x[after - 1], x[after] - even)
    return (
        np.where(distance < 0.75 * step, np.interp(even, x, z), np.nan),
        float(even[1] - even[0]),
        True,
    )


def gridded(x: Floats, y: Floats, z: Floats) -> tuple[Floats, Spacings] | None:
    """The matrix of heights and its spacing, if the points lie on a regular grid."""
    if (placeless := np.isnan(x) | np.isnan(y)).any():
        if not np.isnan(z[placeless]).all():
            return None
        x, y, z = x[~placeless], y[~placeless], z[~placeless]
    if len(z) < 4:
        return None
    for fast, slow in ((x, y), (y, x)):
        # Most files list one row after another, which shows even repeated positions.
        width = (
            int(
                np.argmax(
                    fast[1:] * np.sign(fast[-1] - fast[0]) < fast[:-1] * np.sign(fast[-1] - fast[0])
                )
            )
            + 1
        )
        if width > 1 and len(z) % width == 0:
            along, across = fast.reshape(-1, width), slow.reshape(-1, width)
            if (along == along[0]).all() and (across == across[:, :1]).all():
                heights, axes = z.reshape(-1, width), (along[0], across[:, 0])
                return with_axes(heights, *axes) if fast is x else with_axes(heights.T, *axes[::-1])
    xs, ys = np.unique(x), np.unique(y)
    if not len(z) <= len(xs) * len(ys) <= 2 * len(z) or None in (even_step(xs), even_step(ys)):
        return None
    places = np.searchsorted(ys, y) * len(xs) + np.searchsorted(xs, x)
    if np.bincount(places).max() > 1:
        raise ValueError("two of its rows have the same x and y")
    heights = np.full((len(ys), len(xs)), np.nan)
    heights.flat[places] = z
    return with_axes(heights, xs, ys)


def with_axes(heights: Floats, x: Floats, y: Floats) -> tuple[Floats, Spacings] | None:
    """By rising x and y, if both are even."""
    dx, dy = even_step(x), even_step(y)
    if dx is None or dy is None:
        return None
    return heights[:: 1 if dy > 0 else -1, :: 1 if dx > 0 else -1], (abs(dx), abs(dy))
