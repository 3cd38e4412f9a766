"""Against Hamrock and Dowson's computed ellipses, and a dimple that Mourier and others measured."""

import numpy as np
import pytest

import published


def test_hamrock_and_dowsons_ellipses():
    """Theirs are from coarse grids, and scatter by some percent about their own curve fits."""
    minimum, central = published.hamrock_dowson_differences().T
    assert len(minimum) == 34
    assert np.sqrt(np.mean(minimum**2)) < 0.05
    assert np.sqrt(np.mean(central**2)) < 0.07


@pytest.mark.filterwarnings("ignore::ehlcore.AccuracyWarning")
def test_mouriers_dimple_in_pure_rolling():
    x, places, measured, ours = published.mourier_films(cells=(192, 96))
    is_clear = np.abs(x - places[:, None]) > 30
    assert np.sqrt(np.mean((ours - measured)[is_clear] ** 2)) < 10
    # Its walls rise 170 nm within the 10 µm between two readings, so their place dominates here.
    assert np.sqrt(np.mean((ours - measured) ** 2)) < 40
    for k in (1, 2, 3):
        near = np.abs(x - places[k]) < 30
        assert ours[k, near].max() == pytest.approx(measured[k, near].max(), abs=35)
