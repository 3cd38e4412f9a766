"""Periodic bands as matrices, by nothing of ehlcore."""

import numpy as np
import scipy.sparse


def periodic_matrix(l, u, ab):
    n = ab.shape[1]
    offsets, columns = np.broadcast_arrays(np.arange(-u, l + 1)[:, None], np.arange(n))
    rows = (columns + offsets) % max(n, 1)
    return scipy.sparse.csr_array((ab.ravel(), (rows.ravel(), columns.ravel())), shape=(n, n))
