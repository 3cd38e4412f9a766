"""Every effect across ranks, against the same call in one process."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import divided
from ehlcore import Solution
from ehlcore._cli import main
from ehlcore._results.outputs import scalars, stored_fields
from launcher import run_on_ranks
from places import ROOT

NAMES = [*divided.STEADY, *divided.IN_TIME]
PASSING_DENT = """
version = 2
contact = "point"
load = "5 N"
radius = "10 mm"
reduced_modulus = "220 GPa"
mean_speed = "0.5 m/s"
oil_layer = "flooded"
lubricant = { viscosity = "50 mPa s", alpha = "17 1/GPa" }
profile1.dent = { depth = "0.1 um", diameter = "100 um", x = "-50 um" }
"""


# Reading the friction of a Newtonian oil that slides gives this warning.
@pytest.mark.filterwarnings("ignore:shear heating from sliding")
@pytest.mark.parametrize("ranks", [5, 4, 3, 2, 1])
def test_every_effect_agrees_with_one_process(ranks, tmp_path):
    done = run_on_ranks(ranks, "-m", "mpi4py", ROOT / "tests/divided.py", tmp_path / "out", *NAMES)
    assert done.returncode == 0, done.stderr
    results = pickle.loads((tmp_path / "out").read_bytes())
    for name in NAMES:
        (found, told), (expected, warned) = results[name], divided.alone(name)
        assert told == warned, name
        for s, serial in zip(found, expected, strict=True):
            assert_agrees(s, serial, name)


def assert_agrees(s, serial, name):
    """Within the iteration's own error, although it takes the same steps."""
    assert (s.cells, s.time, len(s.history)) == (serial.cells, serial.time, len(serial.history))
    for own, values in stored_fields(serial).items():
        assert_allclose(getattr(s, own.name), values, 1e-5, 1e-5 * values.max(), err_msg=name)
    found, expected = (scalars(one, wants_friction=True) for one in (s, serial))
    # A film at rest is flat, so rounding chooses the place of its minimum.
    x, y = found.pop("minimum_at")
    there = serial.H[abs(serial.Y - y).argmin(), abs(serial.X - x).argmin()]
    assert there == pytest.approx(serial.Hm, rel=1e-6), name
    for key, value in found.items():
        least = 1e-12 * (key == "friction_coefficient")  # in pure rolling
        assert value == (expected[key] and pytest.approx(expected[key], 1e-4, least)), (name, key)


@pytest.mark.parametrize(("first", "then"), [(3, 2), (1, 4), (2, 1)])
def test_a_checkpoint_resumes_on_another_number_of_ranks(first, then, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "dent.toml").write_text(PASSING_DENT)
    command = [
        "simulate",
        "dent.toml",
        "--cells",
        "64",
        "--domain",
        "-4",
        "1.5",
        "-2.5",
        "2.5",
        "--output",
    ]
    whole, half = ["--duration", "8e-5", "--steps", "8"], ["--duration", "4e-5", "--steps", "4"]
    assert main([*command, "alone.csv", *whole]) == 0
    for ranks, more, lines in ((first, half, 6), (then, [*whole, "--resume"], 5)):
        done = run_on_ranks(ranks, "-m", "ehlcore", *command, "shared.csv", *more)
        assert (done.returncode, done.stdout.count("\n")) == (0, lines), done.stderr
    shared, alone = (np.genfromtxt(f"{n}.csv", delimiter=",")[1:] for n in ("shared", "alone"))
    assert_allclose(shared, alone, rtol=1e-5, atol=1e-14)
    assert_allclose(Solution.load("shared.npz").H, Solution.load("alone.npz").H, rtol=1e-5)
