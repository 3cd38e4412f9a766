import math

import numpy as np
import pytest
import scipy.fft
from ContactMechanics import FreeFFTElasticHalfSpace

import ehlcore


@pytest.mark.parametrize("threads", [1, 2], ids="{} threads".format)
def test_point_deformation(threads, race_against, limits, report, target):
    n = 512
    pressure = np.random.default_rng(0).random((n, n))
    deform = ehlcore.PointDeformation((n, n), (1, 1), threads=threads)
    # With this modulus, the peer's 1/(π E*) is our 2/π². Its forces pull.
    half_space, forces = FreeFFTElasticHalfSpace((n, n), math.pi / 2, (n, n)), -pressure
    np.testing.assert_allclose(deform(pressure), half_space.evaluate_disp(forces)[:n, :n], 1e-9)
    ours, peer = race_against(
        lambda: deform(pressure), lambda: half_space.evaluate_disp(forces), rounds=31
    )
    # Three complex FFTs of n values for each column, each way; twelve values move for each node.
    gap = limits[threads].distance(ours, 12 * 8 * n**2, 6 * n * 5 * n * math.log2(n))
    report(f"{ours * 1e3:7.1f} ms, {peer / ours:5.1f} x ContactMechanics' speed, {gap}")
    if threads == 2:
        target("speed over ContactMechanics", peer / ours, at_least=5)


@pytest.mark.parametrize("n", [128, 512, 2048])
def test_convolution_against_pocketfft(n, race_against, report):
    """Both on one thread, with the kernel's transform found beforehand."""
    pressure = np.random.default_rng(0).random((n, n))
    deform = ehlcore.PointDeformation((n, n), (1, 1), threads=1)
    impulse = np.zeros((n, n))
    impulse[0, 0] = 1
    distances = np.minimum(np.abs(np.fft.fftfreq(2 * n, 1 / (2 * n))), n - 1).astype(int)
    spectrum = scipy.fft.rfft2(deform(impulse)[np.ix_(distances, distances)]).real.copy()

    def by_pocketfft():
        # Rows that are only padding are neither transformed nor transformed back.
        transformed = scipy.fft.fft(scipy.fft.rfft(pressure, 2 * n), 2 * n, axis=0)
        transformed *= spectrum
        rows = scipy.fft.ifft(transformed, axis=0, overwrite_x=True)[:n]
        return scipy.fft.irfft(rows, overwrite_x=True)[:, :n]

    np.testing.assert_allclose(deform(pressure), by_pocketfft(), 1e-9)
    ours, peer = race_against(lambda: deform(pressure), by_pocketfft, rounds=15)
    report(f"{ours * 1e3:7.2f} ms, {peer / ours:5.1f} x pocketfft's speed")
