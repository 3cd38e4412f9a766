"""Test matrices, and measures that use nothing of ehlcore."""

import numpy as np
import scipy.sparse


def to_sparse(l, u, ab):
    n = ab.shape[1]
    return scipy.sparse.dia_array((ab, np.arange(u, -l - 1, -1)), shape=(n, n)).tocsr()


def to_dense(l, u, ab):
    n = ab.shape[1]
    i, j = np.indices((n, n))
    inside = (i - j <= l) & (j - i <= u)
    return np.where(inside, ab[np.clip(u + i - j, 0, l + u), j], 0.0)


def to_band(l, u, dense):
    """With NaN in the unused corners."""
    n = len(dense)
    rows = np.arange(-u, l + 1)[:, None] + np.arange(n)
    inside = (rows >= 0) & (rows < n)
    return np.where(inside, dense[np.clip(rows, 0, n - 1), np.arange(n)], np.nan)


def dominant_band(rng, l, u, n):
    ab = rng.uniform(-1, 1, (l + u + 1, n))
    ab[u] = l + u + rng.uniform(0.1, 1, n)
    return ab


def toeplitz_band(diagonals, n):
    """`diagonals` runs from the highest to the lowest."""
    return np.repeat(np.array(diagonals, float)[:, None], n, axis=1)


def backward_error(matrix, x, b):
    scale = abs(matrix).sum(axis=1).max() * np.abs(x).max() + np.abs(b).max()
    return np.abs(matrix @ x - b).max() / scale


def obstacle_problem(n):
    """-u'' >= sin(2πx) and u >= 0 on (0, 1): the band, the right-hand side and the nodes."""
    nodes = np.arange(1, n + 1) / (n + 1)
    return toeplitz_band([-1, 2, -1], n) * (n + 1) ** 2, np.sin(2 * np.pi * nodes), nodes
