"""Ordinary contacts in SI units, for tests that vary one thing."""

from ehlcore import LineContact, Lubricant, PointContact, Rheology

MODULUS, RADIUS, VISCOSITY, ALPHA = 220e9, 0.01, 0.05, 1.7e-8


def oil(compressible=True, z=1, **rheology):
    return Lubricant(
        viscosity=VISCOSITY,
        alpha=ALPHA,
        z=z,
        compressible=compressible,
        rheology=Rheology(**rheology) if rheology else None,
    )


_RUNNING = {"reduced_modulus": MODULUS, "mean_speed": 0.5, "lubricant": oil()}


def roller(**changes):
    return LineContact(**{"load_per_length": 2e5, "radius": RADIUS, **_RUNNING, **changes})


def ball(**changes):
    return PointContact(**{"load": 10, "rx": RADIUS, **_RUNNING, **changes})


def density(pressure):
    return (0.59e9 + 1.34 * pressure) / (0.59e9 + pressure)
