"""The full validation, too long for the test suite: `python tests/validate.py`."""

import sys
import warnings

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
        yield compare(f"{name}, default", (s.Hc, s.Hm), (row.Hc_limit, row.Hm_limit), 0.005)
    film, ratio = reference.venner_bos_line_film(4096), reference.venner_bos_film_ratio(512)
    yield compare("Venner and Bos, line Hc", film, reference.VENNER_BOS_LINE_FILM, 1e-3)
    yield compare("Venner and Bos, point Hc/Hm", ratio, reference.VENNER_BOS_FILM_RATIO, 5e-3)


def waviness():
    """Converged against linear theory. The distance to Venner's values is reported, not judged."""
    for wavelength, published in reference.VENNER.items():
        usual = reference.amplitude_ratio(wavelength)
        fine, _ = reference.converged_amplitude_ratios(wavelength)
        finer, linear = reference.converged_amplitude_ratios(wavelength, refinement=2)
        print(
            f"wavelength {wavelength}: defaults {usual:.3f}, fine {fine:.3f}, finer {finer:.3f}, "
            f"theory {linear:.3f}; {finer - published:+.3f} from Venner's {published:.3f}"
        )
        yield compare("  against linear theory", finer, linear, 0.01)


if __name__ == "__main__":
    warnings.filterwarnings("ignore", "the inlet is too short")
    results = [*table(), *waviness()]
    print(f"{results.count(True)} passed, {results.count(False)} failed")
    sys.exit(not all(results))
