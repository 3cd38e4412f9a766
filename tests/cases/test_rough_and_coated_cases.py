"""The keys and flags for coatings, asperities, dry contacts and the stress."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest

import ehlcore
from ehlcore import Asperities, Body, Case, Coating
from ehlcore._drivers.stress import stress_of

BODIES = """
contact = "line"
load_per_length = "100 N/mm"
body1 = { radius = "10 mm", modulus = "210 GPa", poisson = 0.3, roughness = "0.2 um" }
body2.radius = "flat"
body2.modulus = "210 GPa"
body2.poisson = 0.3
"""
OILED = f"""{BODIES}
mean_speed = "0.3 m/s"
slide_roll = 0.05
lubricant = {{ viscosity = "40 mPa s", alpha = "15/GPa", eyring_stress = "6 MPa" }}
"""
LAYER = 'body2.coating = { thickness = "20 µm", modulus = "70 GPa", poisson = 0.25 }\n'
ASPERITIES = '[asperities]\nfriction = "8 %"\nlay = 3\nsummits = "Greenwood-Tripp"\n'
OWN = Asperities(friction=0.08, lay=3, summits="greenwood-tripp")


@pytest.fixture
def write(command):
    def written(text):
        Path("case.toml").write_text(text, "utf-8")
        return "case.toml"

    return written


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def test_a_body_has_its_coating_and_hardness(write):
    contact = Case.load(write(f'{BODIES}{LAYER}body2.hardness = "700 HV"')).contact
    steel = {"modulus": 210e9, "poisson": 0.3}
    layer = Coating(20e-6, 70e9, 0.25)
    flat = Body(rx=np.inf, **steel, hardness=700 * 9.80665e6, coating=layer)
    ball = Body(rx=0.01, **steel, roughness=0.2e-6)
    assert repr(contact) == repr(ehlcore.LineContact.from_bodies(ball, flat, load_per_length=1e5))


@pytest.mark.parametrize(
    ("text", "flags", "mixed"),
    [
        ("", "", False),
        ("", "--mixed", True),
        ("mixed = true", "", True),
        ("[solver]\nmixed = true", "--no-mixed", False),
        ("[asperities]", "", True),
        (ASPERITIES, "", OWN),
        (ASPERITIES, "--no-mixed", False),
        (f"mixed = false\n{ASPERITIES}", "--mixed", OWN),
    ],
)
def test_asperities_are_turned_on_and_off(command, write, text, flags, mixed):
    found = json.loads(command(f"solve {write(OILED + text)} {flags} --json").out)
    expected = ehlcore.solve(Case.load("case.toml").contact, mixed=mixed)
    assert found["Hm"] == expected.Hm
    assert found["friction_coefficient"] == expected.friction_coefficient
    assert ("asperity_load_share" in found) == bool(mixed)


def test_python_overrides_the_file(write):
    case = Case.load(write(f"{OILED}mixed = false\n{ASPERITIES}"))
    assert case.solve(mixed=True).Hm == ehlcore.solve(case.contact, mixed=OWN).Hm
    assert case.solve(mixed=Asperities()).Hm == ehlcore.solve(case.contact, mixed=True).Hm
    *_, last = case.simulate(mixed=True, duration=1e-4, steps=2)
    assert last.asperity_load_share == pytest.approx(
        case.solve(mixed=True).asperity_load_share, abs=0.01
    )
    assert isinstance(case.solve(dry=True, cells=64), ehlcore.DrySolution)


def test_the_summits_come_from_a_measured_surface(write, rng):
    heights = np.convolve(rng.normal(size=2000), np.hanning(9), "valid") * 0.1
    np.savetxt("trace.txt", heights)
    source = 'measured = { file = "trace.txt", height_unit = "um", spacing = "1 um" }'
    case = Case.load(write(f"{OILED}[asperities]\nfriction = 0.08\n{source}"))
    surface = ehlcore.Profile.load("trace.txt", height_unit="um", spacing=1e-6)
    own = Asperities.from_profile(surface, friction=0.08)
    assert case.solve().Hm == ehlcore.solve(case.contact, mixed=own).Hm


def test_a_dry_solve_with_its_stress_and_files(command, write):
    files = "--plot p.png --output p.csv --stress s.svg --stress s.vtk"
    done = command(f"solve {write(BODIES + LAYER)} --dry --stress-body 2 --json {files}")
    assert (done.status, done.err) == (0, "")
    found, dry = json.loads(done.out), ehlcore.solve_dry(Case.load("case.toml").contact)
    assert (found["max_pressure"], found["grid_error"]) == (dry.max_pressure, dry.grid_error)
    assert found["max_interface_shear"] == stress_of(dry, body=2).max_interface_shear
    assert all(Path(name).stat().st_size for name in ("p.png", "p.csv", "s.svg", "s.vtk"))


def test_flags_alone_give_hertz_stress(command):
    done = command(
        "solve line --dry --load 1e5 --radius 10mm --reduced-modulus 230GPa --stress --json"
    )
    found = json.loads(done.out)
    assert found["max_shear"] / found["hertz_pressure"] == pytest.approx(0.3003, rel=2e-3)


def test_a_lubricated_case_is_solved_dry_and_a_saved_one_shows_its_stress(command, write):
    case = write(f"{OILED}{ASPERITIES}[stress]\nbody = 2\ndepths = ['10 um', '50 um']")
    assert command(f"solve {case} --dry --no-stress").out.count("Stress") == 0
    solved = command(f"solve {case} --output s.npz").out
    assert "Stress in the second body" in solved
    found, shown = (
        json.loads(command(f"{line} --json").out)
        for line in (f"solve {case}", "show s.npz --stress-body 2")
    )
    assert shown["max_von_mises"] == pytest.approx(found["max_von_mises"], rel=1e-4)


def test_sweeps_have_the_new_columns(command, write):
    sweep = '[sweep]\nbody2.coating.thickness = ["1 um", "1 mm"]'
    done = command(f"sweep {write(BODIES + LAYER + sweep)} --dry --stress-body 2 --jobs 1")
    assert (done.status, done.err) == (0, "")
    thin, thick = rows_of("case-sweep.csv")
    for row, modulus in ((thin, 210e9 / 0.91), (thick, 2 / (0.91 / 210e9 + 0.9375 / 70e9))):
        hertz = np.sqrt(1e5 * modulus / (2 * np.pi * 0.01))
        assert float(row["max_pressure (Pa)"]) == pytest.approx(hertz, rel=0.01)
    assert float(thick["max_interface_shear (Pa)"]) < float(thick["max_shear (Pa)"])


def test_the_example_of_dry_spots_touches(command, write):
    case = Case.load(write(command("example dry-spots").out))
    with pytest.warns(ehlcore.AccuracyWarning, match="more cells"):
        s = case.solve(cells=(256, 96))
    assert 0 < s.asperity_load_share < 0.2
    assert s.minimum_film > 0


def test_the_stribeck_example_runs_from_boundary_friction_to_a_full_film(command, write):
    done = command(f"sweep {write(command('example stribeck').out)} --jobs 1")
    assert (done.status, done.err) == (0, "")
    rows = rows_of("case-sweep.csv")
    speeds, shares, friction = (
        np.array([float(row[name]) for row in rows])
        for name in ("mean_speed (m/s)", "asperity_load_share", "friction_coefficient")
    )
    assert speeds[-1] / speeds[0] == pytest.approx(1e5)
    assert (np.diff(shares) < 0).all()
    assert (shares[0], shares[-1]) == pytest.approx((1, 0), abs=0.01)
    assert friction[0] == pytest.approx(0.12, rel=0.01)
    assert friction[-1] < 0.02


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (BODIES, "solve", "no lubricant and no speed"),
        (BODIES, "sweep --vary load_per_length 1e5 2e5 2", "no lubricant and no speed"),
        (f"{BODIES}mean_speed = 1", "solve", "missing lubricant.viscosity"),
        (f"{OILED}body2.coating = 3e-6", "solve", "must be a table, whose keys are thickness"),
        (f"{OILED}body2.coating.thickness = 3e-6", "solve", "missing body2.coating.modulus"),
        (OILED + LAYER.replace('"20 µm"', "20"), "solve", "body2.coating: thickness must be"),
        (f"{OILED}body2.hardness = 700", "solve", "Vickers"),
        (f'{OILED}mixed = "yes"', "solve", "mixed must be true or false"),
        (f"{OILED}[asperities]\nsummits = 3", "solve", "asperities: summits must be one of"),
        (f"{OILED}[asperities]\nfricton = 0.1", "solve", "did you mean 'asperities.friction'"),
        (f"{OILED}dry = true\nmixed = true", "solve", "mixed would be ignored"),
        (f"{OILED}dry = true\n{ASPERITIES}", "solve", "[asperities] would be ignored"),
        (OILED, "solve --dry --thermal", "thermal would be ignored"),
        (OILED, "solve --dry --output d.npz", "export it as .csv or .vtk"),
        (f"{OILED}dry = true", "simulate --duration 1ms", "no course in time"),
        (f"{OILED}[stress]\nbody = 3", "solve", "stress.body must be 1 or 2"),
        (OILED, "solve --stress s.csv", ".vtk"),
        (OILED, "solve --stress a.png --plot a.png", "both the solution and its stress"),
    ],
    ids=lambda value: value.splitlines()[-1][:30],
)
def test_mistakes_are_named(command, write, text, line, message):
    name, _, flags = line.partition(" ")
    done = command(f"{name} {write(text)} {flags}")
    assert (done.status, done.out) == (2, "")
    assert message in done.err
