"""Effects that exist only here show that the seams carry them everywhere, as the manual says."""

import json
import pickle
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from ehlcore import LineDeformation, PointDeformation, Solution, _core, simulate, solve
from ehlcore._cases.sweep.points import Point
from ehlcore._cases.sweep.results import Result, ResultTable
from ehlcore._effects.catalogue import EFFECTS
from ehlcore._effects.seams import Elastic, Film
from ehlcore._output.time_table import TimeTable
from ehlcore._results.data import as_solved, changed, details_of
from ehlcore._results.outputs import scalars
from steel import ball, oil, roller
from summits import Summits

pytestmark = pytest.mark.filterwarnings("ignore::ehlcore.AccuracyWarning")
LINE = {"cells": 512, "domain": (-4, 2)}
POINT = {"cells": 64, "domain": (-3, 1.5, -2.5, 2.5)}


@pytest.fixture
def listed():
    before = list(EFFECTS)
    yield EFFECTS.append
    EFFECTS[:] = before


@pytest.fixture
def rough(listed):
    listed(Summits)
    return solve(roller(roughness=1e-7), **LINE)


@pytest.mark.parametrize("layer", [None, 2e-7])
@pytest.mark.parametrize(("make", "grid"), [(roller, LINE), (ball, POINT)])
def test_a_solid_contact_shares_the_load_and_deforms_the_bodies(listed, make, grid, layer):
    listed(Summits)
    s = solve(make(roughness=6e-8, oil_layer=layer), **grid)
    total, hx = s.P, s.X[1] - s.X[0]
    assert 0.05 < s.summit_P.sum() / total.sum() < 0.5
    if s.Y is None:
        load, shape = (
            total.sum() * hx / (np.pi / 2),
            s.X**2 / 2 + LineDeformation(len(s.X), hx)(total),
        )
    else:
        load = total.sum() * hx * (s.Y[1] - s.Y[0]) / (2 * np.pi / 3)
        shape = (s.X**2 + s.Y[:, None] ** 2) / 2 + PointDeformation(
            total.shape, (s.Y[1] - s.Y[0], hx)
        )(total)
    assert load == pytest.approx(1, abs=1e-6)
    assert np.ptp(s.H - shape) < 1e-5 * s.Hm


def test_an_elastic_kernel_deforms_the_bodies(listed):
    class Softer(Elastic):
        @classmethod
        def wanted(cls, setting):
            return cls()

        def for_core(self, ellipse):
            return _core.half_space(1.2)

    listed(Softer)
    s = solve(ball(), **POINT)
    deform = PointDeformation(s.P.shape, (s.Y[1] - s.Y[0], s.X[1] - s.X[0]))
    assert np.ptp(s.H - (s.X**2 + s.Y[:, None] ** 2) / 2 - 1.2 * deform(s.P)) < 1e-12


def test_its_results_are_none_without_it(rough):
    smooth = solve(roller(), **LINE)
    assert (smooth.summit_load, smooth.summit_P) == (None, None)
    assert "summit_load" not in scalars(smooth)
    assert not hasattr(rough, "summit")


def test_its_scalars_reach_the_summary_the_json_and_both_tables(rough, tmp_path):
    assert f"summit load     {rough.summit_load / 1e3:.4g} kN/m" in str(rough)
    assert json.loads(json.dumps(scalars(rough)))["summit_load"] == rough.summit_load
    sweep = ResultTable(tmp_path / "sweep.csv", [Point({"mean_speed": 0.5})], as_solved(rough))
    sweep.rows[0] = Result(scalars(rough), "")
    header, row = (line.split(",") for line in sweep.as_csv().splitlines())
    assert float(row[header.index('"summit_load (N/m)"')]) == rough.summit_load
    steps = TimeTable(tmp_path / "time.csv", rough.contact, None)
    for solution in simulate(rough.contact, duration=1e-4, steps=2, **LINE):
        steps.add(solution)
    assert steps.header.endswith(",summit_load (N/m)\n")
    assert_allclose([step["summit_load"] for step in steps.as_objects()], rough.summit_load, 1e-5)


def test_its_results_are_exported_saved_and_pickled(rough, tmp_path):
    rough.export(tmp_path / "fields.csv")
    exported = np.genfromtxt(tmp_path / "fields.csv", delimiter=",", names=True)
    assert_allclose(exported["summit_P"], rough.summit_P, 1e-11)
    rough.save(tmp_path / "saved.npz")
    for again in (Solution.load(tmp_path / "saved.npz"), pickle.loads(pickle.dumps(rough))):
        assert again.summit_load == rough.summit_load
        assert_array_equal(again.summit_P, rough.summit_P)


def test_its_fields_are_gathered(rough):
    twins = SimpleNamespace(comm=SimpleNamespace(allgather=lambda part: [part, part]))
    both = changed(rough, details_of(rough)._replace(ranks=twins)).gather()
    assert_array_equal(both.summit_P, np.tile(rough.summit_P, 2))
    assert both.summit_load == rough.summit_load


def test_what_cannot_work_is_refused(rough, listed):
    with pytest.raises(
        ValueError, match=r"a layer of summits is supported .* not with method='Lhs1'"
    ):
        solve(rough.contact, method="Lhs1")

    class Heat(Film):
        noun = "heat"

        @classmethod
        def wanted(cls, setting):
            return cls()

    listed(Heat)
    with pytest.raises(ValueError, match="shear thinning and heat cannot be combined"):
        roller(lubricant=oil(eyring_stress=5e6))
