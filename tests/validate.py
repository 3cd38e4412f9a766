"""The full validation, too long for the test suite: `python tests/validate.py [table|range]`."""

import argparse
import itertools
import sys
import time

import numpy as np

import ehlcore
import reference


def compare(name, found, expected, tolerance):
    errors = np.atleast_1d(np.divide(found, expected) - 1)
    passed = bool(np.all(np.abs(errors) <= tolerance))
    listed = " ".join(f"{error:+8.4%}" for error in errors)
    print(f"{name:52} {listed:18} within {tolerance:4.1%}: {'yes' if passed else 'NO'}", flush=True)
    return passed


def table():
    """Both films of every reference row on its own grid, and the published values."""
    for row in reference.STEADY:
        contact, name = reference.moes_contact(row), reference.label(row)
        grid = {"cells": int(row.cells), "domain": row.domain}
        s = ehlcore.solve(contact, limiter=None, kappa=-1, **grid)
        yield compare(f"{name}, same scheme", (s.Hc, s.Hm), (row.Hc_on_grid, row.Hm_on_grid), 1e-3)
        s = ehlcore.solve(contact, **grid)
        tolerance = 0.02 if row.M == 1000 else 0.005
        yield compare(f"{name}, default", (s.Hc, s.Hm), (row.Hc_limit, row.Hm_limit), tolerance)
    film, ratio = reference.venner_bos_line_film(4096), reference.venner_bos_film_ratio(512)
    yield compare("Venner and Bos, line Hc", film, reference.VENNER_BOS_LINE_FILM, 1e-3)
    yield compare("Venner and Bos, point Hc/Hm", ratio, reference.VENNER_BOS_FILM_RATIO, 5e-3)


def whole_range():
    """Convergence with no solver settings, over the stated range of M and L."""
    for kind, loads in (
        (ehlcore.LineContact, (1, 2, 5, 10, 20, 50, 100, 200, 500)),
        (ehlcore.PointContact, (3, 10, 30, 100, 300, 1000, 3000)),
    ):
        for M, L in itertools.product(loads, (0, 1, 2.5, 5, 10, 17.5, 25)):
            start = time.perf_counter()
            try:
                s = ehlcore.solve(kind.from_moes(M, L))
            except ehlcore.ConvergenceError as error:
                s = error.last_iterate
            print(
                f"{kind.__name__:12} M={M:<5} L={L:<5} Hc={s.Hc:<11.5g} Hm={s.Hm:<11.5g} "
                f"{s.cells[0]:5} cells, error {s.grid_error:.2%}, "
                f"{time.perf_counter() - start:5.2f} s{'' if s.converged else '  NOT CONVERGED'}",
                flush=True,
            )
            yield s.converged and s.Hm > 0


if __name__ == "__main__":
    parts = {"table": table, "range": whole_range}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts, nargs="?", default="table")
    results = list(parts[parser.parse_args().part]())
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    sys.exit(not all(results))
