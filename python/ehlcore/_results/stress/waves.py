"""A Fourier integral along one axis, without the periodic images of a plain FFT.

A half-space's response is smooth except at zero wavenumber, and that one point gives the slowly
decaying tails that wrap round an FFT. So a smooth step splits the integral. The short waves have a
short reach, and go through a slightly padded FFT. The long ones are summed by a Gauss rule that
crowds towards zero.
"""

import math
from functools import cache, cached_property
from typing import NamedTuple, Self, TypeAlias

import numpy as np
import scipy.fft
from numpy.typing import NDArray
from scipy.special import erfc, roots_legendre

from ... import _core
from ..._support.checks import Floats

Singles: TypeAlias = NDArray[np.float32]
Spectrum: TypeAlias = NDArray[np.complex64]

# Wavenumber times depth, past which a wave has died away.
_DECAYED = 14.0
# The step is centred this many of its widths from zero, and its width times the padding is twice
# that. Either leaves an error of about exp(-_STEP²) in a small part of the integral.
_STEP = 2.7
_LEAST_PADDING = 48
# Up to this many cosines and sines, a product of matrices is faster than the FFT.
_FEW = 192


class Nodes(NamedTuple):
    """Evenly spaced."""

    first: float
    step: float
    size: int

    @property
    def last(self) -> float:
        return self.first + self.step * (self.size - 1)

    @property
    def places(self) -> Floats:
        return self.first + self.step * np.arange(self.size)

    def part(self, span: slice) -> "Nodes":
        """The span may pass either end."""
        return Nodes(self.first + self.step * span.start, self.step, span.stop - span.start)


class Waves:
    """From loads at `sources` to values at `targets`. The long waves come first in `k`."""

    _SIGNS: tuple[int, ...]

    def __init__(
        self, sources: Nodes, targets: Nodes, k: Floats, widths: Floats, period: int
    ) -> None:
        """`k` is positive, and ends with the `period // 2` waves of the FFT."""
        sides = len(self._SIGNS)
        self.sources, self.targets, self._period = sources, targets, period
        self.k = np.outer(k, self._SIGNS).ravel()
        self._weights = np.repeat(widths * sources.step / (math.pi * sides), sides)
        self._long = sides * (len(k) - period // 2)
        self._bins = np.outer(np.arange(1, period // 2 + 1), self._SIGNS).ravel()
        start = round((targets.first - sources.first) / sources.step)
        self._window = slice(start, start + targets.size)

    @classmethod
    def at_nodes(cls, sources: Nodes, targets: Nodes, longest: float) -> Self:
        """For any depth. The targets are some of the sources. `longest` is the greatest depth, or
        a coating's own length if that is more."""
        reach = max(targets.last - sources.first, sources.last - targets.first)
        cells = round(reach / sources.step)
        least = max(cells + max(cells // 2, _LEAST_PADDING), sources.size)
        period = 2 * scipy.fft.next_fast_len(-(-least // 2), real=True)
        width = 2 * _STEP / ((period - cells) * sources.step)
        long, long_widths = _crowded_rule(2 * _STEP * width, reach, longest)
        spacing = 2 * math.pi / (period * sources.step)
        short = spacing * np.arange(1, period // 2 + 1)
        short_widths = spacing * erfc(_STEP - short / width) / 2
        short_widths[-1] /= 2
        widths = long_widths * erfc(long / width - _STEP) / 2, short_widths
        return cls(sources, targets, np.concatenate([long, short]), np.concatenate(widths), period)

    @classmethod
    def far_below(cls, sources: Nodes, depth: float, margin: float, longest: float) -> Self:
        """From `depth` down, where the stress is smooth, and up to `margin` beside the load."""
        span = sources.last - sources.first + 2 * margin
        cells = max(math.ceil(6 * span / depth), 128)
        targets = Nodes(sources.first - margin, span / cells, cells + 1)
        return cls(sources, targets, *_crowded_rule(_DECAYED / depth, span - margin, longest), 0)

    def count_at(self, depth: float, shortest: float = 0) -> int:
        """How many of the waves reach that depth, and are no shorter than `shortest` cells."""
        limit = min(
            _DECAYED / depth if depth else math.inf,
            2 * math.pi / (shortest * self.sources.step) if shortest else math.inf,
        )
        return self._long + int(np.count_nonzero(np.abs(self.k[self._long :]) <= limit))

    def _phases(self, places: Floats, count: int) -> Spectrum:
        """Indexed [place, wave]."""
        turns = np.outer(places - self.sources.first, self.k[:count] / (2 * math.pi))
        angles = (2 * math.pi * (turns - np.rint(turns))).astype(np.float32)
        phases = np.empty(angles.shape, np.complex64)
        phases.real, phases.imag = np.cos(angles), np.sin(angles)
        return phases

    def _basis(self, places: Floats, count: int) -> Singles:
        """The cosine and minus the sine of each positive wavenumber, indexed [place, :]."""
        phases = self._phases(places, count)[:, :: len(self._SIGNS)]
        return np.ascontiguousarray(phases.conj()).view(np.float32)

    def analyse(self, values: Singles | Spectrum) -> Spectrum:
        """The amplitudes of the waves along the last axis, times their weights in the integral."""
        phases = self._phases(self.sources.places, self._long).conj()
        parts = [
            _complex_product(values.reshape(-1, len(phases)), phases).reshape(
                *values.shape[:-1], -1
            )
        ]
        if self._period:
            parts.append(scipy.fft.fft(values, self._period)[..., self._bins])
        spectrum: Spectrum = np.concatenate(parts, axis=-1) * self._weights.astype(np.float32)
        return spectrum


class WavesAlong(Waves):
    """Along x, the last axis. The sums are real, so positive wavenumbers are enough."""

    _SIGNS = (1,)

    @cached_property
    def _few(self) -> Singles:
        return self._basis(self.targets.places, max(self._long, _FEW // 2)).T.copy()

    def sum_at(self, places: Floats, spectrum: Spectrum) -> Singles:
        rows = spectrum.reshape(-1, spectrum.shape[-1])
        sums = _product(rows.view(np.float32), self._basis(places, rows.shape[1]).T)
        return sums.reshape(*spectrum.shape[:-1], -1)

    def sum(self, spectrum: Spectrum, values: Singles) -> None:
        """Writes the sums at the targets to `values`, which is contiguous."""
        count = spectrum.shape[-1]
        direct = count if 2 * count <= len(self._few) else self._long
        rows, sums = spectrum.reshape(-1, count), values.reshape(-1, self.targets.size)
        _core.multiply_matrices(rows.view(np.float32), self._few[None, : 2 * direct], sums)
        if direct < count:
            padded = np.zeros((len(rows), self._period // 2 + 1), np.complex64)
            # The inverse transform counts every wave twice, except the last.
            np.multiply(rows[:, direct:], 0.5, out=padded[:, 1 : count - direct + 1])
            padded[:, -1] *= 2
            sums += scipy.fft.irfft(padded, norm="forward")[:, self._window]


class WavesAcross(Waves):
    """Along y, the last axis but one. Each wavenumber is followed by its negative."""

    _SIGNS = (1, -1)

    @cached_property
    def _few(self) -> Singles:
        return self._basis(self.targets.places, max(self._long, _FEW))

    def sum_at(self, places: Floats, spectrum: Spectrum) -> Spectrum:
        return _complex_product(self._phases(places, spectrum.shape[-2]), spectrum)

    def sum(self, spectrum: Spectrum) -> Spectrum:
        """At the targets."""
        count = spectrum.shape[-2]
        direct = count if count <= self._few.shape[1] else self._long
        # As amplitudes of cosines and sines, they need a real product, which is half of the work.
        forward, backward = spectrum[:, :direct:2], spectrum[:, 1:direct:2]
        paired = np.empty_like(spectrum[:, :direct])
        np.add(forward, backward, out=paired[:, ::2])
        np.multiply(backward - forward, 1j, out=paired[:, 1::2])
        values = _product(self._few, paired.view(np.float32)).view(np.complex64)
        pairs = (count - direct) // 2
        # One component at a time stays in the cache.
        for sums, waves in zip(values, spectrum, strict=True) if pairs else ():
            padded = np.zeros((self._period, waves.shape[-1]), np.complex64)
            padded[1 : pairs + 1] = waves[direct::2]
            padded[: -pairs - 1 : -1] += waves[direct + 1 :: 2]
            sums += scipy.fft.ifft(padded, axis=0, norm="forward", overwrite_x=True)[self._window]
        return values


def _product(left: Singles, right: Singles) -> Singles:
    """`left @ right`, for one right factor or a stack. Spare columns of `left` are ignored."""
    result = np.empty((*right.shape[:-2], len(left), right.shape[-1]), np.float32)
    _core.multiply_matrices(left, right.reshape(-1, *right.shape[-2:]), result)
    return result


def _complex_product(left: Singles | Spectrum, right: Spectrum) -> Spectrum:
    both = _product(np.vstack([left.real, left.imag]), right.view(np.float32)).view(np.complex64)
    product: Spectrum = both[..., : len(left), :] + np.complex64(1j) * both[..., len(left) :, :]
    return product


def _crowded_rule(highest: float, reach: float, longest: float) -> tuple[Floats, Floats]:
    """Wavenumbers from 0 to `highest` and their weights, for distances up to `reach`, and a
    response that varies over wavenumbers as low as 1/`longest`."""
    points, weights = _gauss(8 * math.ceil(1.5 + highest * reach / 20))
    if longest <= 2 * reach:
        return highest * points**2, 2 * highest * points * weights
    # Below `split`, they are spread evenly in their logarithm.
    split = min(1 / reach, highest / 2)
    rate = math.asinh(10 * split * longest)
    low, low_weights = _gauss(8 * math.ceil(1 + rate / 2))
    scale, rest = split / math.sinh(rate), highest - split
    return (
        np.concatenate([scale * np.sinh(rate * low), split + rest * points**2]),
        np.concatenate(
            [scale * rate * np.cosh(rate * low) * low_weights, 2 * rest * points * weights]
        ),
    )


@cache
def _gauss(count: int) -> tuple[Floats, Floats]:
    points, weights = roots_legendre(count)
    return (points + 1) / 2, weights / 2
