import math

import numpy as np
import pytest
from ContactMechanics import FreeFFTElasticHalfSpace

import ehlcore


@pytest.mark.parametrize("threads", [1, 2], ids="{} threads".format)
def test_point_deformation(threads, race_against, limits, report):
    n = 512
    pressure = np.random.default_rng(0).random((n, n))
    deform = ehlcore.PointDeformation((n, n), (1, 1), threads=threads)
    # With this modulus, the peer's 1/(π E*) is our 2/π². Its forces pull.
    half_space, forces = FreeFFTElasticHalfSpace((n, n), math.pi / 2, (n, n)), -pressure
    np.testing.assert_allclose(deform(pressure), half_space.evaluate_disp(forces)[:n, :n], 1e-9)
    ours, peer = race_against(
        lambda: deform(pressure), lambda: half_space.evaluate_disp(forces), rounds=31
    )
    # Three complex FFTs of n values for each column, each way; twelve values move for each node.
    gap = limits[threads].distance(ours, 12 * 8 * n**2, 6 * n * 5 * n * math.log2(n))
    report(f"{ours * 1e3:7.1f} ms, {peer / ours:5.1f} x ContactMechanics' speed, {gap}")
    assert peer / ours >= 5 or threads == 1
