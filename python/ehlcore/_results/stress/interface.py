"""The peaks at a coating's interface and below it, which may lie far from the load."""

import math
from typing import NamedTuple, TypeVar

import numpy as np

from . import measures
from .loaded import LoadedBody, Loads
from .peaks import Peak, highest, node_peak
from .response import Layer, Level, Material
from .waves import Nodes, Waves, WavesAcross, WavesAlong

_Waves = TypeVar("_Waves", bound=Waves)

# In thicknesses of the layer.
_WIDEST_MARGIN = 100
# In the lengths over which it spreads a load.
_BELOW = 0.1, 0.25, 0.5, 1
# Cells in its thickness: enough to smooth the load, and as many as are of any use.
_SMOOTHING_CELLS, _AMPLE_CELLS = 6, 64


class CoatingPeaks(NamedTuple):
    interface_shear: Peak
    interface_tension: Peak
    substrate_von_mises: Peak


def coating_peaks(loads: Loads, material: Material, layer: Layer) -> CoatingPeaks:
    body = _wide_body(loads, material, layer)
    above, below = Level(layer.thickness, is_substrate=False), Level(layer.thickness)
    deeper = [Level(layer.thickness + share * layer.spread) for share in _BELOW]
    tensors = {side: body.at_nodes(side) for side in (above, below)}

    def peak(measure: measures.Measure, *levels: Level) -> Peak:
        samples = [
            node_peak(body, one, measure(tensors[one] if one in tensors else body.at_nodes(one)))
            for one in levels
        ]
        return highest(body, measure, samples)

    tension = peak(measures.greatest_principal, above, below)
    return CoatingPeaks(
        peak(measures.plane_shear, below),
        tension._replace(value=max(tension.value, 0.0)),
        peak(measures.von_mises, below, *deeper),
    )


def _wide_body(loads: Loads, material: Material, layer: Layer) -> LoadedBody:
    loads = _merged(loads, int(layer.thickness / (_AMPLE_CELLS * loads.x.step)))
    # A traction stretches the layer far behind the load.
    along, across = (
        min(margin, _WIDEST_MARGIN * layer.thickness)
        for margin in (20 * layer.reach, 2 * layer.spread)
    )

    def waves(kind: type[_Waves], nodes: Nodes, margin: float) -> tuple[_Waves, int]:
        """And how many unloaded nodes they need beyond each end."""
        if (
            layer.thickness > _SMOOTHING_CELLS * nodes.step
            and 4 * margin > nodes.last - nodes.first
        ):
            return kind.far_below(nodes, layer.thickness, margin, layer.reach), 0
        more = math.ceil(margin / nodes.step)
        wider = nodes.part(slice(-more, nodes.size + more))
        return kind.at_nodes(wider, wider, layer.reach), more

    x, columns = waves(WavesAlong, loads.x, along)
    y, rows = (None, 0) if loads.y is None else waves(WavesAcross, loads.y, across)
    fields = (np.pad(one, ((rows,), (columns,))) for one in (loads.pressure, loads.traction))
    return LoadedBody(Loads(x.sources, None if y is None else y.sources, *fields), material, x, y)


def _merged(loads: Loads, count: int) -> Loads:
    """With one node along x for every `count`."""
    if (count := min(count, loads.x.size // _AMPLE_CELLS)) < 2:
        return loads
    starts, x = np.arange(0, loads.x.size, count), loads.x
    fields = (np.add.reduceat(one, starts, 1) / count for one in (loads.pressure, loads.traction))
    wider = Nodes(x.first + x.step * (count - 1) / 2, x.step * count, len(starts))
    return Loads(wider, loads.y, *fields)
