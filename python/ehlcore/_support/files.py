"""Reads text however it was saved, and writes files whole or not at all."""

import codecs
import os
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from .checks import AnyPath

_LARGEST_TEXT = 64 * 2**20
_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The signs in units, which Windows' code pages have in the same places.
_UNAMBIGUOUS_BYTES = bytes(range(128)) + "°µ²³·\xa0".encode("cp1252")


def read_text(path: Path) -> str:
    """With "\\n" at the ends of lines, and no byte-order mark."""
    with path.open("rb") as file:
        data = file.read(_LARGEST_TEXT + 1)
    if len(data) > _LARGEST_TEXT:
        raise ValueError(f"the file is larger than the limit of {_LARGEST_TEXT >> 20} MB")
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("this is a workbook or an archive, not text; save a table as CSV")
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ValueError(
            f"line {line} is not in a known encoding; save the file as UTF-8"
        ) from None
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKED_ENCODINGS:
        if data.startswith(mark):
            return encoding
    if data.count(0) > len(data) // 4:
        return "utf-16-be" if data[0::2].count(0) > data[1::2].count(0) else "utf-16-le"
    # None of those signs can start a character in UTF-8.
    return "utf-8" if data.translate(None, _UNAMBIGUOUS_BYTES) else "cp1252"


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
