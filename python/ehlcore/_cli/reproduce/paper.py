"""The values printed in Singh and Dutt's paper. `paper.csv` has those of its plots, uncorrected."""

import csv
from importlib.resources import files

KAPPAS = {"1/3": 1 / 3, "0": 0.0, "-1": -1.0}
LARGEST_CONVERGENT_KAPPA = {"Ls0": 0.9, "Ls1": 0.8}
# Its four tables, by order and processors: the slowest processor's seconds.
SECONDS = {(64, 4): 3.202e-3, (128, 4): 9.382e-3, (256, 4): 2.571e-3, (256, 8): 4.721e-3}


def series(figure: str, name: str) -> tuple[list[float], list[float]]:
    rows = csv.DictReader((files(__package__) / "paper.csv").read_text().splitlines())
    row = next(row for row in rows if (row["figure"], row["series"]) == (figure, name))
    return list(map(float, row["x"].split())), list(map(float, row["y"].split()))


def modelled_speedup(order: int, beta: int, processors: int) -> float:
    """Over serial banded elimination."""
    return 1 / (4 * (1 / processors + beta / order * (11 + 9 * processors)))
