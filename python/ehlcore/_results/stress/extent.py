"""Where the stress is worth finding: the loaded nodes, and the depths."""

import math

import numpy as np

from ..._support.checks import Floats
from .loaded import Loads
from .response import Layer, Level
from .waves import Nodes

# Over the typical pressure: a load that is left out, and one under which no stress is shown.
_NEGLIGIBLE, _SLIGHT = 1e-4, 0.03
# In half-widths of the load.
_MARGIN, _DEEPEST = 0.5, 2.5
_STEPS_IN_A_LAYER = 6


def half_width(loads: Loads) -> float:
    """The smaller semi-axis of the Hertz pressure that is as widely spread."""

    def deviation(nodes: Nodes, load: Floats) -> float:
        centre = np.average(nodes.places, weights=load)
        return max(math.sqrt(np.average((nodes.places - centre) ** 2, weights=load)), nodes.step)

    along = deviation(loads.x, loads.pressure.sum(axis=0))
    if loads.y is None:
        return 2 * along
    return math.sqrt(5) * min(along, deviation(loads.y, loads.pressure.sum(axis=1)))


def cropped(loads: Loads) -> tuple[Loads, Nodes, Nodes | None]:
    """The loads that matter, and the nodes along x and y under which the stress is shown."""
    size = np.maximum(loads.pressure, np.abs(loads.traction))
    typical = float((loads.pressure**2).sum() / loads.pressure.sum())
    margin = _MARGIN * half_width(loads)

    def spans(nodes: Nodes, greatest: Floats) -> tuple[slice, Nodes]:
        kept, shown = (np.flatnonzero(greatest > low * typical) for low in (_NEGLIGIBLE, _SLIGHT))
        more = math.ceil(margin / nodes.step)
        start, stop = max(int(shown[0]) - more, 0), min(int(shown[-1]) + 1 + more, nodes.size)
        span = slice(min(int(kept[0]), start), max(int(kept[-1]) + 1, stop))
        return span, nodes.part(slice(start, stop))

    columns, x = spans(loads.x, size.max(axis=0))
    rows, y = (slice(0, 1), None) if loads.y is None else spans(loads.y, size.max(axis=1))
    fields = loads.pressure[rows, columns], loads.traction[rows, columns]
    return Loads(loads.x.part(columns), loads.y and loads.y.part(rows), *fields), x, y


def graded_depths(loads: Loads, count: int) -> Floats:
    """From the surface down. They crowd towards it, where the shortest waves of the load act."""
    deepest = _DEEPEST * half_width(loads)
    cell = min(loads.x.step, math.inf if loads.y is None else loads.y.step)
    # With this rate, 32 depths start with a step of about half a cell.
    rate = 2.0
    for _ in range(8):
        rate = max(math.asinh(rate * deepest / (16 * cell)), 2)
    return deepest * np.sinh(np.linspace(0, rate, count)) / math.sinh(rate)


def levels_at(depths: Floats, layer: Layer | None) -> list[Level]:
    """The interface's depth is in the layer, and in the substrate if it is repeated."""
    if layer is None:
        return [Level(depth) for depth in depths.tolist()]
    # A change of units may have rounded it.
    depths = np.where(np.isclose(depths, layer.thickness, 1e-12, 0), layer.thickness, depths)
    return [
        Level(depth, depth > layer.thickness or depth == layer.thickness == before)
        for before, depth in zip([None, *depths.tolist()], depths.tolist(), strict=False)
    ]


def with_layer(depths: Floats, layer: Layer | None) -> Floats:
    """With both sides of the interface, and enough depths above it."""
    if layer is None:
        return depths
    inside = _gaps(depths, np.linspace(0, layer.thickness, _STEPS_IN_A_LAYER + 1))
    others = {*depths.tolist(), *inside.tolist()} - {layer.thickness}
    return np.sort([*others, layer.thickness, layer.thickness])


def levels_to_search(loads: Loads, layer: Layer | None, shown: list[Level]) -> list[Level]:
    """Those that are shown, and as many more as it takes to miss no peak."""
    depths = np.unique([0, *(level.depth for level in shown)])
    depths = np.union1d(depths, _gaps(depths, graded_depths(loads, 24)))
    return sorted({*shown, *levels_at(with_layer(depths, layer), layer)})


def _gaps(depths: Floats, wanted: Floats) -> Floats:
    """Those of `wanted` that have none of `depths` within about half of their own spacing."""
    distances = np.abs(wanted[:, None] - depths).min(axis=1)
    missing: Floats = wanted[distances > 0.6 * np.gradient(wanted)]
    return missing
