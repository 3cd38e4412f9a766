"""Every figure is a ratio to a peer that is timed in the same run, turn about with ehlcore."""

import statistics
import time

import numpy as np
import pytest
import scipy.fft

FIGURES = pytest.StashKey[list]()


def seconds(call, repeats=1):
    start = time.perf_counter()
    for _ in range(repeats):
        call()
    return (time.perf_counter() - start) / repeats


@pytest.fixture
def report(request):
    """Adds a line to the table that ends the run."""
    lines = request.config.stash.setdefault(FIGURES, [])
    return lambda text: lines.append(f"{request.node.name.removeprefix('test_'):46} {text}")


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
    return lambda ours, peer, repeats=1: race(ours, lambda: seconds(peer, repeats), repeats=repeats)


@pytest.fixture(scope="session")
def time_yardstick():
    """The best of 15 transforms of a 1024 x 1024 array and back, on one thread."""
    array = np.random.default_rng(0).normal(size=(1024, 1024))
    return lambda: min(seconds(lambda: scipy.fft.irfft2(scipy.fft.rfft2(array))) for _ in range(15))


def pytest_terminal_summary(terminalreporter, config):
    terminalreporter.section("ratios")
    for line in config.stash.get(FIGURES, []):
        terminalreporter.write_line(line)
