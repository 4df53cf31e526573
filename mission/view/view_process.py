"""The process that owns the terminal, and the link to it. Two threads do all the waiting, so that no tick does."""

import os
import queue
import secrets
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import AuthenticationError
from multiprocessing.connection import Connection, Listener

from formats.neighbours import child_environment
from mission.view.snapshot import KeyPress, Snapshot

LINK_KEY_VARIABLE = "ROVER_VIEW_LINK_KEY"
_CLOSING_SECONDS = 3.0
_LEAVE_SCREEN = "\x1b[0m\x1b[?1000l\x1b[?1003l\x1b[?1015l\x1b[?1006l\x1b[?1004l\x1b[?2004l\x1b[?7h\x1b[?25h\x1b[?1049l"
_TEXTUAL_SETTINGS = {
    "TEXTUAL_ALLOW_SIGNALS": "1",  # Ctrl-C must reach the mission's process, even if a leaf never returns
    "TEXTUAL_DISABLE_KITTY_KEY": "1",  # every key that the view uses is a plain one
}


class ViewProcess:
    def __init__(self) -> None:
        self.has_keyboard = sys.stdin is not None and sys.stdin.isatty()
        self.key_presses: deque[KeyPress] = deque()
        self._outbox: queue.Queue[Snapshot | None] = queue.Queue(1)
        self._is_linked = False
        self._restore_terminal_mode = _save_terminal_mode() if self.has_keyboard else None
        link_key = secrets.token_hex()
        self._listener = Listener(authkey=link_key.encode())
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", "mission.view.debugger", str(self._listener.address)],
            stdin=None if self.has_keyboard else subprocess.PIPE,
            stderr=sys.stdout,  # Textual draws on standard error, which may have been sent to a file
            env=child_environment() | _TEXTUAL_SETTINGS | {LINK_KEY_VARIABLE: link_key},
        )
        threading.Thread(target=self._send_snapshots, daemon=True).start()

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    @property
    def wants_snapshot(self) -> bool:
        return self._is_linked and self._outbox.empty()

    def send(self, snapshot: Snapshot) -> None:
        self._outbox.put_nowait(snapshot)

    def close(self) -> None:
        """Give the terminal back as it was, even if the process has hung or was killed."""
        if self._is_linked and self.is_alive:
            with suppress(queue.Full, subprocess.TimeoutExpired):
                self._outbox.put(None, timeout=_CLOSING_SECONDS)
                self._process.wait(_CLOSING_SECONDS)
        self._process.kill()
        self._process.communicate()
        if self._process.returncode != 0 and self._is_linked:
            with suppress(OSError):
                os.write(1, _LEAVE_SCREEN.encode())
        if self._restore_terminal_mode:
            self._restore_terminal_mode()
        self._listener.close()

    def _send_snapshots(self) -> None:
        with suppress(OSError, EOFError, AuthenticationError):
            link = self._listener.accept()
            self._is_linked = True
            threading.Thread(target=self._receive_key_presses, args=[link], daemon=True).start()
            for snapshot in iter(self._outbox.get, None):
                link.send(snapshot)
            link.send(None)

    def _receive_key_presses(self, link: Connection) -> None:
        with suppress(OSError, EOFError):
            while True:
                self.key_presses.append(link.recv())


def _save_terminal_mode() -> Callable[[], None] | None:
    if sys.platform == "win32":  # the shell there sets its own mode at each prompt
        return None
    import termios

    descriptor = sys.stdin.fileno()
    mode = termios.tcgetattr(descriptor)

    def restore() -> None:
        with suppress(termios.error):
            termios.tcsetattr(descriptor, termios.TCSANOW, mode)

    return restore
