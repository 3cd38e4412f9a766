"""A solution's true errors, measured by solving on a finer grid and on a larger domain."""

import math
import warnings
from typing import NamedTuple

import numpy as np

import ehlcore


class Errors(NamedTuple):
    """Each for the worse of the two films."""

    grid: float
    domain: float
    total: float


def true_errors(s, threads=None):
    def films(cells, domain):
        with warnings.catch_warnings(action="ignore"):
            other = ehlcore.solve(s.contact, cells=cells, domain=domain, threads=threads)
        return np.array([other.Hc, other.Hm])

    own, cells = np.array([s.Hc, s.Hm]), np.array(s.cells)
    factor = 4 if s.Y is None else 2 if math.prod(s.cells) < 700**2 else 1.5
    finer = films((factor * cells).astype(int), s.domain)
    grid_share = own / (finer + (finer - own) / (factor**2 - 1))

    # The nodes stay where they are, on a grid of half the cells, as the inlet and the sides move
    # twice as far from the contact. What is lost falls at least as fast as 1/distance around a
    # point, and as its square along a line, so adding the remainder gives an upper bound.
    cells = cells if s.Y is None else 2 * (cells // 4)
    edges = np.reshape(s.domain, (-1, 2))
    spacing = np.ptp(edges, axis=1)[:, None] / cells[:, None]
    added = np.ceil(np.abs(edges) / spacing).astype(int)
    added[0, 1] = math.ceil(added[0, 1] / 4)
    near = films(cells, s.domain)
    far = films(cells + added.sum(axis=1), (edges + np.sign(edges) * added * spacing).ravel())
    domain_share = near / (far + (far - near) / (3 if s.Y is None else 1))
    shares = grid_share, domain_share, grid_share * domain_share
    return Errors(*(float(np.abs(share - 1).max()) for share in shares))
