"""Records the installed release, for the tests beside this file to hold every later one to.

In `tests`, run `python -m promises.record`. It reads the manual in the folder above, and writes a
folder that is named after the version. A folder is never recorded again.
"""

import contextlib
import json
import pickle
import re
import shutil
import tempfile
import warnings
from pathlib import Path

import ehlcore
from promises import commands, contacts, interface

HERE = Path(__file__).parent.resolve()
ROOT = HERE.parent.parent


@contextlib.contextmanager
def among_cases(release):
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        shutil.copytree(release / "cases", folder, dirs_exist_ok=True)
        yield


def record(release):
    def write(name, values):
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in values.items())
        (release / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")

    release.mkdir()
    for name in ("programs", "saved", "paused"):
        (release / name).mkdir()
    shutil.copytree(Path(ehlcore.__file__).parent / "_examples", release / "cases")
    write("names", interface.names())
    write("flags", interface.flags())
    write("results", {name: contacts.described(call()) for name, call in contacts.SOLVED.items()})

    for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md")):
        blocks = re.findall(r"^```python\n(.*?)^```", page.read_text(), re.M | re.S)
        for number, code in enumerate(blocks, 1):
            (release / "programs" / f"{page.stem.lower()}_{number}.py").write_text(code)
    programs = sorted((release / "programs").iterdir())
    write("programs", {path.name: commands.run_program(path) for path in programs})

    transcripts = {}
    for script in commands.SCRIPTS.values():
        with among_cases(release):
            transcripts |= {line: commands.run_command(line) for line in script}
    with among_cases(release):
        commands.run_command(commands.BEFORE_THE_PAUSE)
        for name in ("cam-time.csv", "cam-time.npz"):
            shutil.copy(name, release / "paused")
        transcripts[commands.AFTER_THE_PAUSE] = commands.run_command(commands.AFTER_THE_PAUSE)
        objects = contacts.objects("ball-on-disc.toml")
    write("commands", transcripts)

    for name in contacts.SAVED:
        objects[name].save(release / "saved" / f"{name}.npz")
    write("objects", {name: contacts.described(value) for name, value in objects.items()})
    (release / "objects.pickle").write_bytes(pickle.dumps(objects))
    # The oldest protocols make their objects in another way.
    oldest = {name: objects[name] for name in ("checkpoint-stroke", "own-oil")}
    (release / "protocol-1.pickle").write_bytes(pickle.dumps(oldest, 1))


if __name__ == "__main__":
    warnings.simplefilter("ignore", ehlcore.AccuracyWarning)
    record(HERE / ehlcore.__version__)
