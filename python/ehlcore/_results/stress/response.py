"""How one wave of surface load stresses a half-space, bare or under a bonded layer.

In axes along and across its wavevector, a wave is a plane strain and an antiplane shear. With s the
wavenumber times the distance from where it starts, the first has the Airy function (A + B s) e^-s
and the second the displacement C e^-s. A layer also has such waves that rise from the interface.
Nothing grows with depth, and nothing divides by 1 - 2ν.
"""

import math
from typing import NamedTuple

import numpy as np

from ... import _core
from ..._support.checks import Floats
from .waves import Spectrum

COMPONENTS = ("xx", "yy", "zz", "xy", "yz", "xz")


class Layer(NamedTuple):
    thickness: float
    stiffness: float
    """Its shear modulus over the substrate's."""
    poisson: float

    @property
    def spread(self) -> float:
        """About how far it carries a load sideways. A stiff one bends as a plate does."""
        return self.thickness * max(math.cbrt(self.stiffness), 1)

    @property
    def reach(self) -> float:
        """The longest wave that it alters, over 2π. A stiff one stretches over this length."""
        return self.thickness * max(self.stiffness, 1)


class Material(NamedTuple):
    poisson: float
    layer: Layer | None = None


class Level(NamedTuple):
    """A depth, and which side it is on if it is that of the interface."""

    depth: float
    is_substrate: bool = True


class _Wave(NamedTuple):
    A: Spectrum
    B: Spectrum
    C: Spectrum


class Response:
    """To a pressure and a traction along x, whose spectra are indexed [ky, kx]."""

    def __init__(
        self, material: Material, kx: Floats, ky: Floats, pressure: Spectrum, traction: Spectrum
    ) -> None:
        k = np.sqrt(kx**2 + ky[:, None] ** 2)
        cos, sin = (kx / k).astype(np.float32), (ky[:, None] / k).astype(np.float32)
        self._material, self._wavevectors = material, np.array([k, cos, sin], np.float32)
        bare = _Wave(pressure, pressure - 1j * cos * traction, -sin * traction)
        layer = material.layer
        waves = [bare] if layer is None else _in_layer(material.poisson, layer, k, bare)
        self._waves = [
            np.array([part for one in wave for part in (one.real, one.imag)], np.float32)
            for wave in waves
        ]

    def at(self, level: Level, rows: int, columns: int) -> Spectrum:
        """The spectra of the `COMPONENTS`, for the first rows and columns of waves."""
        poisson, layer = self._material
        if layer is None or level.is_substrate:
            below = level.depth - (0 if layer is None else layer.thickness)
            falling, rising = (self._waves[-1], below), None
        else:
            poisson, falling = layer.poisson, (self._waves[0], level.depth)
            rising = self._waves[1], layer.thickness - level.depth
        return _core.stress_spectrum(self._wavevectors, falling, rising, poisson, rows, columns)


def _in_layer(poisson: float, layer: Layer, k: Floats, bare: _Wave) -> list[_Wave]:
    """The waves that fall from the surface, rise from the interface, and pass into the substrate.

    `bare` is the wave that the same load gives in a half-space.
    """
    t = k * layer.thickness
    decay = np.exp(-np.minimum(t, 30))
    (aa, ab), (ba, bb), (pa, pb), (qa, qb) = _scattering(poisson, layer)
    # What a falling wave's A and B give to the rising one's, back at the surface.
    back = decay**2
    b_of_a, b_of_b = back * ba, back * (ba * t + bb)
    a_of_a, a_of_b = back * aa + t * b_of_a, back * (aa * t + ab) + t * b_of_b
    # There the two together must have the Airy function and the slope of the bare wave.
    m00, m01 = 1 + a_of_a, a_of_b
    m10, m11 = 2 * a_of_a - b_of_a, 1 + 2 * a_of_b - b_of_b
    inverse = 1 / (m00 * m11 - m01 * m10)
    A = (m11 * inverse) * bare.A - (m01 * inverse) * bare.B
    B = (m00 * inverse) * bare.B - (m10 * inverse) * bare.A
    echo = (layer.stiffness - 1) / (layer.stiffness + 1)
    C = bare.C / (1 - echo * back)

    a, b, c = (A + t * B) * decay, B * decay, C * decay
    rising = _Wave(aa * a + ab * b, ba * a + bb * b, echo * c)
    passed = _Wave(pa * a + pb * b, qa * a + qb * b, (1 - echo) * c)
    return [_Wave(A, B, C), rising, passed]


def _scattering(poisson: float, layer: Layer) -> Floats:
    """The A and B of the rising and of the passed wave, from those that arrive at the interface."""

    def continuous(poisson: float, compliance: float) -> Floats:
        """The normal and shear stress and the two displacements, for a falling wave's A and B."""
        displacements = np.array([[1, 2 * poisson - 2], [1, 1 - 2 * poisson]])
        return np.vstack([[[1, 0], [-1, 1]], compliance * displacements])

    falling = continuous(layer.poisson, 1)
    rising = falling * [[1], [-1], [1], [-1]]
    unknown = np.hstack([-rising, continuous(poisson, layer.stiffness)])
    return np.linalg.solve(unknown, falling).astype(np.float64)
