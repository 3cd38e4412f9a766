"""Complementarity problems on lines, rings and grids, and a check. They use nothing of ehlcore."""

import numpy as np
import scipy.sparse

from matrices import toeplitz_band


def assert_solves(A, b, x, lower=0.0, upper=np.inf):
    """The bounds hold exactly, and the signs to a backward error of 1e-13."""
    assert np.all(x >= lower)
    assert np.all(x <= upper)
    w = A @ x - b
    tolerance = 1e-13 * (abs(A).sum(axis=1) * np.abs(x).max() + np.abs(b))
    assert np.all((w <= tolerance) | (x == lower))
    assert np.all((w >= -tolerance) | (x == upper))


def american_put(n, steps, implicitness=1.0, rate=0.05, dividend=0.0, volatility=0.2):
    """Black and Scholes' equation over a year, for prices up to three times the strike of 1.

    Returns the band of a time step, the payoff, and what makes `b` from the last step's values.
    """
    i = np.arange(n)
    diffusion, drift = (volatility * i) ** 2 / 2, (rate - dividend) * i / 2
    rows = np.array([-diffusion - drift, 2 * diffusion + rate, drift - diffusion]) / steps
    rows[:, -1] = 0
    change = np.array([np.roll(rows[0], 1), rows[1], np.roll(rows[2], -1)])
    explicit = scipy.sparse.dia_array(((implicitness - 1) * change, [1, 0, -1]), shape=(n, n))
    ab = implicitness * change + [[0], [1], [0]]
    return ab, np.maximum(1 - 3 * i / (n - 1), 0), lambda values: values + explicit @ values


def strings(n):
    """Of `-u'' = f`, by name: the band, the load and the bounds."""
    s = np.arange(1, n + 1) / (n + 1)
    ab, wave = toeplitz_band([-1, 2, -1], n) * (n + 1) ** 2, np.sin(2 * np.pi * s)
    return {
        "contact on the right": (ab, wave, 0.0, np.inf),
        "contact on the left": (ab, -wave, 0.0, np.inf),
        "contact at both ends": (ab, -np.cos(2 * np.pi * s) - 0.4, 0.0, np.inf),
        "contact in the middle": (ab, np.zeros(n), 0.1 - 4 * (s - 0.4) ** 2, np.inf),
        "a rough floor": (ab, np.full(n, -1.0), 0.002 * np.cos(70 * s) * wave - 0.02, np.inf),
        "a ceiling": (ab, wave, -np.inf, 0.01),
        "floor and ceiling": (ab, wave, 0.0, 0.02),
    }


def ring(conductances, leak=0.0):
    """The matrix of a ring, in which `conductances[i]` ties node i to the next."""
    n = len(conductances)
    ahead = scipy.sparse.coo_array((conductances, (np.arange(n), np.arange(1, n + 1) % n)), (n, n))
    diagonal = scipy.sparse.diags_array(conductances + np.roll(conductances, 1) + leak)
    return (diagonal - ahead - ahead.T).tocsr()


def folded_order(n):
    """0, n - 1, 1, n - 2, ..., which makes a ring an ordinary band."""
    return np.column_stack([np.arange(n), np.arange(n)[::-1]]).ravel()[:n]


def rings(n):
    """By name: the matrix, the load and the bounds, all in the folded order."""
    step = 2 * np.pi / n
    angle, order = np.arange(n) * step, folded_order(n)
    film = 1 + 0.6 * np.cos(angle + step / 2)
    bearing, wedge = film**3 / step**2, (np.roll(film, 1) - film) / step
    string, none = ring(np.full(n, step**-2)), np.full(n, np.inf)
    problems = {
        "an obstacle": (string, np.full(n, -1.0), np.cos(3 * angle + 1) + np.sin(angle), none),
        "a bearing that leaks": (ring(bearing, 3 * film**3), wedge, 0 * angle, none),
        "a bearing with a groove": (ring(bearing), wedge, 0 * angle, np.where(angle, np.inf, 0)),
        "a sealed bearing": (ring(bearing), wedge, 0 * angle, none),
    }
    return {
        name: (A[order][:, order], *(vector[order] for vector in vectors))
        for name, (A, *vectors) in problems.items()
    }


def diffusion(rows, columns, conductivity=lambda x, y: 1 + 0 * x, across=1.0):
    """Five points for `-div(k grad u)` on the unit square, with k times `across` along y."""

    def differences(n):
        return scipy.sparse.diags_array([1.0, -1], offsets=[0, -1], shape=(n + 1, n)) * (n + 1)

    def part(gradient, x, y):
        k = conductivity(*np.meshgrid(x, y)).ravel()
        return gradient.T @ scipy.sparse.diags_array(k) @ gradient

    x, y = (np.arange(1, 2 * n + 2) / (2 * n + 2) for n in (columns, rows))
    along_x = scipy.sparse.kron(scipy.sparse.eye_array(rows), differences(columns), "csr")
    along_y = scipy.sparse.kron(differences(rows), scipy.sparse.eye_array(columns), "csr")
    return (part(along_x, x[::2], y[1::2]) + across * part(along_y, x[1::2], y[::2])).tocsr()


def membranes(rows, columns):
    """By name: the matrix, the load and the bounds."""
    axes = (np.arange(1, n + 1) / (n + 1) for n in (columns, rows))
    x, y = (values.ravel() for values in np.meshgrid(*axes))
    plain, n, none = diffusion(rows, columns), x.size, np.inf
    dome, sag = 0.2 - 3 * ((x - 0.45) ** 2 + (y - 0.55) ** 2), np.full(n, -8.0)
    wave = 20 * np.sin(2 * np.pi * x) * np.sin(3 * np.pi * y) - 1
    edge = np.minimum(np.minimum(x, 1 - x), np.minimum(y, 1 - y))
    ones = (
        scipy.sparse.diags_array([1.0] * 3, offsets=[-1, 0, 1], shape=(m, m))
        for m in (rows, columns)
    )
    nine = (9 * scipy.sparse.eye_array(n) - scipy.sparse.kron(*ones, "csr")) * n / 3
    upwind = scipy.sparse.diags_array([1.0, -1], offsets=[0, -columns], shape=(n, n)) * (rows + 1)
    patches = diffusion(rows, columns, lambda x, y: 100.0 ** (np.sin(9 * x) * np.sin(7 * y) > 0))
    disc = np.flatnonzero(np.hypot(x - 0.5, y - 0.5) < 0.5)
    return {
        "a dome": (plain, np.zeros(n), dome, none),
        "a flat floor": (plain, sag, -0.2, none),
        "a load that changes sign": (plain, wave, 0.0, none),
        "a rough floor": (plain, sag, 0.02 * np.sin(40 * x) * np.cos(31 * y) - 0.1, none),
        "a thin ridge": (
            plain,
            sag,
            np.where(x == x[columns // 3], np.sin(np.pi * y) - 0.5, -9),
            none,
        ),
        "torsion": (plain, -sag, -edge, edge),
        "floor and ceiling": (plain, wave, -0.05, 0.04),
        "smooth coefficients": (
            diffusion(rows, columns, lambda x, y: np.exp(3 * x * y)),
            wave,
            0.0,
            none,
        ),
        "jumps": (patches, sag, dome, none),
        "anisotropy": (diffusion(rows, columns, across=0.01), wave, 0.0, none),
        "convection": (plain + 50 * upwind, sag, dome, none),
        "a time step": (plain + 1000 * scipy.sparse.eye_array(n), wave, 0.0, none),
        "nine points": (nine, sag, dome, none),
        "a disc": (plain[disc][:, disc], sag[disc], dome[disc], none),
    }


def band_of(A):
    """`(l, u)` and `ab` for a sparse matrix."""
    entries = A.tocoo()
    offsets = entries.row - entries.col
    l, u = int(offsets.max()), -int(offsets.min())
    ab = np.zeros((l + u + 1, A.shape[0]))
    ab[u + offsets, entries.col] = entries.data
    return (l, u), ab
