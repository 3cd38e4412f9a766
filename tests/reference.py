"""The reference contacts; see data/README.md."""

import csv
from pathlib import Path
from types import SimpleNamespace

import ehlcore


def _read(name):
    with (Path(__file__).parent / "data" / name).open() as file:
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


STEADY = [row for row in _read("steady_contacts.csv") if row.ry_over_rx in (None, 1)]
SI = [row for row in _read("si_contacts.csv") if row.ry in (None, row.rx)]

# Venner and Bos (1994), from public transcriptions rather than from the paper itself.
VENNER_BOS_LINE_FILM = 0.09923
VENNER_BOS_FILM_RATIO = 1.86


def label(row):
    return f"{'line' if row.is_line else 'point'} M={row.M:.4g} L={row.L:.4g} from {row.x_min:g}"


def moes_contact(row):
    kind = ehlcore.LineContact if row.is_line else ehlcore.PointContact
    return kind.from_moes(
        M=row.M, L=row.L, alpha=row.alpha, z=row.z, compressible=bool(row.compressible)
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
