"""Opening a text file in whatever encoding it was saved."""

import codecs
from collections.abc import Iterator
from pathlib import Path

from formats.faults import InputError, os_reason

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LONGEST_LINE = 1_000_000
_AS_CP1252 = "rover-cp1252"


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_CP1252, _as_cp1252)


def read_lines(path: Path, most_bytes: int) -> Iterator[str]:
    """The file's lines without their ends, one at a time. Bytes that are not UTF-8 are read as cp1252."""
    try:
        if path.is_dir():
            raise InputError.at(path, None, "is a folder, not a file")
        if path.stat().st_size > most_bytes:
            raise InputError.at(path, None, f"is larger than the limit of {most_bytes / 1e6:g} MB")
        if not path.is_file():
            raise InputError.at(path, None, "is not an ordinary file")
        with path.open("rb") as raw:
            encoding = _encoding(raw.read(512))
        with path.open(encoding=encoding, errors=_AS_CP1252 if encoding == "utf-8-sig" else "replace") as text:
            for number, line in enumerate(iter(lambda: text.readline(_LONGEST_LINE + 1), ""), 1):
                if len(line) > _LONGEST_LINE:
                    raise InputError.at(path, number, f"the line is longer than {_LONGEST_LINE:,} characters")
                yield line.rstrip("\n").lstrip("\ufeff").rstrip("\x1a")
    except OSError as error:
        raise InputError.at(path, None, f"cannot be read: {os_reason(error)}") from None


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    for encoding, high_bytes in ("utf-16-le", start[1::2]), ("utf-16-be", start[::2]):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    return "utf-8-sig"
