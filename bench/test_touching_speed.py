"""Random profiles that may close the film, with `mixed=True` and no other setting."""

import statistics
import time
import warnings

import pytest

import closing
import ehlcore


def attempt(contact):
    """Its seconds, and its solution if there is one."""
    start = time.perf_counter()
    with warnings.catch_warnings(action="ignore"):
        try:
            solution = ehlcore.solve(contact, mixed=True)
        except ehlcore.ConvergenceError:
            solution = None
    return time.perf_counter() - start, solution


@pytest.mark.parametrize(("kind", "count"), [("line", 200), ("point", 12)])
def test_touching_profiles(kind, count, time_yardstick, report):
    times, errors = [], []
    for seed in range(count):
        taken, solution = attempt(closing.random_contact(kind, seed))
        times.append(taken)
        if solution is None:
            report(f"seed {seed} FAILED")
        else:
            errors.append(solution.grid_error)
    yardstick = time_yardstick()
    usual, slowest = statistics.median(times) / yardstick, max(times) / yardstick
    report(f"{len(errors)} of {count} solved, {sum(e <= 0.02 for e in errors)} of them to 2%")
    report(f"yardsticks of {yardstick * 1e3:.1f} ms: median {usual:.1f}, slowest {slowest:.0f}")
    assert errors
