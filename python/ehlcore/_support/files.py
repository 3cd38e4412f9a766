"""Writes files whole or not at all, and blames a file for what is wrong with it."""

import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from .checks import AnyPath


@contextmanager
def blaming(place: object) -> Iterator[None]:
    """Puts the file or key in front of any complaint about its content."""
    try:
        yield
    except (ValueError, TypeError) as error:
        raise ValueError(f"{place}: {error}") from None


def output_path(path: AnyPath, suffixes: Collection[str] = ()) -> Path:
    """Refuses a place that cannot be written, so that no work is wasted on it."""
    target = Path(path)
    if suffixes and target.suffix.lower() not in suffixes:
        raise ValueError(f"the name {str(target)!r} must end in one of {', '.join(suffixes)}")
    folder = target.resolve().parent
    if not folder.is_dir():
        raise FileNotFoundError(f"cannot write {target}: there is no folder {target.parent}")
    if target.exists() and not target.is_file():
        raise ValueError(f"cannot write {target}: it is not a plain file")
    if not os.access(folder, os.W_OK):
        raise PermissionError(f"cannot write {target}: its folder is read-only")
    return target


def check_not_an_input(output: Path, inputs: Collection[AnyPath]) -> None:
    if output.exists() and any(Path(path).exists() and output.samefile(path) for path in inputs):
        raise ValueError(f"{output} is an input, and would be overwritten: choose another name")


@contextmanager
def replacing(path: AnyPath) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once it is complete."""
    target = output_path(path).resolve()
    draft = target.with_name(f".ehlcore-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
