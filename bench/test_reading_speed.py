"""Large height maps as three columns of text."""

import sys

import numpy as np
import pytest

from machine import in_new_process


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_a_map_as_three_columns(tmp_path, report, target):
    costs = {}
    for n in (1024, 2048):
        path, rng = tmp_path / "map.xyz", np.random.default_rng(0)
        with path.open("w", encoding="utf-8") as file:
            file.write("x (μm) y (μm) z (nm)\n")
            for j in range(n):
                heights = enumerate(rng.normal(size=n).tolist())
                file.writelines(f"{0.3 * i:.9e} {0.3 * j:.9e} {z:.9e}\n" for i, z in heights)
        seconds, memory = costs[n] = in_new_process("", f"ehlcore.Profile.load({str(path)!r})")
        peer, _ = in_new_process("", f"np.loadtxt({str(path)!r}, skiprows=1, encoding='utf-8')")
        report(f"{n}², {path.stat().st_size / 1e6:.0f} MB: {seconds:.1f} s, {memory / 1e6:.0f} MB")
    target("time over numpy.loadtxt's", seconds / peer, at_most=3)
    target("GB of memory", memory / 1e9, at_most=1)
    for name, large, small in zip(("time", "memory"), costs[2048], costs[1024], strict=True):
        target(f"growth of the {name} for a point", large / small / 4, at_most=1.25)
