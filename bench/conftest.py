"""Every figure is a ratio to a peer that is timed in the same run, turn about with ehlcore."""

import statistics

import numpy as np
import pytest
import scipy.fft

from machine import measure_limits, seconds

FIGURES, MISSES = pytest.StashKey[list](), pytest.StashKey[list]()


@pytest.fixture
def report(request):
    """Adds a line to the table that ends the run."""
    lines = request.config.stash.setdefault(FIGURES, [])
    return lambda text: lines.append(f"{request.node.name.removeprefix('test_'):56} {text}")


@pytest.fixture
def target(request, report):
    """Reports whether a figure meets its target. A miss fails the benchmark, at its end."""

    def judge(name, figure, *, at_least=None, at_most=None):
        is_met = figure <= at_most if at_least is None else figure >= at_least
        bound = f"at most {at_most:g}" if at_least is None else f"at least {at_least:g}"
        text = f"{name}: {figure:.3g}, target {bound}"
        report(f"{'met' if is_met else 'MISSED':>7} {text}")
        if not is_met:
            request.node.stash.setdefault(MISSES, []).append(text)

    return judge


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item):
    result = yield
    if misses := item.stash.get(MISSES, []):
        pytest.fail("missed " + "; ".join(misses), pytrace=False)
    return result


@pytest.fixture
def race(benchmark):
    """Returns the median seconds of `ours`, and the median of what `time_peer` returns."""

    def run(ours, time_peer, rounds=9, repeats=1):
        peer_times = []

        def repeated():
            for _ in range(repeats):
                ours()

        def before_each_round():
            peer_times.append(time_peer())

        benchmark.pedantic(repeated, setup=before_each_round, rounds=rounds, warmup_rounds=1)
        peer = benchmark.extra_info["peer_seconds"] = statistics.median(peer_times[1:])
        return benchmark.stats.stats.median / repeats, peer

    return run


@pytest.fixture
def race_against(race):
    """As `race`, with the peer as a call."""

    def run(ours, peer, rounds=9, repeats=1):
        return race(ours, lambda: seconds(peer, repeats), rounds, repeats)

    return run


@pytest.fixture(scope="session")
def limits(pytestconfig):
    """By the number of threads."""
    found = {threads: measure_limits(threads) for threads in (1, 2)}
    pytestconfig.stash.setdefault(FIGURES, []).extend(
        f"{threads} thread(s): {reading / 1e9:.1f} GB/s, {flops / 1e9:.0f} GFlop/s"
        for threads, (reading, flops) in found.items()
    )
    return found


@pytest.fixture(scope="session")
def time_yardstick():
    """The best of 15 transforms of a 1024 x 1024 array and back, on one thread."""
    array = np.random.default_rng(0).normal(size=(1024, 1024))
    return lambda: min(seconds(lambda: scipy.fft.irfft2(scipy.fft.rfft2(array))) for _ in range(15))


def pytest_terminal_summary(terminalreporter, config):
    terminalreporter.section("ratios")
    for line in config.stash.get(FIGURES, []):
        terminalreporter.write_line(line)
