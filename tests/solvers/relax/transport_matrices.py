"""Convection–diffusion operators as sparse matrices over all nodes, built without ehlcore."""

import numpy as np
import scipy.sparse as sparse
import scipy.sparse.linalg


def kappa_faces(n, kappa):
    """The value on each of the n - 1 faces, for a flow towards higher indices."""
    weights = [-(1 - kappa) / 4, 1 - kappa / 2, (1 + kappa) / 4]
    faces = sparse.diags_array(weights, offsets=[-1, 0, 1], shape=(n - 1, n)).toarray()
    faces[0, :3] += weights[0] * np.array([3, -3, 1])
    return faces


def upwind_faces(n, weight):
    return weight * np.eye(n - 1, n)


def operator(faces, velocities, epsilon, spacings):
    """`faces(n)` is one of the above. `velocities` and `spacings` are in the order x, y."""
    ny, nx = epsilon.shape
    total = 0
    for axis, (velocity, h) in enumerate(zip(velocities, spacings, strict=True)):
        n = (nx, ny)[axis]

        def lifted(matrix, axis=axis):
            pair = (sparse.eye_array(ny), matrix) if axis == 0 else (matrix, sparse.eye_array(nx))
            return sparse.csr_array(sparse.kron(*pair))

        difference = lifted(np.diff(np.eye(n), axis=0) / h)
        mean = abs(difference) * h / 2
        speed = mean @ velocity.ravel()
        flux = (
            sparse.diags_array(np.maximum(speed, 0)) @ lifted(faces(n))
            + sparse.diags_array(np.minimum(speed, 0)) @ lifted(faces(n)[::-1, ::-1])
            - sparse.diags_array(mean @ epsilon.ravel()) @ difference
        )
        total = total - difference.T @ flux
    return sparse.csr_array(total)


def interior(shape):
    inside = np.zeros(shape, bool)
    inside[slice(None) if shape[0] == 1 else slice(1, -1), 1:-1] = True
    return inside.ravel()


def direct_solve(matrix, f, boundary):
    inside = interior(f.shape)
    u = np.where(inside, 0, boundary.ravel())
    rhs = (f.ravel() - matrix @ u)[inside]
    u[inside] = scipy.sparse.linalg.spsolve(sparse.csc_array(matrix[inside][:, inside]), rhs)
    return u.reshape(f.shape)
