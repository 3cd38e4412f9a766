"""Runs programs and commands, and keeps what a script that called them would rely on."""

import contextlib
import csv
import io
import json
import re
import runpy
import shlex
from pathlib import Path

from ehlcore._cli import main

FIXED = "--limiter van_albada"
BALL = f"ball-on-disc.toml {FIXED} --cells 48"
STEADY_EXAMPLES = (
    *("ball-bearing", "ball-on-disc", "cam", "crowned-roller", "dent"),
    *("dimple", "gear", "roller", "starved", "traction"),
)
# Each script runs in a folder of its own, which holds the release's example cases.
SCRIPTS = {
    **{name: [f"solve {name}.toml {FIXED} --json"] for name in STEADY_EXAMPLES},
    "outputs": [
        f"solve {BALL} --output s.npz --output s.csv --output s.vtk",
        "show s.npz --json",
        f"solve {BALL} --start s.npz --load 20N --json",
        f"solve starved.toml {FIXED} --cells 48 --slide-roll 0.01 --output starved.csv",
        f"solve line --M 20 --L 10 {FIXED} --cells 128 --oil-layer 0.1 --output line.csv",
        f"solve point --M 20 --L 10 {FIXED} --cells 32 --output point.csv --json",
        f"solve line --load 200N/mm --radius 10mm --reduced-modulus 220GPa --mean-speed 1 {FIXED}"
        " --viscosity 50cP --alpha 17/GPa --oil-layer flooded --slide-roll 1 --json",
    ],
    "sweeps": [
        f"sweep gear.toml {FIXED} --jobs 1 --cells 512",
        f"sweep starved.toml {FIXED} --jobs 1 --cells 48 --vary oil_layer 0.2um 1um 2 --json",
        f"sweep line --L 10 {FIXED} --jobs 1 --vary M 5 5000 2 --cells 32",
    ],
    "simulations": [
        f"simulate cam.toml {FIXED} --cells 512 --steps 40",
        f"simulate dimple.toml {FIXED} --cells 64 --steps 4 --duration 2ms --json",
        f"simulate line --M 20 --L 10 {FIXED} --cells 256 --steps 2 --duration 1",
    ],
    "failures": [
        f"solve point --M 1000 --L 1 --cells 32 {FIXED}",
        "solve point --M -1 --L 1",
        "solve missing.toml",
        "solve point --M 20 --L 10 --oil-layer 1 --method Lhs1",
        "solve point --no-such-flag",
        "show gear.toml",
    ],
}
BEFORE_THE_PAUSE = f"simulate cam.toml {FIXED} --cells 512 --domain -4 4 --steps 8 --duration 4ms"
AFTER_THE_PAUSE = BEFORE_THE_PAUSE.replace("8 --duration 4ms", "16 --duration 8ms --resume")


def _table(text, most=20):
    """By column; of a long table, a sample of the rows."""
    header, *rows = csv.reader(io.StringIO(text))
    rows = rows[:: len(rows) // most + 1]

    def value(cell):
        try:
            return float(cell)
        except ValueError:
            return cell

    return {name: [value(row[k]) for row in rows] for k, name in enumerate(header)}


def run_command(line):
    printed, before = io.StringIO(), set(Path().iterdir())
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(io.StringIO()):
        try:
            status = main(shlex.split(line))
        except SystemExit as stop:
            status = stop.code
    output = printed.getvalue()
    if "--json" in line:
        output = json.loads(output)
    elif line.startswith(("sweep", "simulate")):
        output = _table(output)
    files = {path.name: _content(path) for path in sorted(set(Path().iterdir()) - before)}
    return {"status": status, "output": output, "files": files}


def _content(path):
    if path.suffix == ".vtk":
        arrays = re.findall(rb"\n(?:SCALARS )?(\w+) (?:double 1|1 \d+ double)\n", path.read_bytes())
        return [name.decode() for name in arrays]
    return _table(path.read_text("utf-8-sig")) if path.suffix == ".csv" else None


def run_program(path):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        runpy.run_path(str(path), run_name="__main__")
    return printed.getvalue()
