"""Rows of cells, from text with any of the usual separators."""

import csv
import itertools
import math
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from formats.text import read_lines

_SEPARATORS = (";", "\t", "|", ",", " ")  # a comma comes late, since it may be a decimal mark
_SNIFFED_LINES = 60
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
# A comment, a units row, or Excel's hint. A spreadsheet's #VALUE! or #N/A is a bad cell, not a comment.
_NO_DATA = re.compile(r"\s*#(?!N/A|[A-Z/0]+[!?]|#+[,;\t])|(?i:sep=)|(?:[\s,;()\[\]\"-]|m/s|m)+$")

Row = tuple[int, list[str]]


def read_rows(path: Path, most_bytes: int) -> Iterator[Row]:
    """Each row that is not blank or a comment, with its line number."""
    lines = (
        (number, line)
        for number, line in enumerate(read_lines(path, most_bytes), 1)
        if line.strip(' \t;,|"\xa0') and not _NO_DATA.match(line)
    )
    start = list(itertools.islice(lines, _SNIFFED_LINES))
    separator = _separator([line for _, line in start])
    for number, line in itertools.chain(start, lines):
        yield number, _split(line, separator)


def to_number(cell: str) -> float | None:
    """A finite number with either decimal mark, or None."""
    cell = cell.replace("\u2212", "-").removeprefix("'")
    number = float(cell.replace(",", ".")) if _NUMBER.fullmatch(cell) else math.nan
    return number if math.isfinite(number) else None


def _split(line: str, separator: str) -> list[str]:
    try:
        cells = next(csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        cells = line.split(separator)
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _separator(lines: list[str]) -> str:
    """The first that gives most lines two numbers or more."""
    rows = Counter(
        separator
        for separator in _SEPARATORS
        for line in lines
        if sum(to_number(cell) is not None for cell in _split(line, separator)) >= 2
    )
    best = max(rows.values(), default=0)
    numeric = (separator for separator in _SEPARATORS if rows[separator] > best / 2)
    return next(numeric, None) or next((s for s in _SEPARATORS if any(s in line for line in lines)), ",")
