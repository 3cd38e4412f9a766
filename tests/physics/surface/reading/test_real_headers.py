"""Files of the kinds that instruments write. Each is read exactly, or refused; never changed."""

import tracemalloc
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

from ehlcore import AccuracyWarning, Profile
from ehlcore._physics.surface.profile import shapes_of
from places import DATA

SAMPLES = DATA / "surfaces"
COLUMN = [0.12, -0.05, 0.08, -0.11, 0.02]
MATRIX = np.array([[1, 5, 2, 7], [4, 1, 8, 3], [6, 2, 9, 5]])


def read(path, **options):
    """The heights and the spacings, in µm."""
    (surface,) = shapes_of(Profile.load(path, remove="nothing", **options))
    return surface.heights * 1e6, (surface.x_spacing * 1e6, surface.y_spacing * 1e6)


@pytest.fixture
def read_text(tmp_path):
    def write_and_read(content, **options):
        (tmp_path / "z.txt").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return read(tmp_path / "z.txt", **options)

    return write_and_read


@pytest.mark.parametrize(
    ("name", "options", "heights", "spacing"),
    [
        ("cutoff-line-above-one-column.txt", {}, COLUMN, 0.5),
        ("two-units-in-a-remark.txt", {}, COLUMN[:4], 1),
        ("count-above-one-column.txt", {}, COLUMN, 1),
        (
            "length-and-count-above-one-column.tx1",
            {"height_unit": "um", "spacing": 5e-7},
            [*COLUMN, 0.07, -0.09, -0.04],
            0.5,
        ),
        ("size-line-above-matrix.csv", {}, MATRIX / 1000, 1),
        ("height-conversion-factor.txt", {}, MATRIX * 0.05, 0.5),
        ("german-size-keys.txt", {}, MATRIX / 1000, (2, 1)),
        ("exported-image-units.txt", {"spacing": 1e-6}, MATRIX / 1000, 1),
        ("comment-column.csv", {}, [0.012, -0.034, 0.105, 0.071, -0.088], 0.5),
        ("trace-along-y.csv", {}, [0.1, 0.3, -0.2, 0], 1),
        ("cp1252-accent-in-header.txt", {}, [0.1, -0.2, 0.3, 0], 1),
        ("one-extra-position.csv", {}, [0, 0, 0.05, 0, 0, 0, 0, 0], 1),
    ],
)
def test_samples(name, options, heights, spacing):
    found, spacings = read(SAMPLES / name, **options)
    assert_allclose(found, np.atleast_2d(heights), rtol=1e-12)
    assert found.shape == np.atleast_2d(heights).shape
    assert_allclose(spacings, spacing, rtol=1e-12)


def test_a_header_of_numbers():
    with pytest.warns(AccuracyWarning, match="1 of 30"):
        found, spacings = read(SAMPLES / "numeric-header-xyz.xyz")
    assert found.shape == (5, 6)
    for line in (SAMPLES / "numeric-header-xyz.xyz").read_text().splitlines()[14:44]:
        i, j, z, *_ = line.split()
        assert z == "No" or found[int(j), int(i)] == pytest.approx(float(z))
    assert_allclose(spacings, 2)


@pytest.mark.parametrize(
    ("name", "count"), [("rounded-positions.csv", 34), ("rounded-positions-repeat.csv", 33)]
)
def test_rounded_positions_are_an_even_grid(name, count):
    x, z = np.loadtxt(SAMPLES / name, delimiter=",", skiprows=1, usecols=(0, 1)).T
    found, (spacing, _) = read(SAMPLES / name)
    assert found.shape == (1, count)
    assert_allclose(found[0], z, atol=1e-15)
    assert np.abs(x - spacing * np.arange(count)).max() < 0.055


def test_a_column_of_validity():
    with pytest.warns(AccuracyWarning, match="1 of 6 heights are missing"):
        found, spacings = read(SAMPLES / "validity-column.hfm")
    assert_allclose(found[0] - 5000, [0.1, 0.3, 0, 0.1, 0.2, 0.4], atol=1e-9)
    assert_allclose(spacings, 0.5)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("word-in-first-row.csv", "line 2 has 'about 0'"),
        ("binary-file.sur", "instrument's binary file .* cut short"),
    ],
)
def test_samples_that_are_refused(name, message):
    with pytest.raises(ValueError, match=message):
        read(SAMPLES / name)


@pytest.mark.parametrize(
    ("content", "message", "settled", "heights"),
    [
        (
            "dx: 1 um\nUnit: um\n4\n3\n7\n1\n5\n",
            "header_lines=3 .* header_lines=2",
            {"header_lines": 3},
            [3, 7, 1, 5],
        ),
        (
            "dx: 1 um\nUnit: um\n4\n3\n7\n1\n5\n",
            "may be data",
            {"header_lines": 2},
            [4, 3, 7, 1, 5],
        ),
        (
            "Z unit: nm\nx (um),z (um)\n0,1\n1,3\n2,2\n",
            r"z \(um\).*line 1.*height_unit",
            {"height_unit": "um"},
            [1, 3, 2],
        ),
        (
            "dx: 1 um\nUnit: um\nZ scale: 0.5\n1.0\n3.0\n",
            "line 2.*line 3.*height_unit",
            {"height_unit": "0.5 um"},
            [0.5, 1.5],
        ),
        (
            "Length: 4 um\nLength: 2 um\nUnit: um\n0.5\n1.5\n",
            "line 1.*line 2.*spacing",
            {"spacing": 2e-6},
            [0.5, 1.5],
        ),
        (
            "x (um),z (um)\n0,1\n1,3\n2,2\n2,5\n3,1\n4,0\n",
            "doubled.*rounded, give spacing",
            {"spacing": 8e-7},
            [1, 3, 2, 5, 1, 0],
        ),
    ],
)
def test_two_readings_are_named_with_the_option_that_settles_them(
    read_text, content, message, settled, heights
):
    with pytest.raises(ValueError, match=message):
        read_text(content)
    assert_allclose(read_text(content, **settled)[0][0], heights)


@pytest.mark.parametrize(
    ("kind", "marker"),
    [(6, "2147483647"), (6, "-2147483648"), (3, "3.402823e38"), (5, "-32768"), (7, "BAD")],
)
def test_a_surface_data_files_markers_and_comments(read_text, kind, marker):
    content = (
        "aISO-1.0\n; by hand\nNumPoints = 3 ; across\nNumProfiles = 2\nXscale = 1E-6\nYscale = "
        "2E-6\n"
        f"; Zscale = 5\nZscale = 1E-6\nDataType = {kind}\n*\n; a row\n1 {marker} 3\n2 2 2 ; "
        "last\n*\nNote = 7\n*\n"
    )
    with pytest.warns(AccuracyWarning, match="1 of 6"):
        found, spacings = read_text(content)
    assert_allclose(found, [[1, 2, 3], [2, 2, 2]])
    assert_allclose(spacings, (1, 2))


UNITS = {"nm": 1e-3, "um": 1, "µm": 1, "mm": 1e3, "m": 1e6}
REMARKS = (
    *(
        "Cutoff: 0.8 mm",
        "Stylus 2 um, cutoff 0.8 mm",
        "Stylus (um), cutoff (mm)",
        "Speed: 0.5 mm/s",
    ),
    *(
        "Date: 12.03.2021",
        "Operator: Müller",
        "Tip radius = 5 µm",
        "Ra,0.13,um",
        "Filter: Gauss 2.5 um",
    ),
    *(
        "Sample 7, 2 mm from the end",
        "Measured in mm",
        "Range (mm)",
        "Objective: 50x",
        "Force;0.75;mN",
        "",
    ),
    *(
        "Wavelength: 632.8 nm",
        "Step height: 120 nm",
        "Lens (mm)",
        "Temperature: 20.5",
        "Area: 2 mm²",
    ),
)


def random_file(rng):
    """Its text, with its heights and spacings in µm."""
    layout = rng.choice(["column", "trace", "points", "matrix"])
    shape = (1, rng.integers(4, 60)) if layout in ("column", "trace") else rng.integers(3, 14, 2)
    z_unit, x_unit = rng.choice(list(UNITS), 2)
    delimiter, mark = [(",", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), (" ", ".")][
        rng.integers(6)
    ]
    decimals = rng.integers(4)
    style = rng.choice([f".{decimals}f", "g", ".6e"])
    printed = np.round(rng.normal(0, rng.choice([3, 40]), shape), decimals)
    steps = rng.choice([0.25, 0.5, 1, 2, 2.5, 1.5625], 2)
    x, y = (step * np.arange(count) for step, count in zip(steps, shape[::-1], strict=True))

    def entry(keys, value):
        return rng.choice(keys) + rng.choice([": ", " = ", delimiter]) + value

    def length(value):
        return f"{value:.10g} {x_unit}".replace(".", mark)

    def row(places, heights):
        cells = [f"{place:.10g}" for place in places] + [f"{height:{style}}" for height in heights]
        return delimiter.join(cells).replace(".", mark)

    entries, heads, sizes = [], [], []
    if layout in ("trace", "points"):
        axes = {"x": x_unit} | ({"y": x_unit} if layout == "points" else {}) | {"z": z_unit}
        form = rng.choice(["{} ({})", "{} [{}]", "{}/{}", "{}_{}", ""])
        if form:
            heads = [delimiter.join(form.format(*axis) for axis in axes.items())]
        else:
            entries = [
                entry(["X unit", "Lateral units"], x_unit),
                entry(["Z unit", "Height unit"], z_unit),
            ]
        places = [(a, b)[: len(axes) - 1] for b in y for a in x]
        body = [row(place, [height]) for place, height in zip(places, printed.flat, strict=True)]
        sizes = [str(printed.size)]
    else:
        entries = [entry(["Z unit", "Value units", "Unit"], z_unit)]
        is_map = layout == "matrix"
        if rng.random() < 0.5:
            keys = [["X pitch", "dx", "X spacing"], ["Y pitch", "dy"]]
            entries += [
                entry(key, length(step))
                for key, step in zip(keys[: 1 + is_map], steps, strict=False)
            ]
        elif is_map:
            entries += [
                entry(["Width", "Breite"], length(len(x) * steps[0])),
                entry(["Height", "Höhe"], length(len(y) * steps[1])),
            ]
        else:
            entries += [entry(["Evaluation length", "Scan length"], length(x[-1]))]
        body = [row([], heights) for heights in (printed if is_map else printed.T)]
        sizes = [delimiter.join(map(str, shape[::-1])) if is_map else str(printed.size)]
    preamble = list(rng.permutation([*entries, *rng.choice(REMARKS, rng.integers(4))]))
    preamble = [rng.choice(["", "# "]) + line for line in preamble]
    lines = (
        preamble
        + heads
        + sizes * (rng.random() < 0.4)
        + body
        + ["", "End of data"] * (rng.random() < 0.2)
    )
    spacings = steps * UNITS[x_unit]
    return (
        "\n".join(lines) + "\n",
        printed * UNITS[z_unit],
        spacings if shape[0] > 1 else spacings[0],
    )


def test_known_surfaces_under_random_headers(read_text, rng):
    refused = 0
    for _ in range(1500):
        text, heights, spacings = random_file(rng)
        content = text.replace("\n", rng.choice(["\n", "\r\n"])).encode(
            rng.choice(["utf-8", "cp1252", "utf-16"])
        )
        try:
            found, found_spacings = read_text(content)
        except ValueError:
            refused += 1
            continue
        assert found.shape == heights.shape, text
        assert_allclose(found, heights, rtol=1e-9, err_msg=text)
        assert_allclose(found_spacings, spacings, rtol=1e-9, err_msg=text)
    assert refused < 75


@pytest.mark.parametrize("style", [".1f", ".0f", ".3g", ".2e"])
def test_any_rounding_of_the_positions(read_text, style, rng):
    for _ in range(40):
        step, z = (
            rng.uniform(0.3, 3) * (0.1 if style == ".1f" else 1),
            np.round(rng.normal(size=150), 3),
        )
        rows = "".join(f"{k * step:{style}},{height}\n" for k, height in enumerate(z))
        if abs(step / 10 ** np.round(np.log10(step)) - 1) < 0.03:
            continue  # so few positions leap that rows may have been lost
        found, (spacing, _) = read_text("x (um),z (um)\n" + rows)
        assert_allclose(found[0], z)
        assert spacing == pytest.approx(step, rel=3e-3)


def test_any_bytes_give_a_result_or_a_value_error(read_text, rng):
    seeds = [path.read_bytes() for path in sorted(SAMPLES.iterdir()) if path.suffix != ".sur"]
    seeds += [
        b"aISO-1.0\nNumPoints=2\nNumProfiles=2\nXscale=1\nYscale=1\nZscale=1\n*\n1 2\n3 4\n*\n"
    ]
    splinters = [
        *(bytes([c]) for c in b',;\t\n "-e0.19#*(=:\xb5\xff'),
        b"1e308",
        b"inf",
        b"nan",
        b"",
        b"\n\n",
        b"9" * 30,
    ]
    messages = []
    for _ in range(1500):
        content = bytearray(seeds[rng.integers(len(seeds))])
        for _ in range(rng.integers(1, 6)):
            at = rng.integers(len(content) + 1)
            content[at : at + rng.choice([0, 1, 1, 8, 999])] = splinters[
                rng.integers(len(splinters))
            ]
        options = [
            {},
            {"height_unit": "nm", "spacing": 1e-6},
            {"height_unit": "nm", "lateral_unit": "um"},
        ][rng.integers(3)]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)
            try:
                assert np.isfinite(read_text(bytes(content), **options)[0]).all()
            except ValueError as error:
                messages.append(str(error))
    assert 0 < len(messages) < 1500
    assert [
        m
        for m in messages
        if any(
            word in m for word in ("array", "index", "argument", "operand", "convert", "sequence")
        )
    ] == []


@pytest.mark.parametrize(
    "content",
    [
        b"1," * 20_000 + b"\n" + b"1,2\n" * 20_000,
        b"(" * 300_000,
        b'"' * 300_001,
        b"1" * 300_000 + b"x\n1\n2\n",
        b"x: 1 " * 10_000 + b"\n1\n2\n",
        b"a\n" * 200_000,
        b"aISO-1.0\n" + b"a" * 300_000,
    ],
    ids=range(7),
)
def test_hostile_text_takes_bounded_memory(read_text, content):
    tracemalloc.start()
    with pytest.raises(ValueError, match=r"z\.txt"):
        read_text(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1e8


@pytest.mark.parametrize(("delimiter", "mark"), [(" ", "."), (";", ",")])
def test_a_file_of_many_chunks(read_text, delimiter, mark, rng):
    z = np.round(rng.normal(size=(400, 500)), 4)
    rows = [f"{i * 0.5}{delimiter}{j * 2.0}{delimiter}{z[j, i]}" for j, i in np.ndindex(z.shape)]
    head = f"X unit: um\nZ unit: um\n500{delimiter}400\n"
    found, spacings = read_text(head + "\n".join(rows).replace(".", mark) + "\nEnd\n")
    assert_allclose(found, z)
    assert_allclose(spacings, (0.5, 2))
    rows[123_456] += "x"
    with pytest.raises(ValueError, match="line 123460 has"):
        read_text(head + "\n".join(rows).replace(".", mark))
