import numpy as np
import pytest
import scipy.linalg

import ehlcore
from matrices import backward_error, dominant_band, obstacle_problem, to_sparse


@pytest.mark.parametrize("threads", [1, 2], ids="{} threads".format)
@pytest.mark.parametrize(
    ("beta", "n"), [(1, 2**20), (2, 2**20), (8, 2**20), (32, 2**17), (2, 128), (2, 1024)]
)
def test_banded_solve(beta, n, threads, race_against, report):
    rng = np.random.default_rng(0)
    system = (beta, beta), dominant_band(rng, beta, beta, n), rng.normal(size=n)
    matrix = to_sparse(beta, beta, system[1])
    for solve in (ehlcore.aqif_solve, scipy.linalg.solve_banded):
        assert backward_error(matrix, solve(*system), system[2]) < 1e-15

    ours, peer = race_against(
        lambda: ehlcore.aqif_solve(*system, threads=threads),
        lambda: scipy.linalg.solve_banded(*system),
        repeats=max(1, 100_000 // n),
    )
    report(f"{ours / n * 1e9:7.1f} ns a row, {peer / ours:5.1f} x solve_banded's speed")


@pytest.mark.parametrize("threads", [1, 2], ids="{} threads".format)
@pytest.mark.parametrize("n", [10**5, 10**6])
def test_obstacle(n, threads, race_against, report):
    system = (1, 1), *obstacle_problem(n)[:2]
    ours, linear = race_against(
        lambda: ehlcore.paqif_solve(*system, threads=threads),
        lambda: ehlcore.aqif_solve(*system, threads=threads),
    )
    report(f"{ours * 1e3:7.1f} ms, the time of {ours / linear:.1f} linear solves")
    assert ours <= 40 * linear
