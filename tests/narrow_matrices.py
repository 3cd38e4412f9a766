"""The kinds of band that the linear solvers tell apart."""

import numpy as np

from matrices import dominant_band, toeplitz_band


def diffusion_band(rng, beta, n):
    """Symmetric, with variable conductances and rows that sum to zero."""
    ab = np.zeros((2 * beta + 1, n))
    for k in range(1, beta + 1):
        conductance = rng.uniform(0.5, 2, n + k)
        ab[beta - k], ab[beta + k] = -conductance[:n], -conductance[k:]
    ab[beta] = -ab.sum(axis=0)
    return ab


BAND_KINDS = {
    "dominant": lambda rng, beta, n: dominant_band(rng, beta, beta, n),
    "diffusion": diffusion_band,
    "Helmholtz": lambda _, beta, n: toeplitz_band([-1] * beta + [2 * beta - 0.7] + [-1] * beta, n),
    "random": lambda rng, beta, n: rng.normal(size=(2 * beta + 1, n)),
}
