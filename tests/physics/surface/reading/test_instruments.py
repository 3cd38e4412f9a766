"""Binary files, written here from their formats' descriptions, and workbooks."""

import hashlib
import struct
import sys
import zipfile

import numpy as np
import openpyxl
import pytest
from numpy.testing import assert_allclose

from ehlcore import AccuracyWarning, Profile

COUNTS = np.array([[10, 50, 20, 70, 30], [40, 10, 80, 30, 60], [60, 20, 90, 50, 0]])
X, Y = 2e-6 * np.arange(-2, 3), 5e-6 * np.arange(-1, 2)


def write_sur(path):
    def name(text, length=16):
        return text.ljust(length).encode()

    header = struct.pack(
        "<12s4H30s30s5H2IH", b"DIGITAL SURF", 0, 1, 1, 2, name("", 30), name("", 30), *[0] * 7, 32
    )
    header += struct.pack("<4iI3f", 0, 90, 5, 3, 15, 2e-3, 5e-3, 1e-6)
    header += b"".join(map(name, ["X", "Y", "Z", *["mm"] * 6])) + struct.pack("<3f", 1, 1, 1)
    path.write_bytes(header.ljust(512, b"\0") + COUNTS.astype("<i4").tobytes())


def write_x3p(path, heights=COUNTS * 1e-9):
    data = heights.astype("<f8").tobytes()
    axes = "".join(
        f"<C{name}><AxisType>{kind}</AxisType><DataType>D</DataType><Increment>{step}</Increment><Offset>0</Offset></C{name}>"
        for name, kind, step in (("X", "I", 2e-6), ("Y", "I", 5e-6), ("Z", "A", 1))
    )
    main = (
        '<?xml version="1.0"?><p:ISO5436_2 xmlns:p="http://www.opengps.eu/2008/ISO5436_2"><Record1>'
        f"<Revision>ISO5436 - 2000</Revision><FeatureType>SUR</FeatureType><Axes>{axes}</Axes>"
        "</Record1><Record3><MatrixDimension><SizeX>5</SizeX><SizeY>3</SizeY><SizeZ>1</SizeZ>"
        "</MatrixDimension><DataLink><PointDataLink>bindata/data.bin</PointDataLink>"
        f"<MD5ChecksumPointData>{hashlib.md5(data).hexdigest()}</MD5ChecksumPointData>"
        "</DataLink></Record3></p:ISO5436_2>"
    )
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("main.xml", main)
        archive.writestr("bindata/data.bin", data)


def write_sdf(path):
    header = struct.pack(
        "<8s10s12s12s2H4d3B",
        b"bISO-1.0",
        b"",
        *[b"010120200000"] * 2,
        5,
        3,
        2e-6,
        5e-6,
        1e-9,
        -1,
        0,
        5,
        0,
    )
    path.write_bytes(header + COUNTS.astype("<i2").tobytes())


def write_xlsx(path):
    book = openpyxl.Workbook()
    for row in (["X pitch", 2, "µm"], ["Y pitch", 5, "µm"], ["Unit", "nm"], [], *COUNTS.tolist()):
        book.active.append(row)
    book.create_sheet("Notes").append(["Measured on Monday"])
    book.save(path)


WRITERS = {"sur": write_sur, "x3p": write_x3p, "sdf": write_sdf, "xlsx": write_xlsx}


@pytest.mark.parametrize("suffix", WRITERS)
def test_a_map_keeps_its_axes_and_its_units(suffix, tmp_path):
    WRITERS[suffix](path := tmp_path / f"map.{suffix}")
    assert_allclose(Profile.load(path, remove="nothing")(X, Y), COUNTS * 1e-9, atol=1e-13)
    path.write_bytes(path.read_bytes()[:-25])
    with pytest.raises(ValueError, match="cut short"):
        Profile.load(path)


def test_points_that_were_not_measured_are_filled(tmp_path):
    write_x3p(path := tmp_path / "map.x3p", np.where(COUNTS == 80, np.nan, COUNTS * 1e-9))
    with pytest.warns(AccuracyWarning, match="1 of 15"):
        assert "1 points, filled in" in str(Profile.load(path))


def test_the_size_of_a_nanofocus_file_is_not_trusted(tmp_path):
    header = bytearray(3468)
    header[16:32], header[1368:1392] = (
        struct.pack("<2d", 0, 65.534),
        struct.pack("<2I2d", 5, 3, 7, 7),
    )
    (path := tmp_path / "map.nms").write_bytes(header + COUNTS.astype("<u2").tobytes())
    with pytest.raises(ValueError, match=r"size of \.nms files wrong: give spacing"):
        Profile.load(path)
    assert_allclose(
        Profile.load(path, spacing=(2e-6, 5e-6), remove="nothing")(X, Y), COUNTS * 1e-9, atol=1e-14
    )


def test_without_the_library_it_says_what_to_install(tmp_path, monkeypatch):
    write_sur(path := tmp_path / "map.sur")
    monkeypatch.setitem(sys.modules, "SurfaceTopography", None)
    with pytest.raises(ValueError, match=r"binary file \(Digital Surf\).*ehlcore\[instruments\]"):
        Profile.load(path)


def test_random_bytes_are_refused(tmp_path, rng):
    for start in (b"", b"PK\x03\x04", b"DIGITAL SURF", b"\x89HDF\r\n\x1a\n", b"\xff\xfe"):
        for size in (40, 5000):
            (path := tmp_path / "noise.dat").write_bytes(start + rng.bytes(size))
            with pytest.raises(ValueError, match=r"noise\.dat"):
                Profile.load(path)
