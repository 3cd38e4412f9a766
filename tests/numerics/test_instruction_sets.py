import io
import os
import subprocess
import sys

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ehlcore import _core

SCRIPT = """
import sys, numpy as np, ehlcore as e
rng = np.random.default_rng(1)
ab, b = rng.uniform(-1, 1, (5, 5000)), rng.normal(size=5000)
ab[2] += 6
wide = rng.uniform(-1, 1, (35, 5000))
wide[17] += 100
np.savez(
    sys.stdout.buffer,
    chosen=e._core.instruction_set(),
    linear=e.aqif_solve((2, 2), ab, b),
    partitioned=e.aqif_solve((2, 2), ab, b, partitions=16),
    stack=e.aqif_solve((2, 2), ab.reshape(5, 10, 500).swapaxes(0, 1), b.reshape(10, 500)),
    wide=e.aqif_solve((17, 17), wide, b),
    wide_partitioned=e.aqif_solve((17, 17), wide, b, partitions=2),
    line_contact=e.solve(e.LineContact.from_moes(20, 10), cells=1024).P,
    bounded=e.paqif_solve((2, 2), ab, b).x,
    line=e.LineDeformation(5000, 0.001)(b),
    plane=e.PointDeformation((50, 100), (0.1, 0.1))(b.reshape(50, 100)),
    contact=e.solve(e.PointContact.from_moes(20, 10), cells=128, domain=(-4.5, 1.5, -3, 3)).P,
)
"""


def results_with(name):
    environment = os.environ | {"EHLCORE_ISA": name}
    return np.load(
        io.BytesIO(subprocess.check_output([sys.executable, "-c", SCRIPT], env=environment))
    )


@pytest.mark.parametrize("name", _core.available_instruction_sets()[:-1])
def test_each_instruction_set_agrees_with_the_baseline(name):
    found, expected = results_with(name), results_with("baseline")
    assert found["chosen"] == name
    for key in expected.keys() - {"chosen"}:
        assert_allclose(found[key], expected[key], rtol=0, atol=2e-6 if "contact" in key else 1e-14)
