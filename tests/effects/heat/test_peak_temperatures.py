"""The peak temperature of a point contact, which often stands on the pressure spike."""

import numpy as np
import pytest

import ehlcore
import rough
from ehlcore._contact.contacts import operation_of
from ehlcore._effects.heat.findings import broad_peak
from ehlcore._physics.state import Watched
from ehlcore._solvers.refinement import Refinement


@pytest.mark.parametrize("seed", range(5))
def test_the_broad_peak_need_not_lie_in_the_needles_row(seed):
    rng, edges = np.random.default_rng(seed), np.linspace(-1, 1, 201)
    rise = rng.random((1, 6, 200)) + np.arange(6)[:, None]
    rise[0, rng.integers(3), rng.integers(200)] = 20
    means = np.lib.stride_tricks.sliding_window_view(rise, 10, axis=2).mean(axis=3)
    assert broad_peak(rise, edges) == pytest.approx(means.max())


@pytest.mark.parametrize("order", [1, 1.5, 2])
def test_the_estimate_covers_a_sharp_peak_that_settles_slowly(order):
    watched = {h: [Watched(1 - h**order, 1, is_sharp=True)] for h in (0.06, 0.025, 0.015)}
    assert Refinement(watched=watched).watched_error() == pytest.approx(0.015**order, rel=0.01)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("seed", "rise"),
    [
        pytest.param(24, 24.3, id="a spike that needs a large grid"),
        pytest.param(74, 18.3, id="a spike that throws the temperature off"),
        pytest.param(99, 106.6, id="a spike that heat has rounded"),
    ],
)
def test_a_hard_ball_needs_no_settings(seed, rise):
    """The rises are extrapolated from grids that are about twice as fine."""
    s = ehlcore.solve(rough.random_contact("point", seed), thermal=True, mixed=True)
    inlet = operation_of(s.contact).lubricant.temperature
    assert s.max_temperature - inlet == pytest.approx(rise, rel=0.02)
