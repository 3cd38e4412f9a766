"""This version beside release 0.1.0, on one machine and in one run."""

import statistics

import numpy as np
import pytest

from promises import contacts
from release import Version, built_release

# They name their limiter, which fixes the scheme.
PLAIN = {
    "short line": ("LineContact.from_moes(20, 10), cells=256", 600),
    "long line": ("LineContact.from_moes(100, 10), cells=16384", 120),
    "small point": ("PointContact.from_moes(20, 10), cells=64, domain=(-4.5, 1.5, -3, 3)", 400),
    "large point": ("PointContact.from_moes(20, 10), cells=512, domain=(-4.5, 1.5, -3, 3)", 48),
}
WITH_EFFECTS = {
    "thinning": ("ball(lubricant=oil(z=0.6, eyring_stress=4e6), slide_roll=0.1), cells=96", 24),
    "starved": ("ball(oil_layer=1e-7), cells=128", 48),
}
# A process's luck with its memory is worth a few percent, so several take turns.
PROCESSES = 8


def time_ratio(expression, rounds):
    """The median over pairs of runs, in which each version goes first in turn."""
    ratios = []
    for _ in range(PROCESSES):
        with Version() as ours, Version(built_release()) as released:
            for turn in range(rounds // PROCESSES + 1):
                order = (ours, released) if turn % 2 else (released, ours)
                seconds = {version: version.run(expression)[0] for version in order}
                ratios += [seconds[ours] / seconds[released]] * (turn > 0)
    return statistics.median(ratios)


@pytest.mark.parametrize("threads", [1, 2], ids="{} threads".format)
@pytest.mark.parametrize("name", PLAIN | WITH_EFFECTS)
def test_solves(name, threads, target):
    arguments, rounds = (PLAIN | WITH_EFFECTS)[name]
    call = f"solve({arguments}, limiter='van_albada', threads={threads}).Hc"
    target("time over the release's", time_ratio(call, rounds), at_most=1.03)


def test_import(target):
    def seconds(folder):
        with Version(folder) as version:
            return version.run("import_seconds")[1]

    ratios = [seconds(None) / seconds(built_release()) for _ in range(31)]
    target("time over the release's", statistics.median(ratios), at_most=1.03)


def numbers(value, key=None):
    """Each with the key that it stands under."""
    if isinstance(value, dict):
        return [pair for name, part in value.items() for pair in numbers(part, name)]
    if isinstance(value, list):
        return [pair for part in value for pair in numbers(part, key)]
    return [(key, value)] if isinstance(value, int | float) else []


def test_results(report, target):
    """The counts of the iterations are among the numbers."""
    of_estimates, of_others = [0], [0]
    with Version() as ours, Version(built_release()) as released:
        for name in contacts.SOLVED:
            call = f"contacts.described(contacts.SOLVED[{name!r}]())"
            pairs = zip(*(numbers(v.run(call)[1]) for v in (ours, released)), strict=True)
            for (key, found), (_, expected) in pairs:
                if found != expected:
                    differences = of_estimates if key == "grid_error" else of_others
                    differences.append(abs(found / expected - 1))
    report(f"grid_error differs by {np.max(of_estimates):.1g}, the rest by {np.max(of_others):.1g}")
    worst = np.max(of_estimates + of_others)
    target(f"largest relative difference in {len(contacts.SOLVED)} results", worst, at_most=1e-12)
