"""Single keys from the terminal, without waiting."""

import os
import sys
from contextlib import suppress

if sys.platform == "win32":
    import msvcrt

    class Keyboard:
        def key(self) -> str | None:
            key = msvcrt.getwch() if msvcrt.kbhit() else None
            if key in ("\0", "\xe0"):  # an arrow or a function key, in two parts
                msvcrt.getwch()
                return None
            return key

        def close(self) -> None:
            """Windows needs no change of mode."""

else:
    import select
    import termios
    import tty

    class Keyboard:
        def __init__(self) -> None:
            self._input = sys.stdin.fileno() if sys.stdin and sys.stdin.isatty() else None
            self._typed = ""
            if self._input is not None:
                self._mode = termios.tcgetattr(self._input)
                tty.setcbreak(self._input, termios.TCSANOW)

        def key(self) -> str | None:
            if self._input is not None and select.select([self._input], [], [], 0)[0]:
                with suppress(OSError):
                    # What follows an escape is an arrow's or a function key's code, not a letter.
                    self._typed += os.read(self._input, 256).decode(errors="ignore").partition("\x1b")[0]
            key, self._typed = self._typed[:1], self._typed[1:]
            return key or None

        def close(self) -> None:
            if self._input is not None:
                with suppress(termios.error):
                    termios.tcsetattr(self._input, termios.TCSANOW, self._mode)
