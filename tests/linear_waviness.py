"""What is left of a small rolling waviness, by one dense solve at its frequency: no time steps."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.linalg import toeplitz

from equations import fluid


def amplitude_ratio(s, wavelength):
    """About `s`, the steady solution of a smooth line contact."""
    n, h, k = len(s.X), s.X[1] - s.X[0], 2 * np.pi / wavelength
    edges = (np.arange(n + 1) - 0.5) * h
    deformation = toeplitz(-np.diff(edges * (np.log(np.abs(edges)) - 1)) / np.pi)
    oil = fluid(s)
    nudged = fluid(replace(s, P=s.P + 1e-7))
    epsilon_by_pressure = (nudged.epsilon - oil.epsilon) / 1e-7

    def along(weights, offsets, rows=n):
        return sparse.diags(weights, offsets, (rows, n), "csr")

    to_faces, mean = along([-1 / h, 1 / h], [0, 1], n - 1), along([0.5, 0.5], [0, 1], n - 1)
    transport = 1j * k * sparse.eye(n, format="csr") + along(
        np.array([1, -6, 3, 2]) / (6 * h), [-2, -1, 0, 1]
    )
    by_epsilon = to_faces.T @ sparse.diags(to_faces @ s.P) @ mean
    by_film = transport @ sparse.diags(oil.density) + by_epsilon @ sparse.diags(
        3 * oil.epsilon / s.H
    )
    by_pressure = (
        transport @ sparse.diags(oil.density_slope * s.H)
        + by_epsilon @ sparse.diags(epsilon_by_pressure)
        + to_faces.T @ sparse.diags(mean @ oil.epsilon) @ to_faces
    )
    free, wave = np.flatnonzero(s.P > 0)[2:], np.exp(-1j * k * s.X)
    matrix = np.ones((len(free) + 1,) * 2, complex)
    matrix[:-1, :-1] = (by_pressure + by_film @ deformation)[np.ix_(free, free)]
    matrix[:-1, -1], matrix[-1, -1] = (by_film @ np.ones(n))[free], 0
    change = np.linalg.solve(matrix, np.append(-(by_film @ wave)[free], 0))
    return abs(np.interp(0, s.X, wave + deformation[:, free] @ change[:-1] + change[-1]))
