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


def scaled_band(l, u, ab, rows, columns):
    """Of diag(rows) A diag(columns)."""
    n = ab.shape[1]
    places = np.clip(np.arange(-u, l + 1)[:, None] + np.arange(n), 0, n - 1)
    return np.broadcast_to(rows, n)[places] * ab * columns


def random_band(rng, n, width):
    return to_dense(width, width, rng.uniform(-1, 1, (2 * width + 1, n)))


def m_matrix(rng, n):
    off = np.abs(random_band(rng, n, 2))
    # Scaling the columns keeps it an M-matrix, but not a dominant one.
    return (np.diag(off.sum(axis=1) + 1e-3) - off) * rng.uniform(0.1, 10, n)


def dominant(rng, n):
    off = random_band(rng, n, 2) * (1 - np.eye(n))
    return off + np.diag(np.abs(off).sum(axis=1) + 1e-3)


def positive_definite(rng, n):
    root = random_band(rng, n, 1)
    return root @ root.T + 1e-4 * np.eye(n)


def unsymmetric_positive_definite(rng, n):
    skew = 3 * random_band(rng, n, 2)
    return positive_definite(rng, n) + skew - skew.T


LCP_KINDS = [m_matrix, dominant, positive_definite, unsymmetric_positive_definite]


def random_bounds(rng, n):
    lower = rng.choice([-np.inf, -1, 0, 0, 0.5], n)
    return lower, np.maximum(lower, -2) + rng.choice([0, 0.5, 2, np.inf, np.inf], n)
