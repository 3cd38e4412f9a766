"""The stress throughout a body, and its peaks."""

from typing import NamedTuple

import numpy as np

from ..._support import checks
from ..._support.checks import Floats
from . import measures
from .extent import cropped, graded_depths, levels_at, levels_to_search, with_layer
from .interface import CoatingPeaks, coating_peaks
from .loaded import LoadedBody, Loads
from .peaks import Peak, highest, node_peaks, share_of_short_waves
from .response import Material
from .waves import Nodes, Singles, WavesAcross, WavesAlong

_MEASURES = measures.von_mises, measures.orthogonal_shear, measures.greatest_shear
# For each loaded node: the spectra of the loads and of one depth, with their padding.
_WORKING_BYTES = 600


class Survey(NamedTuple):
    x: Floats
    y: Floats | None
    depths: Floats
    tensor: Singles
    """Indexed [component, depth, y, x], with one row for a line."""
    von_mises: Peak
    orthogonal_shear: Peak
    shear: Peak
    coating: CoatingPeaks | None
    grid_error: float

    def von_mises_field(self) -> Singles:
        return np.array([measures.von_mises(level) for level in self.tensor.swapaxes(0, 1)])


def survey(loads: Loads, material: Material, depths: Floats | int) -> Survey:
    """`depths` rise, or are a number of depths to choose."""
    loads, x, y = cropped(loads)
    rows, layer = 1 if y is None else y.size, material.layer
    count = depths if isinstance(depths, int) else len(depths)
    checks.fits_in_memory(
        f"the stress at {count} depths under {rows * x.size} nodes",
        count * (24 * rows * x.size + 1000) + _WORKING_BYTES * loads.pressure.size,
    )
    if isinstance(depths, int):
        depths = with_layer(graded_depths(loads, depths), layer)
    body = _body(loads, material, x, y, float(depths[-1]))

    shown = levels_at(depths, layer)
    by_depth = np.empty((len(shown), 6, rows, x.size), np.float32)
    samples = {
        level: node_peaks(body, level, body.at_nodes(level, tensor))
        for level, tensor in zip(shown, by_depth, strict=True)
    }
    searched = [
        samples.get(level) or node_peaks(body, level, body.at_nodes(level))
        for level in levels_to_search(loads, layer, shown)
    ]
    by_measure = list(zip(*searched, strict=True))
    mises, orthogonal, shear = peaks = [
        highest(body, *one) for one in zip(_MEASURES, by_measure, strict=True)
    ]
    error = max(share_of_short_waves(body, *one) for one in zip(_MEASURES, peaks, strict=True))

    coating = None
    if layer is not None:
        coating = coating_peaks(loads, material, layer)
        below = [peak for peak in by_measure[0] if peak.level.is_substrate]
        deeper = mises if mises.level.is_substrate else highest(body, measures.von_mises, below)
        coating = coating._replace(substrate_von_mises=max(coating.substrate_von_mises, deeper))
        mises = max(mises, coating.substrate_von_mises)
    tensor = by_depth.swapaxes(0, 1)
    return Survey(
        x.places, y and y.places, depths, tensor, mises, orthogonal, shear, coating, error
    )


def _body(
    loads: Loads, material: Material, x: Nodes, y: Nodes | None, deepest: float
) -> LoadedBody:
    longest = max(deepest, 0 if material.layer is None else material.layer.reach)
    across = loads.y and y and WavesAcross.at_nodes(loads.y, y, longest)
    return LoadedBody(loads, material, WavesAlong.at_nodes(loads.x, x, longest), across)
