import csv
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from ehlcore import LineContact, solve
from ehlcore._cases.description import Description
from ehlcore._cases.sweep.points import Point, read_points
from ehlcore._cases.sweep.workers import solve_points
from places import DATA

SAMPLE = DATA / "case-v1.toml"
TABLE = "label,load (kN),mean_speed (m/s),temperature (°C)\nidle,1.5,0.75,40\nfull,12,4.5,85.5\n"
POINTS = [
    Point({"load": 1500, "mean_speed": 0.75, "lubricant.temperature": 313.15}, {"label": "idle"}),
    Point({"load": 12e3, "mean_speed": 4.5, "lubricant.temperature": 358.65}, {"label": "full"}),
]
GERMAN = TABLE.replace(",", ";").replace(".", ",")


def rows_of(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def points_from(tmp_path):
    def read(content):
        path = tmp_path / "points.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_points(path)

    return read


def test_the_files_ranges_give_the_single_solves(command):
    done = command(f"sweep {SAMPLE}")
    assert (done.status, done.err) == (0, "")
    assert done.out == Path("case-v1-sweep.csv").read_text()
    assert Path("case-v1-sweep.png").read_bytes().startswith(b"\x89PNG")
    rows = rows_of("case-v1-sweep.csv")
    inputs = [(float(r["lubricant.temperature (K)"]), float(r["load (N)"])) for r in rows]
    assert inputs == [(T, load) for T in (313.15, 343.15) for load in (1e3, 3e3, 9e3)]
    for (T, load), row in zip(inputs, rows, strict=True):
        alone = Description.load(SAMPLE).changed({"load": load, "lubricant.temperature": T}).solve()
        assert float(row["minimum_film (m)"]) == pytest.approx(alone.minimum_film, rel=1e-5)


def test_flags_alone_make_a_sweep(command):
    done = command("sweep line --L 10 --vary M 10 40 3 log --json --output m.csv --plot m.svg")
    points = json.loads(done.out)["points"]
    assert [point["M"] for point in points] == [10, 20, 40]
    assert points[1]["Hc"] == pytest.approx(solve(LineContact.from_moes(20, 10)).Hc, rel=5e-4)
    assert Path("m.svg").exists()


def test_failed_points_are_marked_and_labels_stay_text(command):
    labels = ["=1+2", "007", "@SUM(A1)", 'Größe, "x"', "-40", "$\\nonsense$"]
    loads = ["2000", "-5", "n/a", "3000", "", "1 kN"]
    with Path("points.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("name", "load"), *zip(labels, loads, strict=True)])
    done = command(f"sweep {SAMPLE} --table points.csv --output out.csv")
    assert done.status == 1
    assert "3 of 6 points failed" in done.err
    rows = rows_of("out.csv")
    assert [row["status"] for row in rows] == ["ok", "failed", "failed", "ok", "failed", "ok"]
    assert "must be positive" in rows[1]["message"]
    assert "line 4: load must be a number" in rows[2]["message"]
    assert [bool(row["Hc"]) for row in rows] == [row["status"] == "ok" for row in rows]
    assert [row["name"] for row in rows] == [
        "'=1+2",
        "007",
        "'@SUM(A1)",
        labels[3],
        "'-40",
        labels[5],
    ]
    assert ',"007",' in Path("out.csv").read_text("utf-8")
    assert Path("out.png").exists()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_sweep_keeps_its_rows(tmp_path, stop):
    arguments = "-m ehlcore sweep line --L 10 --vary M 10 400 1000 --output out.csv"
    with subprocess.Popen(
        [sys.executable, *arguments.split()],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        process_group=0,
        # A shell starts its background jobs with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as sweep:
        path = tmp_path / "out.csv"
        while sweep.poll() is None and not (path.exists() and len(rows_of(path)) >= 5):
            time.sleep(0.05)
        os.killpg(sweep.pid, stop)
        errors = sweep.stderr.read()
    rows = rows_of(path)
    assert 5 <= len(rows) < 1000
    assert all(row["status"] == "ok" and row["message"] == "" for row in rows)
    if stop == signal.SIGINT:
        assert sweep.returncode == 130
        assert errors == f"ehlcore: interrupted: {len(rows)} finished rows are in out.csv\n"


class Fatal:
    """Ends the process that unpickles it."""

    def __reduce__(self):
        return os._exit, (1,)


def test_a_worker_that_dies_loses_one_point():
    points = [Point({"load": load}) for load in (1e3, Fatal(), 2e3, 3e3)]
    results = dict(solve_points(Description.load(SAMPLE), points, cores=1))
    assert [results[index].status for index in range(4)] == ["ok", "failed", "ok", "ok"]


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        TABLE.encode("utf-8-sig"),
        TABLE.encode("cp1252"),
        TABLE.replace("\n", "\r\n").replace(",", "\t").encode("utf-16"),
        GERMAN,
        TABLE.replace("(", "（").replace(")", "）"),
        "sep=;\n" + GERMAN,
        "Load cases, 2026;;;\n;;;\n" + GERMAN.replace("\n", ";;\n\n"),
        TABLE.replace("load (kN),mean_speed (m/s),temp", " LOAD [KN] , Mean Speed / m/s,Temp"),
        "label,load,mean_speed,temperature\n,kN,m/s,°C\n" + TABLE.partition("\n")[2],
        'label,load,mean_speed,temperature\nidle,1500,750 mm/s,40 °C\nfull,12 kN,"4,5",358.65',
    ],
)
def test_tables_however_they_were_saved(points_from, content):
    assert points_from(content) == POINTS


def test_a_row_of_totals_is_not_solved(points_from):
    assert "totals" in points_from(TABLE + "Total,13.5,5.25,125.5")[2].fault


def test_a_separator_before_three_digits_needs_proof(points_from):
    def loads(text):
        return [point.fault or point.values["load"] for point in points_from(text)]

    assert loads("load\n1,250\n2,5") == loads("load;L\n1.250;0.5\n2.5;1") == [1.25, 2.5]
    assert loads("load,L\n1.250,1") == [1.25]
    for text in ("load;L\n1,250;1", "load;L\n1.250;1", "load;L\n1.250;0,5", 'load,L\n"1,250",1'):
        assert "line 2: load is ambiguous" in loads(text)[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (TABLE.replace("load", "laod"), "unknown column 'laod .*did you mean 'load'"),
        (TABLE.replace("load (kN)", "F"), "unknown column 'F'"),
        (TABLE.replace("kN", "mm"), "wrong dimension"),
        (TABLE.replace("1.5", "1,5"), "line 2 has more cells than the header"),
        (TABLE.replace("label", "Load"), "two columns for 'load'"),
        ("laod\n5", "is 'laod' meant as 'load'"),
        ("load,\n5,6\n", "more cells than the header"),
        ("load\n", "no operating points"),
        ("\n\n", "empty"),
        (b"PK\x03\x04", "save a table as CSV"),
    ],
)
def test_bad_tables(points_from, content, message):
    with pytest.raises(ValueError, match=message):
        points_from(content)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("line --M 5 --L 5", "nothing to sweep"),
        ("line --vary M 5 10 3", "missing L"),
        (f"{SAMPLE} --vary lod 1 2 3", "did you mean 'load'"),
        (f"{SAMPLE} --vary load 1 2", "--vary takes KEY FROM TO POINTS"),
        (f"{SAMPLE} --vary load 0 2 3 log", "must not reach zero"),
        (f"{SAMPLE} --vary load 1 2 1000 --vary z 1 2 1000", "may have 100,000 points"),
        (f"{SAMPLE} --vary load 1 2 3 --table points.csv", "load is swept twice"),
        (f"{SAMPLE} --table points.csv --output points.csv", "would be overwritten"),
    ],
)
def test_bad_sweeps_write_nothing(command, flags, message):
    Path("points.csv").write_text(TABLE, "utf-8")
    done = command(f"sweep {flags}")
    assert (done.status, done.out) == (2, "")
    assert message in done.err
    assert [path.read_text("utf-8") for path in Path().iterdir()] == [TABLE]
