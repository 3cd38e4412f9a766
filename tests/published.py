"""Our results for the published cases in `data`. Run it to draw the manual's dimple."""

import math
import warnings

import numpy as np
from scipy.optimize import brentq

import ehlcore
from ehlcore._physics.hertz import hertz_ellipse
from places import DATA, ROOT

_DIMPLE_START = -256  # in µm


def hamrock_dowson_differences():
    """Of the minimum and the central film from theirs, relative, for each ellipse."""
    modulus, rx, viscosity, found = 2.187e11, 0.01111, 0.0411, []
    for k, W, U, G, *films in np.loadtxt(DATA / "hamrock_dowson.csv", delimiter=",", skiprows=1):
        ratio = brentq(lambda r, k=k: hertz_ellipse(r).aspect - k, 1, 50)
        contact = ehlcore.PointContact(
            load=W * modulus * rx**2,
            rx=rx,
            ry=ratio * rx,
            reduced_modulus=modulus,
            mean_speed=U * modulus * rx / viscosity,
            lubricant=ehlcore.Lubricant(viscosity=viscosity, alpha=G / modulus, z=0.67),
        )
        with warnings.catch_warnings(action="ignore", category=ehlcore.AccuracyWarning):
            s = ehlcore.solve(contact)
        found.append(np.array([s.minimum_film, s.central_film]) / rx / films - 1)
    return np.array(found)


def mourier_contact():

    def dimple(x, y):
        s = np.minimum(np.hypot(x - _DIMPLE_START * 1e-6, y) / (1.2 * 15.5e-6), 1)
        return -175e-9 * np.cos(np.pi * s / 2) * np.exp(-2 * s**2)

    return ehlcore.PointContact(
        load=15,
        rx=0.0125,
        reduced_modulus=110e9,
        mean_speed=0.09,
        lubricant=ehlcore.Lubricant(viscosity=0.25, alpha=22e-9),
        profiles=(ehlcore.Profile(dimple), None),
    )


def mourier_films(cells, x=None):
    """The places in µm, those of the dimple, and then the measured films and ours in nm."""
    path = DATA / "mourier_rolling.csv"
    measured_x, *measured = np.loadtxt(path, delimiter=",", skiprows=1).T
    heads = path.read_text().splitlines()[0].split(",")[1:]
    places, x = (
        np.array([float(head.split("_")[2]) for head in heads]),
        measured_x if x is None else x,
    )
    contact, start, speed = mourier_contact(), _DIMPLE_START, 0.09
    a, stride = contact.semi_axes[0] * 1e6, 3.2 / math.ceil(cells[0] / 200)
    travel = np.arange(0, places[-1] - start + stride / 2, stride)
    run = ehlcore.simulate(
        contact, times=travel * 1e-6 / speed, cells=cells, domain=(-2.6, 1.4, -1.8, 1.8)
    )
    ours = [
        np.interp(x, s.X * a, s.H[len(s.Y) // 2]) * s.central_film / s.Hc * 1e9
        for moved, s in zip(travel, run, strict=True)
        if np.abs(start + moved - places).min() < 1e-6
    ]
    return x, places, np.array(measured), np.array(ours)


if __name__ == "__main__":
    from matplotlib.figure import Figure

    print("Hamrock and Dowson, RMS:", np.sqrt(np.mean(hamrock_dowson_differences() ** 2, axis=0)))
    x, places, measured, ours = mourier_films((384, 192), np.arange(-130.0, 131))
    is_clear, errors = np.abs(x[::10] - places[:, None]) > 30, ours[:, ::10] - measured
    print(
        "Mourier, RMS in nm:", np.sqrt(np.mean(errors**2)), np.sqrt(np.mean(errors[is_clear] ** 2))
    )
    figure = Figure((11, 2.8), layout="constrained")
    for axes, place, theirs, own in zip(
        figure.subplots(1, 5, sharey=True), places, measured, ours, strict=True
    ):
        axes.plot(x, own, color="#0072b2", label="ehlcore")
        axes.plot(x[::10], theirs, "o", color="#d55e00", markersize=3, label="measured")
        axes.set(xlabel="x (µm)", title=f"dimple at {place:g} µm", ylim=(0, 420))
    figure.axes[0].set_ylabel("film (nm)")
    figure.axes[0].legend(loc="lower left")
    figure.savefig(ROOT / "docs/examples/measured-dimple.png", dpi=100)
