"""Profiles, starvation, friction and time, from case files and the command line."""

import csv
import json
import math
import shutil
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from ehlcore import (
    Body,
    Case,
    LineContact,
    Lubricant,
    PointContact,
    Profile,
    Rheology,
    Solution,
    animate,
    simulate,
    solve,
)
from ehlcore._cases.description import Description
from ehlcore._contact.contacts import scaled_of
from ehlcore._output.time_table import TimeTable
from places import DATA

coarse_grids = pytest.mark.filterwarnings("ignore::ehlcore.AccuracyWarning")
LINE = """contact = "line"
load_per_length = "200 N/mm"
radius = "10 mm"
reduced_modulus = "220 GPa"
mean_speed = "1 m/s"
lubricant = { viscosity = "50 mPa s", alpha = "17 1/GPa" }
"""


def rows_of(path):
    with Path(path).open() as file:
        return list(csv.DictReader(file))


def column(path, name):
    return np.array([float(row[name]) for row in rows_of(path)])


@pytest.fixture
def example(command):
    def write(name):
        Path(f"{name}.toml").write_text(command(f"example {name}").out, "utf-8")
        return f"{name}.toml"

    return write


@coarse_grids
def test_a_case_file_equals_the_python_calls():
    rheology = Rheology(eyring_stress=4e6, limiting_stress=1e6, limiting_slope=0.08)
    shapes = Profile.waviness(amplitude=1e-8, wavelength=1.2e-4, angle=math.pi / 2)
    shapes += Profile.dent(depth=2e-7, diameter=9e-5, x=-1.5e-4)
    steel = {"modulus": 2e11, "poisson": 0.3, "speed": 0.75}
    contact = PointContact.from_bodies(
        Body(rx=0.01, profile=shapes, **steel),
        Body(rx=math.inf, profile=Profile.load(DATA / "trace.csv", periodic=True), **steel),
        load=10,
        lubricant=Lubricant(viscosity=0.05, alpha=1.7e-8, rheology=rheology),
        oil_layer=6e-7,
    )
    times = [0, 2e-4, 4e-4]
    *_, expected = simulate(
        contact,
        duration=4e-4,
        steps=8,
        load=(times, [8, 10, 9]),
        mean_speed=(times, [0.625, 0.75, 0.75]),
        sliding_speed=(times, [0.25, 0.5, 0]),
        cells=(48, 32),
        domain=(-3, 1.5, -2, 2),
    )
    *_, found = Case.load(DATA / "time-v1.toml").simulate()
    np.testing.assert_allclose(found.H, expected.H, rtol=1e-9)
    assert found.power_loss == pytest.approx(expected.power_loss, rel=1e-9)


@pytest.mark.parametrize(
    ("name", "column"),
    [("dent", "shear_stress_Pa"), ("crowned-roller", "film_m"), ("starved", "film_fraction")],
)
def test_the_steady_examples(command, example, name, column):
    done = command(f"solve {example(name)} --plot a.png --output a.npz --output a.csv --cells 96")
    assert done.status == 0
    assert done.out == command("show a.npz").out
    assert column in rows_of("a.csv")[0]
    assert Image.open("a.png").convert("L").getextrema() == (0, 255)


def test_a_traction_curve_is_one_sweep(command, example):
    done = command(f"sweep {example('traction')} --cells 64")
    assert done.status == 0
    friction = column("traction-sweep.csv", "friction_coefficient")
    assert friction[0] == 0
    assert (np.diff(friction) > 0).all()
    assert 0.03 < friction[-1] < 0.075
    alone = json.loads(command("solve traction.toml --cells 64 --slide-roll 15% --json").out)
    assert alone["friction_coefficient"] == pytest.approx(friction[-1], rel=1e-4)
    assert alone["power_loss"] == pytest.approx(
        column("traction-sweep.csv", "power_loss (W)")[-1], rel=1e-4
    )


def test_a_doubtful_newtonian_friction_is_given_only_with_its_warning(command):
    Path("case.toml").write_text(LINE)
    done = command("solve case.toml --slide-roll 1 --json")
    assert (done.err, json.loads(done.out)["friction_coefficient"]) == ("", None)
    done = command("sweep case.toml --vary slide_roll 0 1 2 --json")
    assert "give the lubricant a rheology" in done.err
    assert json.loads(done.out)["points"][1]["friction_coefficient"] > 0.1


def test_changing_one_speed_keeps_the_other():
    case = Description.load(DATA / "case-v1.toml")
    own = case.contact
    faster, sliding = (
        case.changed(change).contact for change in ({"mean_speed": 20}, {"slide_roll": 1})
    )
    assert scaled_of(faster).slide_roll == pytest.approx(scaled_of(own).slide_roll)
    assert scaled_of(own).slide_roll != 0
    assert (sliding.L, scaled_of(sliding).slide_roll) == pytest.approx((own.L, 1))


def test_the_cam_example(command, example):
    done = command(f"simulate {example('cam')} --cells 768 --steps 90 --animation cam.gif")
    assert done.status == 0
    assert done.out == Path("cam-time.csv").read_text()
    speed, film = (
        column("cam-time.csv", name) for name in ("mean_speed (m/s)", "central_film (m)")
    )
    reversals = np.flatnonzero(np.diff(np.sign(speed)))
    assert len(reversals) == 2
    assert np.abs(reversals - film.argmin()).min() <= 3
    assert column("cam-time.csv", "load (N/m)").max() == pytest.approx(584 / 0.022)
    with Image.open("cam.gif") as animation:
        assert animation.n_frames == 91
    assert Path("cam-time.png").stat().st_size > 10_000


@coarse_grids
def test_the_dimple_example_and_its_animation(example):
    run = list(Case.load(example("dimple")).simulate(cells=48, steps=16))
    assert max(s.central_film for s in run) > 1.3 * run[0].central_film
    animate(run, "dimple.gif")
    with Image.open("dimple.gif") as animation:
        assert animation.n_frames == 17
    assert "t = 3 ms" in run[8].plot("a.png").get_suptitle()
    with pytest.raises(ValueError, match="solutions that simulate gives"):
        animate([solve(LineContact.from_moes(5, 5))], "steady.gif")


def test_an_interrupted_command_resumes(command, monkeypatch):
    line = "simulate line --M 10 --L 5 --duration 2 --steps 10 --cells 512 --initial-film 0.1"
    whole = json.loads(command(f"{line} --json --output whole.csv").out)["steps"]
    add = TimeTable.add

    def until_halfway(self, solution):
        row = add(self, solution)
        if solution.time > 1:
            raise KeyboardInterrupt
        return row

    with monkeypatch.context() as patch:
        patch.setattr(TimeTable, "add", until_halfway)
        stopped = command(line)
    assert stopped.status == 130
    assert "go on with --resume" in stopped.err
    assert Solution.load("line-time.npz").time == 1
    assert command(f"{line} --resume").status == 0
    assert list(column("line-time.csv", "Hc")) == [step["Hc"] for step in whole]
    assert command(f"{line} --resume --M 11").status == 2
    assert len(rows_of("line-time.csv")) == 11


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (LINE, "nothing to simulate"),
        (LINE + "time.duration = '3 mm'", "must be a time"),
        (LINE + "time.duration = 1\nsolver.tolerance = 3", "tolerance must be from"),
        (LINE + "time.duration = 1\nsolver.method = 'Lhs1'", "not with method='Lhs1'"),
        (LINE + "time.table = 'nowhere.csv'", "No such file"),
        (LINE + 'time.table = "load_per_length\\n1e5\\n2e5"', "a column of times"),
        (LINE + 'time.table = "time,load\\n0,1\\n1,2"', "needs a length"),
        (LINE + 'time.table = "time,mean_speed\\n0,1\\n1,fast"', "line 3: mean_speed must be"),
        (LINE + 'time.table = "time,mean_speed\\n0,1\\n1,2-"', "line 3: mean_speed must be"),
        (LINE + 'time.table = "time,mean_speed\\n1,1\\n2,1"', "must start at 0"),
        (LINE + 'time.table = "time,mean_sped\\n0,1\\n2,1"', "did you mean 'mean_speed'"),
        (LINE + 'time.table = "time,body1.speed\\n0,1\\n2,1"', "body2.speed is needed too"),
        (
            LINE + "time.duration = 1\nprofile1.dent.depth = '1 um'",
            "missing profile1.dent.diameter",
        ),
        (LINE + "profile1.dent.dept = '1 um'", "did you mean 'profile1.dent.depth'"),
        ("contact = 'line'\nM = 9\nL = 9\noil_layer = '1 um'", "bare numbers, in Hertz scaling"),
    ],
)
def test_faults_are_named(command, content, message):
    Path("case.toml").write_text(content)
    done = command("simulate case.toml")
    assert (done.status, done.out) == (2, "")
    assert message in done.err
    assert [path.name for path in Path().iterdir()] == ["case.toml"]


def test_a_measured_file_is_never_overwritten(command):
    for name in ("time-v1.toml", "trace.csv"):
        shutil.copy(DATA / name, name)
    for verb in ("simulate", "solve", "sweep --vary load 5 9 2"):
        done = command(f"{verb} --output trace.csv -- time-v1.toml")
        assert (done.status, "is an input" in done.err) == (2, True)
