"""What a measured surface is, in words and as a picture."""

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from ..._support.checks import AnyPath
from ..._support.figures import BLUE, finish, new_figure
from ..._support.units import readable
from .height_map import HeightMap

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_PIXELS = 1200


def statistics(surface: HeightMap) -> dict[str, Any]:
    """In SI units, each pair along x and y. The roughness is about the mean height."""
    heights, spacings = (
        surface.heights - surface.heights.mean(),
        (surface.x_spacing, surface.y_spacing),
    )
    points = heights.shape[::-1]
    return {
        "points": points,
        "spacing": spacings,
        "size": [(count - 1) * step for count, step in zip(points, spacings, strict=True)],
        "Ra": float(np.abs(heights).mean()),
        "Rq": float(heights.std()),
        "slope": [
            math.sqrt(np.mean(np.diff(heights, axis=axis) ** 2)) / step
            if heights.shape[axis] > 1
            else 0.0
            for axis, step in zip((1, 0), spacings, strict=True)
        ],
    }


def described(surface: HeightMap) -> str:
    found = statistics(surface)
    axes = [k for k in (0, 1) if found["points"][k] > 1]

    def each(name: str, text: Callable[[float], str]) -> str:
        return ", ".join(f"{text(found[name][k])} in {'xy'[k]}" for k in axes)

    length = partial(readable, unit="m")
    rows = [
        ("size", f"{each('size', length)}, from the first point to the last"),
        ("spacing", each("spacing", length)),
        ("roughness", f"Ra = {length(found['Ra'])}, Rq = {length(found['Rq'])}"),
        ("RMS slope", each("slope", "{:.3g}".format)),
        *surface.origin,
    ]
    counts = " x ".join(str(found["points"][k]) for k in axes)
    title = f"Height {'map' if len(axes) > 1 else 'trace'} of {counts} points"
    return "\n".join([title, *(f"  {name:15} {text}" for name, text in rows)])


def plot_surface(surface: HeightMap, path: AnyPath | None) -> "Figure":
    found, heights = statistics(surface), surface.heights
    lateral, lateral_name = (1e3, "mm") if max(found["size"]) > 2e-3 else (1e6, "µm")
    unit, unit_name = (1e6, "µm") if np.ptp(heights) > 2e-6 else (1e9, "nm")
    is_map = min(heights.shape) > 1
    figure = new_figure(path, (11, 4))
    first, second = figure.subplots(1, 2, width_ratios=[3, 1] if not is_map else [1, 1])
    along = int(heights.shape[1] == 1)
    trace = heights.ravel() if along else heights[len(heights) // 2]
    section = second if is_map else first
    section.plot(
        np.arange(len(trace)) * found["spacing"][along] * lateral,
        trace * unit,
        color=BLUE,
        linewidth=0.8,
    )
    section.set(
        xlabel=f"{'xy'[along]} from the first point ({lateral_name})",
        ylabel=f"height ({unit_name})",
    )
    section.grid(alpha=0.25)
    if is_map:
        section.set_title("Along the middle row", fontsize=10)
        skips = tuple(slice(None, None, -(-size // _MOST_PIXELS)) for size in heights.shape)
        box = (0, found["size"][0] * lateral, 0, found["size"][1] * lateral)
        aspect: Literal["equal", "auto"] = "equal" if 0.25 < box[1] / box[3] < 4 else "auto"
        image = first.imshow(heights[skips] * unit, extent=box, origin="lower", aspect=aspect)
        figure.colorbar(image, ax=first, label=f"height ({unit_name})")
        first.set(xlabel=f"x ({lateral_name})", ylabel=f"y ({lateral_name})")
    else:
        second.hist(trace * unit, 30, orientation="horizontal", color=BLUE)
        second.sharey(first)
        second.set(xlabel="points")
    figure.suptitle(
        f"Ra = {found['Ra'] * unit:.3g} {unit_name}, Rq = {found['Rq'] * unit:.3g} {unit_name}"
    )
    return finish(figure, path)
