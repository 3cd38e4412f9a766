"""Measured profiles, as instruments and spreadsheets save them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ehlcore import AccuracyWarning, Profile

X, Y = np.arange(6) * 2.5, np.arange(4) * 4.0  # µm
Z = np.array(
    [
        [12.5, -3, 40.25, 7, -18.5, 1],
        [4, 9.5, -22, 16, 3, 8],
        [-7, 31, 2.5, -4, 11, 6],
        [5, -1, 13, 27.5, -9, 2],
    ]
)  # nm


def lines(rows, between=","):
    return "".join(between.join(f"{value:g}" for value in row) + "\n" for row in rows)


PAIRS = np.column_stack([X, Z[0]])
TRACE = "x (µm),z (nm)\n" + lines(PAIRS)
POINTS = [(x, y, z) for y, row in zip(Y, Z, strict=True) for x, z in zip(X, row, strict=True)]
WITH_AXES = lines([X]) + lines(np.column_stack([Y, Z]))
SURFACE_DATA = (
    "aISO-1.0\nNumPoints = 6\nNumProfiles = 4\nXscale = 2.5E-6\nYscale = 4.0E-6\nZscale = 1E-9\n*\n"
)


@pytest.fixture
def load(tmp_path):
    def read(content, **options):
        path = tmp_path / "heights.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return Profile.load(path, **{"remove": "nothing"} | options)

    return read


def in_nanometres(profile):
    return 1e9 * profile(1e-6 * (X - X.mean()), 1e-6 * (Y - Y.mean()))


@pytest.mark.parametrize(
    "content",
    [
        TRACE,
        TRACE.replace(",", ";").replace(".", ","),
        TRACE.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        TRACE.encode("cp1252"),
        TRACE.replace("-", "−").replace("\n", ",,\n\n"),
        "Roller 7, 2 mm from the end\nPoints,6\n\n" + TRACE + "Ra,13.7\n",
        "X,Z\n[um],[nm]\n" + lines(PAIRS[::-1]),
        '"Position in µm","Height in nm"\n' + lines(PAIRS),
        "# x/mm   z/microns\n" + lines(PAIRS / 1000, "   "),
        "x_um z_nm\n6\n" + lines(PAIRS, " ").replace(".", ","),
        "z (nm),x (um)\n" + lines(PAIRS[:, ::-1]),
        "No.,x (um),z (nm)\n" + lines(np.column_stack([range(1, 7), PAIRS])),
        "X unit: um\nZ unit: nm\n" + lines(PAIRS.T),
        "Units = m\n" + lines(PAIRS * [1e-6, 1e-9], " "),
        "Sampling interval: 2.5 µm\nHeight (nm)\n" + lines(Z[:1].T),
        ",x (µm),z (nm)\n" + "".join(f",{line}" for line in lines(PAIRS).splitlines(True)),
    ],
)
def test_traces(load, content):
    assert_allclose(in_nanometres(load(content)), [Z[0]] * 4, atol=1e-9)


@pytest.mark.parametrize(
    "content",
    [
        "# Channel: Height\n# Width: 15.00 µm\n# Height: 16.00 µm\n# Value units: m\n"
        + lines(Z * 1e-9, "\t"),
        '"X pitch","2.5","um"\n"Y pitch","4","um"\n"Horizontal","6"\n"Unit","nm"\n\n"Height"\n'
        + lines(Z),
        "dx (mm);0,0025\ndy (mm);0,004\nZ unit;nm\n" + lines(Z, ";").replace(".", ","),
        "Lateral unit: um\nHeight unit: nm\n," + WITH_AXES,
        "Lateral unit: um\nHeight unit: nm\ny\\x," + WITH_AXES,
        "x (um),y (um),z (nm)\n" + lines(POINTS[::-1]),
        "Z (NM),Y (ΜM),X (ΜM)\n" + lines(np.flip(POINTS, 1)),
        SURFACE_DATA + lines(Z.reshape(3, 8), " ") + "*\n",
    ],
)
def test_matrices(load, content):
    assert_allclose(in_nanometres(load(content)), Z, atol=1e-9)


def test_the_arguments_supply_what_the_file_lacks(load):
    assert_allclose(in_nanometres(load(lines(Z), height_unit="nm", spacing=(2.5e-6, 4e-6))), Z)
    assert_allclose(in_nanometres(load(lines(PAIRS), height_unit="nm", lateral_unit="µm"))[0], Z[0])


@pytest.mark.parametrize(
    "mark", ["", "NaN", "***", "#N/A", "#DIV/0!", "No Data", "BAD", "3.4e38", "-9999", None]
)
def test_missing_points_are_filled_with_a_warning(load, mark):
    content = TRACE.replace("5,40.25\n", "" if mark is None else f"5,{mark}\n")
    with pytest.warns(AccuracyWarning, match="heights.txt: 1 of 6 heights are missing"):
        profile = load(content)
    assert_allclose(in_nanometres(profile)[0], [12.5, -3, 2, 7, -18.5, 1], atol=1e-9)


@pytest.mark.parametrize(("remove", "terms"), [("tilt", 3), ("curvature", 6)])
def test_the_form_is_removed(load, remove, terms):
    x, y = (axis.ravel() for axis in np.meshgrid(X, Y))
    basis = np.column_stack([x**0, x, y, x * x, x * y, y * y])[:, :terms]
    expected = Z - (basis @ np.linalg.lstsq(basis, Z.ravel(), rcond=None)[0]).reshape(Z.shape)
    found = load("x (um),y (um),z (nm)\n" + lines(POINTS), remove=remove)
    assert_allclose(in_nanometres(found), expected, atol=1e-9)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no rows of numbers"),
        ("x (um),z\n" + lines(PAIRS), "give height_unit"),
        ("x,z (nm)\n" + lines(PAIRS), "give lateral_unit"),
        ("Unit: nm\n" + lines(Z), "give spacing"),
        (TRACE.replace("7.5,7", "7.5,seven"), "line 5 has 'seven'"),
        (TRACE.replace("0,12.5\n2.5,-3", "0,12.5\n2.5,minus 3"), "line 3 has 'minus 3'"),
        (TRACE.replace("40.25", "40,25"), "line 4 has 3 cells"),
        (TRACE.replace("7.5,7", "7.5,7\n" * 6), "all different"),
        (lines(Z, " ").replace(" 16", ""), "line 2 has 5 cells"),
        (lines(np.column_stack([X, Z.T])), "keep one column of heights"),
        (SURFACE_DATA + lines(Z[:3], " "), "do not match its NumPoints"),
        (TRACE.replace("-18.5", "(18.5)").replace("12.5,1", "12.5,1-"), r"line 6 has '\(18.5\)'"),
        (lines(Z).replace("12.5", "about 12"), "line 1 has 'about 12'"),
        (lines(Z, "\t").replace("31", "1,310"), "line 3 has a comma"),
        (b"PK\x03\x04", "workbook"),
    ],
)
def test_faults_are_named(load, content, message):
    with pytest.raises(ValueError, match=f"heights.txt: .*{message}"):
        load(content)


@pytest.mark.filterwarnings("ignore::ehlcore.AccuracyWarning")
def test_any_text_is_read_or_refused(load, rng):
    whole, messages = TRACE + WITH_AXES, []
    for _ in range(300):
        text = list(whole[rng.integers(25) : rng.integers(30, len(whole))])
        for place in rng.integers(0, len(text), 3):
            text[place] = rng.choice([*',;\n "-e0.', ""])
        try:
            profile = load("".join(text), height_unit="nm", lateral_unit="um")
        except ValueError as error:
            messages.append(str(error))
        else:
            assert np.isfinite(in_nanometres(profile)).all()
    assert 0 < len(messages) < 300
    assert not any("array" in message or "index" in message for message in messages)
