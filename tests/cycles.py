"""Line contacts whose entrainment reverses, as a cam's does."""

import math

import numpy as np

from ehlcore import LineContact, Lubricant, simulate


def cam(**options):
    times = np.linspace(0, 0.1, 51)
    c = np.cos(2 * np.pi * times / 0.1)
    contact = LineContact(
        load_per_length=5000,
        radius=0.029,
        reduced_modulus=220e9,
        mean_speed=1.4,
        lubricant=Lubricant(viscosity=0.014, alpha=16e-9),
    )
    courses = {"load": 5000 - 3000 * c, "mean_speed": 0.55 + 0.85 * c, "radius": 0.029 + 0.026 * c}
    return simulate(contact, duration=0.1, **{k: (times, v) for k, v in courses.items()}, **options)


def random_cycle(seed, **options):
    """Its speed reverses twice, and its radius varies twenty-fold."""
    rng = np.random.default_rng(seed)

    def spread(low, high):
        return low * (high / low) ** rng.random()

    load, speed, radius, period = (
        spread(3e3, 1e5),
        spread(0.3, 3),
        spread(0.01, 0.05),
        spread(0.02, 0.2),
    )
    lags = rng.uniform(0, 2 * np.pi, 2) * (rng.random() < 0.5)
    swing, drift = rng.uniform(0, 0.7), rng.uniform(0, 0.8)
    oil = Lubricant(viscosity=spread(0.008, 0.1), alpha=spread(1.2e-8, 2.2e-8))

    def wave(t, lag=0):
        return math.cos(2 * math.pi * t / period + lag)

    return simulate(
        LineContact(
            load_per_length=load,
            radius=radius,
            reduced_modulus=220e9,
            mean_speed=speed,
            lubricant=oil,
        ),
        duration=period,
        load=lambda t: load * (1 - swing * wave(t, lags[0])),
        mean_speed=lambda t: speed * (drift + wave(t)) / (1 + drift),
        radius=lambda t: radius * (21 + 19 * wave(t, lags[1])) / 40,
        **options,
    )
