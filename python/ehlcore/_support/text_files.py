"""Reads text however it was saved."""

import codecs
import io
import os
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

_LARGEST_TEXT = 64 * 2**20
_CHUNK, _LONGEST_LINE = 2**20, 2**22
_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CONTROLS = re.compile("[\0-\x08\x0e-\x19\x1c-\x1f]")
# Windows' code pages, each with what text in it is unlikely to have.
_CODE_PAGES = {
    "cp1252": r"[^\0-\x7f]{5}|[^\W\0-\x7f]{4}|[ƒ¤¦¨¬¯¸]|[£¥³¹¾¿][a-z]|[a-z][£¥¹¿]",
    "cp1251": r"[A-Za-z][Ѐ-ӿ]|[Ѐ-ӿ][A-Za-z]|[а-я][А-Я]|[ЂЃђѓЉЊЌЋЏљњќћџЎў¤¦¬‚†‡‰‹›]",
    "cp1250": r"[^\0-\x7f]{5}|[¤¦¨¬¸ˇ˘˛˝]",
    "cp932": "[\uff61-\uff9f\ue000-\uf8ff]",
    "cp936": "[\ue000-\uf8ff]",
}


def read_text(path: Path) -> str:
    """With "\\n" at the ends of lines, and no byte-order mark."""
    return "".join(read_chunks(path, _LARGEST_TEXT))


def read_chunks(path: Path, most_bytes: int) -> list[str]:
    """The same in runs of whole lines, so that a long file is held only once."""
    with path.open("rb") as file:
        source = file if file.seekable() else io.BytesIO(file.read(most_bytes + 1))
        if source.seek(0, os.SEEK_END) > most_bytes:
            raise ValueError(f"the file is larger than the limit of {most_bytes >> 20} MB")
        source.seek(0)
        start = source.read(_CHUNK)
        if start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise ValueError(
                "this is a workbook or an archive, not text; save a table as CSV or .xlsx"
            )
        if not is_text(start):
            raise ValueError("this is a binary file, not text")
        encoding = _wide_or_marked_encoding(start) or _narrow_encoding(source, path)
        source.seek(0)
        try:
            return list(_chunks(io.TextIOWrapper(source, encoding)))
        except UnicodeError:
            raise ValueError(
                f"it starts as {encoding.upper()}, but does not go on so; save it as UTF-8"
            ) from None


def is_text(start: bytes) -> bool:
    """By a file's first bytes."""
    encoding = _wide_or_marked_encoding(start)
    text = start.decode(encoding or "latin-1", "replace")
    is_mostly_ascii = encoding is None or 2 * len(text.encode("ascii", "ignore")) >= len(text)
    return is_mostly_ascii and not _CONTROLS.search(
        text.rstrip("\0") if len(start) < _CHUNK else text
    )


def _wide_or_marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKED_ENCODINGS:
        if start.startswith(mark):
            return encoding
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _narrow_encoding(file: BinaryIO, path: Path) -> str:
    file.seek(0)
    telling = b""
    while len(telling) < _CHUNK and (data := file.read(_CHUNK) + file.readline(_CHUNK)):
        if not data.isascii():
            telling += b"\n".join(line for line in data.splitlines() if not line.isascii()) + b"\n"
    with suppress(UnicodeDecodeError):
        telling.decode()
        return "utf-8"
    if re.search(
        rb"(?:[\xc2\xc3\xce][\x80-\xbf]|\xe2[\x80-\xbf]{2})(?![\x80-\xff])", telling
    ) and not re.search(rb"[\x80-\xff]{4}", telling):
        raise ValueError("part of it is in UTF-8 and part is not; save it as UTF-8")
    for page, unlikely in _CODE_PAGES.items():
        with suppress(UnicodeDecodeError):
            if re.search(unlikely, text := telling.decode(page)):
                continue
            if page != "cp1252":
                warnings.warn(
                    f"{path} is not in UTF-8, and was read in Windows' code page {page[2:]}. If "
                    f"{text.splitlines()[0][:40]!r} looks wrong, save it as UTF-8.",
                    stacklevel=1,
                )
            return page
    raise ValueError("it is not in a known encoding; save it as UTF-8")


def _chunks(file: io.TextIOWrapper) -> Iterator[str]:
    with file:
        while text := file.read(_CHUNK):
            rest = file.readline(_LONGEST_LINE)
            if len(rest) == _LONGEST_LINE:
                raise ValueError(f"a line is longer than the limit of {_LONGEST_LINE >> 20} MB")
            yield (text + rest).replace("\ufeff", "").rstrip("\x1a\0")
