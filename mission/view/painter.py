"""The live view's far end: a process that draws each snapshot on its standard input, until that closes."""

import io
import pickle
import signal
import sys
from contextlib import suppress

from rich.console import Console

from mission.view.screen import screen


def main() -> None:
    for name in ("SIGINT", "SIGTERM"):  # the mission ends first, and then closes our input
        signal.signal(getattr(signal, name), signal.SIG_IGN)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    console = Console()
    with suppress(EOFError, OSError, pickle.UnpicklingError), console.screen() as terminal:
        while True:
            snapshot = pickle.load(sys.stdin.buffer)
            colour = console.color_system is not None and not console.no_color and not console.options.ascii_only
            terminal.update(screen(snapshot, *console.size, colour))


if __name__ == "__main__":
    main()
