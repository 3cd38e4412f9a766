"""Anderson's acceleration of a fixed-point iteration."""

import numpy as np

from .._support.checks import Floats


class Anderson:
    """Combines the last `depth` steps so as to leave the least change."""

    def __init__(self, size: int, depth: int) -> None:
        self._results = np.empty((depth, size))
        self._changes = np.empty((depth, size))
        self._products = np.empty((depth, depth))
        self.restart()

    def restart(self) -> None:
        self._last: tuple[Floats, Floats] | None = None
        self._count = 0

    def next(self, iterate: Floats, result: Floats) -> Floats:
        """Given that the iteration took `iterate` to `result`, where to start the next one."""
        change = result - iterate
        last, self._last = self._last, (result, change)
        if last is None:
            return result
        slot = self._count % len(self._results)
        self._count += 1
        difference = change - last[1]
        # einsum, unlike the BLAS, starts no threads to compete with the core's.
        length = np.sqrt(np.einsum("i,i", difference, difference)) or 1.0
        self._changes[slot] = difference / length
        self._results[slot] = (result - last[0]) / length

        changes = self._changes[: self._count]
        used = len(changes)
        products = np.einsum("ki,i", changes, changes[slot])
        self._products[slot, :used] = self._products[:used, slot] = products
        # The small shift keeps steps that repeat each other from cancelling wildly.
        weights = np.linalg.solve(
            self._products[:used, :used] + 1e-10 * np.eye(used), np.einsum("ki,i", changes, change)
        )
        mixed: Floats = result - np.einsum("k,ki", weights, self._results[:used])
        return mixed
