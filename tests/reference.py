"""The reference contacts; see data/README.md."""

import csv
from types import SimpleNamespace

import ehlcore
import linear_waviness
from places import DATA


def _read(name):
    with (DATA / name).open() as file:
        rows = [
            SimpleNamespace(
                is_line=row.pop("contact") == "line",
                **{key: float(text) if text else None for key, text in row.items()},
            )
            for row in csv.DictReader(file)
        ]
    for row in rows:
        row.domain = (row.x_min, row.x_max) + (() if row.is_line else (-row.y_max, row.y_max))
    return rows


STEADY = _read("steady_contacts.csv")
SI = _read("si_contacts.csv")
# An elliptical row is scaled as the circular contact of radius Rx; this is Hertz scaling proper.
for scaled, si in zip(STEADY, SI, strict=True):
    if scaled.ry_over_rx not in (None, 1):
        factor = (scaled.x_min / si.x_min) ** -2
        for name in ("Hc_on_grid", "Hm_on_grid", "Hc_limit", "Hm_limit"):
            setattr(scaled, name, factor * getattr(scaled, name))
        scaled.domain = si.domain

# Venner and Bos (1994), from public transcriptions rather than from the paper itself.
VENNER_BOS_LINE_FILM = 0.09923
VENNER_BOS_FILM_RATIO = 1.86


def label(row):
    kind = "line" if row.is_line else "point" if row.ry_over_rx == 1 else "ellipse"
    return f"{kind} M={row.M:.4g} L={row.L:.4g} from {row.x_min:g}"


def moes_contact(row):
    kind = ehlcore.LineContact if row.is_line else ehlcore.PointContact
    shape = {} if row.is_line else {"ry_over_rx": row.ry_over_rx}
    return kind.from_moes(
        M=row.M, L=row.L, alpha=row.alpha, z=row.z, compressible=bool(row.compressible), **shape
    )


def si_contact(row):
    oil = ehlcore.Lubricant(
        viscosity=row.viscosity, alpha=row.alpha, z=row.z, compressible=bool(row.compressible)
    )
    shared = {
        "reduced_modulus": row.reduced_modulus,
        "mean_speed": row.mean_speed,
        "lubricant": oil,
    }
    if row.is_line:
        return ehlcore.LineContact(load_per_length=row.load, radius=row.rx, **shared)
    return ehlcore.PointContact(load=row.load, rx=row.rx, ry=row.ry, **shared)


def venner_bos_line_film(cells):
    contact = ehlcore.LineContact.from_moes(M=20, L=10, alpha=1.7e-8, z=0.69, compressible=False)
    return ehlcore.solve(contact, cells=cells, domain=(-4, 1.5)).Hc


def venner_bos_film_ratio(cells):
    contact = ehlcore.PointContact.from_moes(M=50, L=10, compressible=False)
    solution = ehlcore.solve(contact, cells=cells, domain=(-4.5, 1.5, -3, 3))
    return solution.Hc / solution.Hm


# Venner (1997), from a public transcription: a line with M = 100 and L = 11, in pure rolling.
# By the wavelength in half-widths, the share of a waviness of 0.1 Hc that is left at the centre.
VENNER = {4: 0.030, 2: 0.073, 1: 0.183, 0.5: 0.394, 0.25: 0.660, 0.125: 0.839}


def amplitude_ratio(wavelength, **settings):
    settling = 1.5
    amplitude = 0.1 * ehlcore.solve(ehlcore.LineContact.from_moes(100, 11), cells=2048).Hc
    waviness = ehlcore.Profile.waviness(amplitude=amplitude, wavelength=wavelength)
    contact = ehlcore.LineContact.from_moes(100, 11, profiles=(waviness, None))
    run = ehlcore.simulate(contact, duration=settling + wavelength, **settings)
    films = [s.Hc for s in run if s.time >= settling]
    return (max(films) - min(films)) / (2 * amplitude)


def converged_amplitude_ratios(wavelength, refinement=1):
    """By a simulation that `refinement` shows to have converged, and by linear theory."""
    grid = {"cells": 4096 * refinement, "domain": (-2, 1.25)}
    steps = round(refinement * (1.5 + wavelength) * max(256 / wavelength, 128))
    steady = ehlcore.solve(ehlcore.LineContact.from_moes(100, 11), **grid)
    return (
        amplitude_ratio(wavelength, steps=steps, limiter=None, **grid),
        linear_waviness.amplitude_ratio(steady, wavelength),
    )
