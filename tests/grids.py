"""The bands of two-dimensional problems."""

import numpy as np


def five_point_band(rng, width, n):
    """Diffusion with random conductances, on n nodes in rows of `width`, held at zero all round.

    A single column has no sides, or it would be clearly dominant.
    """
    along, across = rng.uniform(0.5, 2, n + 1), rng.uniform(0.5, 2, n + width)
    along *= width > 1
    ab = np.zeros((2 * width + 1, n))
    ab[width] = along[:-1] + along[1:] + across[:-width] + across[width:]
    along[::width] = 0
    ab[width - 1] -= along[:-1]
    ab[width + 1] -= along[1:]
    ab[0] -= across[:-width]
    ab[-1] -= across[width:]
    return ab
