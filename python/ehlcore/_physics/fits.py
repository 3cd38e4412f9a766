"""Published curve fits for the film thickness."""

import math
from typing import NamedTuple


class Fit(NamedTuple):
    name: str
    film: float
    """Over Rx."""


def line_fits(U: float, G: float, W: float) -> tuple[Fit, Fit]:
    """The central and the minimum film."""
    return (
        Fit("Dowson-Toyoda", 3.06 * U**0.69 * G**0.56 * W**-0.10),
        Fit("Dowson-Higginson", 2.65 * U**0.70 * G**0.54 * W**-0.13),
    )


def point_fits(U: float, G: float, W: float, ellipticity: float) -> tuple[Fit, Fit]:
    """The central and the minimum film."""
    central = 2.69 * U**0.67 * G**0.53 * W**-0.067 * (1 - 0.61 * math.exp(-0.73 * ellipticity))
    minimum = 3.63 * U**0.68 * G**0.49 * W**-0.073 * (1 - math.exp(-0.68 * ellipticity))
    return Fit("Hamrock-Dowson", central), Fit("Hamrock-Dowson", minimum)


def moes_line_film(M: float, L: float) -> float:
    """Moes' blend of the four regimes' asymptotes, as h/(R √(2U))."""
    rigid, elastic = 3 / M, 2.62 * M**-0.2
    power = (7 + 8 * math.exp(-2 * elastic / rigid)) / 5
    piezoviscous = _norm(1.29 * L ** (2 / 3), 1.31 * M**-0.125 * L**0.75, -3.5) if L else 0.0
    return _norm(_norm(rigid, elastic, 7 / 3), piezoviscous, power)


def moes_point_film(M: float, L: float, ry_over_rx: float) -> float:
    """Nijenbanning, Venner and Moes' blend for the central film, as h/(Rx √(2U))."""
    D = 1 / ry_over_rx
    shape = 1 + 0.006 * math.log(D) + 0.63 * D ** (4 / 7)
    rigid = 145 * (1 + 0.796 * D ** (14 / 15)) ** (-15 / 7) / (D * M**2)
    elastic = 3.18 * shape ** (-14 / 25) * D ** (-1 / 15) * M ** (-2 / 15)
    power = 1.5 * (1 + math.exp(-1.2 * elastic / rigid))
    piezoviscous = 0.0
    if L:
        piezoviscous = _norm(
            1.29 * (1 + 0.691 * D) ** (-2 / 3) * L ** (2 / 3),
            1.48 * shape ** (-7 / 20) * D ** (-1 / 24) * M ** (-1 / 12) * L**0.75,
            -8,
        )
    return _norm(_norm(rigid, _norm(elastic, 1.8 / D, -4), 1.5), piezoviscous, power)


def _norm(a: float, b: float, power: float) -> float:
    """A smooth maximum, or for a negative power a smooth minimum."""
    nearest = max(a, b) if power > 0 else min(a, b)
    return nearest * math.pow((a / nearest) ** power + (b / nearest) ** power, 1 / power)
