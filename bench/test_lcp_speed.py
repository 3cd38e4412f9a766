import importlib.util
import subprocess
import sysconfig
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ehlcore
from matrices import to_sparse
from obstacles import american_put, assert_solves, band_of, membranes, rings, strings


@pytest.fixture
def in_linear_solves(race_against):
    """Checks a problem's solution. Returns its iterations, seconds, and time in solves."""

    def measure(A, system, lower, upper, rounds):
        def solve():
            return ehlcore.paqif_solve(*system, lower=lower, upper=upper, threads=2)

        result = solve()
        assert_solves(A, system[-1], result.x, lower, upper)
        ours, linear = race_against(solve, lambda: ehlcore.aqif_solve(*system, threads=2), rounds)
        return result.iterations, ours, ours / linear

    return measure


@pytest.mark.parametrize("n", [10**5, 10**6])
@pytest.mark.parametrize("name", strings(2))
def test_string(name, n, in_linear_solves, report, target):
    ab, b, lower, upper = strings(n)[name]
    iterations, ours, solves = in_linear_solves(
        to_sparse(1, 1, ab), ((1, 1), ab, b), lower, upper, 15
    )
    report(f"{ours / n * 1e9:7.1f} ns a row, the time of {solves:.1f} linear solves")
    target("iterations", iterations, at_most=6)
    # Two obstacles take several passes, and have no target for their time.
    if np.isinf(lower).all() or np.isinf(upper).all():
        target("time in linear solves", solves, at_most=6)


@pytest.fixture(scope="session")
def brennan_schwartz(tmp_path_factory):
    library = tmp_path_factory.mktemp("peer") / "brennan_schwartz.so"
    source = Path(__file__).with_name("brennan_schwartz.c")
    includes = (f"-I{folder}" for folder in (sysconfig.get_path("include"), np.get_include()))
    subprocess.check_call(
        ["cc", "-O3", "-march=native", "-shared", "-fPIC", *includes, source, "-o", library]
    )
    spec = importlib.util.spec_from_file_location(library.stem, library)
    return importlib.util.module_from_spec(spec).solve


@pytest.mark.parametrize("n", [200, 500, 2000, 8000])
@pytest.mark.parametrize("implicitness", [1, 0.5], ids=["implicit", "Crank-Nicolson"])
def test_american_put(implicitness, n, brennan_schwartz, race_against, report, target):
    """The right-hand sides are made beforehand, so that only the solvers are timed."""
    ab, payoff, right_side = american_put(n, 250, implicitness)
    sides, values = [], payoff
    for _ in range(250):
        sides.append(right_side(values))
        values = ehlcore.paqif_solve((1, 1), ab, sides[-1], lower=payoff, x0=values).x
    assert_allclose(values, brennan_schwartz(ab, sides[-1], payoff), rtol=0, atol=1e-12)

    def with_paqif():
        last = payoff
        for b in sides:
            last = ehlcore.paqif_solve((1, 1), ab, b, lower=payoff, x0=last).x

    def with_peer():
        for b in sides:
            brennan_schwartz(ab, b, payoff)

    ours, peer = race_against(with_paqif, with_peer, rounds=31)
    report(f"{ours / 250 * 1e6:7.1f} us a step, against {peer / 250 * 1e6:.1f} us")
    target("time over Brennan and Schwartz's", ours / peer, at_most=2)


@pytest.fixture(scope="module")
def fine_membranes():
    return membranes(256, 256)


@pytest.mark.parametrize(
    ("name", "is_sparse"), [*((name, False) for name in membranes(4, 4)), ("a dome", True)]
)
def test_membrane(name, is_sparse, fine_membranes, in_linear_solves, report, target):
    A, b, lower, upper = fine_membranes[name]
    system = (A, b) if is_sparse else (*band_of(A), b)
    iterations, ours, solves = in_linear_solves(A, system, lower, upper, 3)
    report(f"{ours * 1e3:7.0f} ms")
    target("iterations", iterations, at_most=10)
    target("time in linear solves", solves, at_most=10)


@pytest.mark.parametrize("name", rings(8))
def test_ring(name, benchmark, report, target):
    A, b, lower, upper = rings(10**5)[name]
    l_and_u, ab = band_of(A)
    result = benchmark.pedantic(
        lambda: ehlcore.paqif_solve(l_and_u, ab, b, lower=lower, upper=upper), rounds=9
    )
    assert_solves(A, b, result.x, lower, upper)
    report(f"{benchmark.stats.stats.median / len(b) * 1e9:7.1f} ns a row")
    target("iterations", result.iterations, at_most=6)
