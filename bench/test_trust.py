"""Convergence and error with no settings: over the M-L plane, and over random real contacts."""

import itertools
import math
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np
import pytest

import ehlcore
from ehlcore import Body, LineContact, Lubricant, PointContact
from flooded import true_errors

LOADS = {
    PointContact: (3, 10, 30, 100, 300, 1000, 3000, 10_000),
    LineContact: (1, 5, 20, 100, 500, 2000, 10_000),
}
PROMISED_LOADS = {PointContact: (10, 1000), LineContact: (5, 500)}
LUBRICANTS = (0, 1, 2.5, 10, 25)


class Trial(NamedTuple):
    contact: object
    converged: bool
    warned: bool
    seconds: float
    estimates: tuple
    errors: object

    @property
    def is_promised(self):
        low, high = PROMISED_LOADS[type(self.contact)]
        return low <= self.contact.M <= high and 1 <= self.contact.L <= 25

    def __str__(self):
        error = self.errors.total if self.errors else sum(self.estimates)
        text = f"{'' if self.errors else '~'}{error:.2%}{'!' * self.warned}"
        return f"{text if self.converged else 'failed':>8} {self.seconds:4.1f}s"


def attempt(contact, check, threads=1):
    start = time.perf_counter()
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            s = ehlcore.solve(contact, threads=threads)
        except ehlcore.ConvergenceError as error:
            s = error.last_iterate
    seconds = time.perf_counter() - start
    errors = true_errors(s, threads) if check and s.converged and not caught else None
    return Trial(
        contact, s.converged, bool(caught), seconds, (s.grid_error, s.domain_error), errors
    )


def judge(trials, report):
    checked = [trial for trial in trials if trial.errors]
    for name, column in (("grid", 0), ("domain", 1)):
        ratios = [trial.errors[column] / trial.estimates[column] for trial in checked]
        low, middle, high = np.percentile(ratios, [0, 50, 100])
        report(f"true {name} error over its estimate: {low:.2f} to {high:.2f}, median {middle:.2f}")
    worst = max(trial.errors.total for trial in checked if trial.is_promised)
    report(f"{len(checked)} true errors measured; the worst in the promised range is {worst:.2%}")
    assert [t for t in trials if t.is_promised and not t.converged] == []
    assert [t for t in trials if t.is_promised and t.warned and is_round_or_a_line(t.contact)] == []
    assert worst < 0.02
    # Where there is no promise, an error may be larger, but must not be much larger in silence.
    assert max(trial.errors.total for trial in checked) < 0.03


def is_round_or_a_line(contact):
    return contact.semi_axes is None or contact.semi_axes[0] == contact.semi_axes[-1]


@pytest.mark.parametrize("kind", LOADS, ids=lambda kind: kind.__name__)
def test_plane(kind, benchmark, time_yardstick, report, target):
    def solve_all():
        pairs = itertools.product(LOADS[kind], LUBRICANTS)
        return [attempt(kind.from_moes(M, L), M <= 1000, 2) for M, L in pairs]

    trials = benchmark.pedantic(solve_all)
    report("error (~ estimated, ! with a warning) and time, for L = " + str(LUBRICANTS))
    for M, row in itertools.groupby(trials, lambda trial: trial.contact.M):
        report(f"M = {M:<6g}" + " ".join(map(str, row)))
    slowest = max(trial.seconds for trial in trials if trial.is_promised) / time_yardstick()
    target("yardsticks of the slowest in the promised range", slowest, at_most=200)
    judge(trials, report)


def random_contact(rng):
    def spread(low, high):
        return low * (high / low) ** rng.random()

    cold = spread(15, 460)
    oil = Lubricant.from_data_sheet(
        viscosity_40=cold * 1e-6,
        viscosity_100=0.55 * cold**0.66 * spread(1, 1.25) * 1e-6,
        density=rng.uniform(830, 920),
        temperature=rng.uniform(293, 383),
        alpha=spread(1e-8, 2.8e-8),
    )
    radius, speed, slide = spread(2e-3, 4e-2), spread(0.05, 20), rng.uniform(-1.5, 1.5)
    other = rng.choice([math.inf, radius * spread(1, 10), -radius * spread(3, 10)])
    rx = 1 / (1 / radius + 1 / other)
    ry = rx * (1 if rng.random() < 0.5 else spread(0.2, 50))
    first = Body(rx=radius, ry=ry, modulus=210e9, poisson=0.3, speed=speed * (1 + slide))
    modulus = rng.choice([72e9, 110e9, 210e9, 310e9])
    second = Body(rx=other, ry=math.inf, modulus=modulus, poisson=0.27, speed=speed * (1 - slide))
    pressure = spread(0.3e9, 2.5e9)
    if rng.random() < 0.5:
        unit = LineContact.from_bodies(first, second, load_per_length=1e5, lubricant=oil)
        load = 1e5 * (pressure / unit.hertz_pressure) ** 2
        return LineContact.from_bodies(first, second, load_per_length=load, lubricant=oil)
    unit = PointContact.from_bodies(first, second, load=10, lubricant=oil)
    load = 10 * (pressure / unit.hertz_pressure) ** 3
    return PointContact.from_bodies(first, second, load=load, lubricant=oil)


def test_random_contacts(benchmark, report):
    rng = np.random.default_rng(2020)
    contacts = [random_contact(rng) for _ in range(500)]
    # A point contact's true error costs ten solves, so only some are measured.
    checks = [
        isinstance(c, LineContact) or (k % 5 == 0 and c.M <= 1000) for k, c in enumerate(contacts)
    ]
    with ProcessPoolExecutor(2) as pool:
        trials = benchmark.pedantic(lambda: list(pool.map(attempt, contacts, checks)))
    for name, promised in (("inside", True), ("outside", False)):
        group = [trial for trial in trials if trial.is_promised == promised]
        failed, warned = sum(not t.converged for t in group), sum(t.warned for t in group)
        for trial in group:
            if not trial.converged:
                report(f"failed: {trial.contact!r}")
        report(f"{len(group)} {name} the promised range: {failed} failed, {warned} warned")
    judge(trials, report)
