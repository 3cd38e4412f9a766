import csv
import subprocess
import sys
from pathlib import Path

import matplotlib.image
import pytest

from places import ROOT


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study") / "new"
    command = [sys.executable, "-m", "ehlcore", "reproduce", "--quick", "--output", folder]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert (done.returncode, done.stderr) == (0, "")
    return {path.name: path for path in map(Path, done.stdout.splitlines())}


def table(files, name, **selection):
    with files[f"{name}.csv"].open(encoding="utf-8") as file:
        return [row for row in csv.DictReader(file) if selection.items() <= row.items()]


def test_every_figure_of_the_manual_is_drawn_and_has_its_data(files):
    figures = {path.name for path in (ROOT / "docs/figures").iterdir()}
    assert {name for name in files if name.endswith(".png")} == figures
    for name in figures:
        assert matplotlib.image.imread(files[name]).std() > 0.05
        assert table(files, name.removesuffix(".png"))


def test_the_linear_tables_show_the_schemes_orders(files):
    for kappa, order in (("1/3", 3), ("0", 2), ("-1", 2)):
        rows = table(files, "linear_errors", kappa=kappa, cells="64")
        assert [round(float(row["order_max"])) for row in rows] == [order, order]


def test_both_hybrids_give_the_same_differences(files):
    first, second = (table(files, "point_differences", method=m) for m in ("Lhs1", "Lhs2"))
    assert len(first) == 6
    assert [float(row["L1"]) for row in first] == pytest.approx(
        [float(row["L1"]) for row in second], rel=1e-4
    )


def test_the_speed_up_stands_beside_the_papers(files):
    (row,) = table(files, "speedup", N="1024", partitions="4")
    assert float(row["paper_speedup"]) == 3.5685
    assert float(row["paper_model"]) == pytest.approx(256 / 350)
    assert float(row["efficiency"]) == pytest.approx(float(row["speedup"]) / 4, rel=1e-5)
