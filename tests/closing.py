"""Contacts whose profiles may close the film. The rough body is at rest."""

import numpy as np
from scipy.ndimage import gaussian_filter

import steel
from ehlcore import Profile


def sliding(make, profile, speed, **more):
    return make(mean_speed=speed, slide_roll=-2, profiles=(profile, None), **more)


def wavy_roller(speed, amplitude=3e-7, wavelength=4e-5, **more):
    waves = Profile.waviness(amplitude=amplitude, wavelength=wavelength)
    return sliding(steel.roller, waves, speed, **more)


def ground(rq, length, dimensions, seed=0):
    """Gaussian noise that is smoothed over `length`, and repeats."""
    shape = [4096] if dimensions == 1 else [256, 256]
    noise = gaussian_filter(np.random.default_rng(seed).normal(size=shape), 4, mode="wrap")
    return Profile.from_array(rq * noise / noise.std(), spacing=length / 4, periodic=True)


def random_contact(kind, seed):
    """Waves, noise and a ridge in turn. Every second oil thins, and every fourth contact has a
    roughness too."""
    rng = np.random.default_rng(seed)

    def between(low, high):
        return low * (high / low) ** rng.random()

    height, length = between(5e-8, 5e-7), between(3e-5, 1.2e-4)
    profile = [
        Profile.waviness(amplitude=height, wavelength=length),
        ground(height / 2, length / 8, 1 + (kind == "point"), seed),
        Profile.ridge(height=2 * height, width=length, x=rng.uniform(-1e-4, 1e-4)),
    ][seed % 3]
    more = {"lubricant": steel.oil(eyring_stress=6e6) if seed % 2 else steel.oil()}
    if seed % 4 == 3:
        more["roughness"] = between(2e-8, 1.5e-7)
    if kind == "line":
        return sliding(
            steel.roller, profile, between(1e-3, 1), load_per_length=between(1e5, 5e5), **more
        )
    return sliding(steel.ball, profile, between(1e-3, 1), load=between(5, 50), **more)
