"""The discrete EHL equations, written again in plain NumPy."""

from types import SimpleNamespace

import numpy as np

import ehlcore


def phi(limiter, kappa, r):
    line = (1 - kappa) / 2 + (1 + kappa) / 2 * r
    if limiter is None:
        return line
    r = np.maximum(r, 0)
    s = 2 * r / (1 + r**2)
    return {
        "minmod": np.minimum(r, 1),
        "van_leer": 2 * r / (1 + r),
        "van_albada": s * (1 - kappa * s + (1 + kappa * s) * r) / 2,
        "koren": np.clip(line, 0, np.minimum(2 * r, 2)) * (r > 0),
        "superbee": np.maximum(np.minimum(2 * r, 1), np.minimum(r, 2)),
    }[limiter]


def fluid(s, z=0.68, compressible=True):
    """For a contact from Moes parameters, with alpha = 1.7e-8."""
    M, L = s.contact.M, s.contact.L
    if s.Y is None:
        alpha_p, speed = L * np.sqrt(M / (2 * np.pi)), 3 * np.pi**2 / (8 * M**2)
    else:
        alpha_p, speed = L * np.cbrt(1.5 * M) / np.pi, np.cbrt(128 * np.pi**3 / (3 * M**4))
    p = s.P * alpha_p / 1.7e-8
    density = (0.59e9 + 1.34 * p) / (0.59e9 + p) if compressible else 1
    viscosity = np.exp(1.7e-8 * 1.98e8 / z * ((1 + p / 1.98e8) ** z - 1))
    return SimpleNamespace(
        density=density,
        density_slope=0.34 * 0.59e9 / (0.59e9 + p) ** 2 * alpha_p / 1.7e-8 * compressible,
        epsilon=density * s.H**3 / (viscosity * speed),
    )


def on_faces(epsilon, H, face_value):
    """Between neighbours along the last axis."""
    if face_value == "mean":
        return (epsilon[..., 1:] + epsilon[..., :-1]) / 2
    a, b = H[..., :-1], H[..., 1:]
    f, g = epsilon[..., :-1] / a**3, epsilon[..., 1:] / b**3
    return (
        (f + 4 * np.sqrt(f * g) + g) / 6 * ((a + b) / 2) ** 3 / (1 + 2 * ((a - b) / (a + b)) ** 2)
    )


def assert_solves_the_default_problem(s, z=0.68, compressible=True):
    assert_solves_the_discrete_problem(
        s, "van_albada", 0, z, compressible, "integral", 0.3 * (s.Y is not None)
    )


def assert_solves_the_discrete_problem(
    s, limiter, kappa, z=0.68, compressible=True, face_value="mean", leeway=0
):
    P, H = s.P, s.H
    hx = np.ptp(s.X) / s.cells[0]
    if s.Y is None:
        shape = s.X**2 / 2 + ehlcore.LineDeformation(P.size, hx)(P)
        load = P.sum() * hx / (np.pi / 2)
    else:
        hy = s.Y[1] - s.Y[0]
        shape = (s.X**2 + s.Y[:, None] ** 2) / 2 + ehlcore.PointDeformation(P.shape, (hy, hx))(P)
        load = P.sum() * hx * hy / (2 * np.pi / 3)
    assert abs(load - 1) < 1e-8
    assert np.ptp(H - shape) < 1e-12 * H.max()
    assert P.min() == 0
    assert H.min() > 0

    oil = fluid(s, z, compressible)
    epsilon, q = oil.epsilon, oil.density * H
    ahead = np.diff(q)
    behind = np.concatenate([ahead[..., :1], ahead[..., :-1]], axis=-1)
    behind = np.where(behind == 0, 1e-30, behind)
    slope = phi(limiter, kappa, ahead / behind)
    if leeway:
        freedom = 1 / (1 + ((ahead - behind) / (leeway * q[..., :-1])) ** 4)
        slope += freedom * (phi(None, kappa, ahead / behind) - slope)
    face = q[..., :-1] + slope * behind / 2
    conductance = on_faces(epsilon, H, face_value) / hx
    residual = np.diff(face - conductance * np.diff(P)) / hx
    # Roughly the residual's derivative by the node's own pressure, to express it as a pressure.
    diagonal = (
        1 + (conductance[..., 1:] + conductance[..., :-1] + (oil.density_slope * H)[..., 1:-1]) / hx
    )
    inner = P[..., 1:-1]
    if s.Y is not None:
        across = on_faces(epsilon.T, H.T, face_value).T[:, 1:-1] / hy**2
        residual = residual[1:-1] - np.diff(across * np.diff(inner, axis=0), axis=0)
        diagonal, inner = diagonal[1:-1] + across[1:] + across[:-1], inner[1:-1]
    assert np.count_nonzero(inner) == np.count_nonzero(P)
    assert np.abs(np.minimum(inner, residual / diagonal)).max() < 1e-5 * P.max()
