"""Saying what is wrong with a user's input."""

import difflib
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Fault:
    source: str
    """A file, or a flag."""
    line: int | None
    message: str

    def __str__(self) -> str:
        return printable(
            f"{self.source}:{self.line}: {self.message}" if self.line else f"{self.source}: {self.message}"
        )


class InputError(Exception):
    """Input that cannot be used. `faults` lists everything that is wrong with it."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(dict.fromkeys(faults))
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))

    @classmethod
    def at(cls, source: str | Path, line: int | None, message: str) -> "InputError":
        return cls([Fault(str(source), line, message)])


def printable(text: str) -> str:
    """The text with control characters spelled out, so that it cannot work a terminal."""
    if text.isprintable():
        return text
    return "".join(ascii(letter)[1:-1] if unicodedata.category(letter)[0] == "C" else letter for letter in text)


def did_you_mean(word: str, known: Iterable[str]) -> str:
    close = difflib.get_close_matches(word[:100].lower().replace("-", "_").replace(" ", "_"), list(known), n=1)
    return f"; did you mean '{close[0]}'?" if close else ""


def os_reason(error: OSError) -> str:
    return (error.strerror or str(error)).lower()
