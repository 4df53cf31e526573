"""The live view in a real pseudo-terminal."""

import itertools
import os
import re
import select
import signal
import struct
import subprocess
from contextlib import suppress

import psutil
import pyte
import pytest

from tests.support import PATIENCE, PROGRAM, Unity, read_report, run_program, save_room, wait_until, wire_telemetry

termios, fcntl = (pytest.importorskip(name, reason="needs a pseudo-terminal") for name in ("termios", "fcntl"))
pytestmark = pytest.mark.usefixtures("compiled")

SHUTTLE = """
include: sample_return
root:
  sequence:
    - sequence: {name: ready, children: [log: {message: off we go}]}
    - repeat: {child: {sequence: [go_to: {x: 18, y: 6}, go_to: {x: 6, y: 6}]}}
    - explore
"""
NOISY = """
from behaviours import Leaf

class Noisy(Leaf):
    def update(self):
        print("a word from the leaf")
        return self.fail("no luck")
"""


class Terminal:
    def __init__(self, *arguments, **environment):
        self._near, self._far = os.openpty()
        self._screen = pyte.Screen(80, 24)
        self.raw = b""
        self._stream = pyte.ByteStream(self._screen)
        self.resize(80, 24)
        self._mode = termios.tcgetattr(self._far)
        inherited = {key: value for key, value in os.environ.items() if key not in ("COLUMNS", "LINES", "NO_COLOR")}
        environment = inherited | {"TERM": "xterm-256color", "PYTHONUTF8": "1"} | environment
        streams = dict.fromkeys(("stdin", "stdout", "stderr"), self._far)
        self.process = subprocess.Popen([*PROGRAM, *map(str, arguments)], env=environment, **streams)

    def resize(self, columns, rows):
        fcntl.ioctl(self._near, termios.TIOCSWINSZ, struct.pack("HHHH", rows, columns, 0, 0))
        self._screen.resize(rows, columns)

    def text(self):
        while select.select([self._near], [], [], 0.02)[0]:
            data = os.read(self._near, 65536)
            self.raw += data
            self._stream.feed(data)
        return "\n".join(self._screen.display)

    def shows(self, pattern):
        return wait_until(lambda: re.search(pattern, self.text()))

    def press(self, keys):
        os.write(self._near, keys.encode())

    def ends_restored(self):
        wait_until(lambda: self.text() and self.process.poll() is not None)
        self.text()
        assert termios.tcgetattr(self._far) == self._mode
        assert self.raw.rfind(b"\x1b[?1049l") > self.raw.rfind(b"\x1b[?1049h") >= 0
        assert self.raw.rfind(b"\x1b[?25h") > self.raw.rfind(b"\x1b[?25l")
        assert b"Traceback" not in self.raw
        return self.process.returncode

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with suppress(ProcessLookupError):
            self.process.kill()
        self.process.wait(PATIENCE)
        os.close(self._near)
        os.close(self._far)


@pytest.fixture
def run(tmp_path):
    return "run", "--world", save_room(tmp_path / "room"), "--out", tmp_path / "out"


def clock(terminal):
    return float(terminal.shows(r"\n ([\d.]+) s │")[1])


def test_the_screen_shows_the_mission_and_obeys_its_keys(run, tmp_path, write):
    with Terminal(*run, write("m.yaml", SHUTTLE), "--speed", "1") as terminal:
        terminal.shows(r"✓ → ready[\s\S]*▶ go_to +\d+ m to[\s\S]*· ◇ explore")
        terminal.shows(r"samples 0/1 │ mapped .* fps │ reply[\s\S]*map[\s\S]*note: off we go[\s\S]*q quit")
        terminal.press(" ")
        terminal.shows(r"PAUSED[\s\S]* 0.0 m/s")
        terminal.resize(140, 40)
        terminal.shows(r"\n(.*\n){37}╰.{138}╯\n.*q quit")
        paused_at = clock(terminal)
        terminal.press(".....")
        terminal.shows("STEPPING")
        assert wait_until(lambda: clock(terminal) > paused_at)
        assert clock(terminal) <= paused_at + 0.3
        terminal.press(" ++h")
        assert terminal.ends_restored() == 1
    assert read_report(tmp_path / "out")["reason"] == "the operator sent the rover home"
    assert "came out the same" in run_program("replay", tmp_path / "out", "--out", tmp_path / "again").stdout


@pytest.mark.parametrize("ending", ["q", signal.SIGINT, pytest.param(signal.SIGTERM, marks=pytest.mark.slow)])
def test_without_colour_it_still_draws_and_always_restores_the_terminal(run, tmp_path, ending):
    with Terminal(*run, "--speed", "1", NO_COLOR="1") as terminal:
        terminal.shows(r"\.\.\.\.")
        terminal.press(ending) if ending == "q" else terminal.process.send_signal(ending)
        assert terminal.ends_restored() == 1
    assert not re.search(rb"\x1b\[([\d;]*;)?[349][0-8][;m]", terminal.raw)
    assert read_report(tmp_path / "out")["outcome"] == "stopped"


def test_a_blocked_terminal_holds_up_no_reply(tmp_path):
    with Terminal("serve", "--port", "0", "--out", tmp_path) as terminal:
        port = terminal.shows(r"127.0.0.1:(\d+): start the simulator")[1]
        termios.tcflow(terminal._far, termios.TCOOFF)
        with Unity(port) as unity:
            assert {unity.ask(wire_telemetry(tick / 25))["event"] for tick in range(400)} == {"data"}
        termios.tcflow(terminal._far, termios.TCOON)
        terminal.press("q")
        terminal.ends_restored()


@pytest.mark.slow
def test_a_replay_pauses_and_jumps_both_ways(run, tmp_path):
    run_program(*run, "--limit", "12")
    with Terminal("replay", tmp_path / "out", "--out", tmp_path / "again", "--speed", "0.25") as terminal:
        terminal.shows("RUNNING")
        terminal.press(" 9\n")
        terminal.shows(r"\n 9.0 s │")
        terminal.press("3\n")
        terminal.shows(r"\n 3.0 s │")
        terminal.press("99\n")
        assert terminal.ends_restored() == 0
    assert b"came out the same" in terminal.raw


@pytest.mark.slow
def test_a_breakpoint_in_serve_brakes_the_rover_and_pauses_the_mission(tmp_path, write):
    tree = write("m.yaml", "root: {go_to: {x: 19, y: 6}}")
    with Terminal("serve", tree, "--port", "0", "--out", tmp_path, "--break", "go_to:starts") as terminal:
        port = terminal.shows(r"127.0.0.1:(\d+): start")[1]
        with Unity(port) as unity:
            times = itertools.count(0, 0.04)

            def brake():
                return float(unity.ask(wire_telemetry(next(times)))["brake"])

            assert [brake(), brake(), brake()] == [0, 1, 1]
            wait_until(lambda: brake() and re.search(r"BREAKPOINT +go_to started.*\n 0.0 s", terminal.text()))
            terminal.press(" ")
            wait_until(lambda: brake() == 0)
        terminal.press("q")
        terminal.ends_restored()


@pytest.mark.slow
def test_a_failed_mission_closes_by_itself_and_leaves_the_tree_on_the_screen(run, write):
    with Terminal(*run, write("m.yaml", "root: noisy"), "--plugin", write("noisy.py", NOISY)) as terminal:
        terminal.resize(200, 55)
        terminal.shows(r"FAILURE +closes in[\s\S]*│a word from the leaf")
        assert terminal.ends_restored() == 1
    afterwards = terminal.raw.decode().rpartition("\x1b[?1049l")[2]
    assert re.search(r"(?s)a word from the leaf.*✗ noisy  no luck.*Files are in", afterwards)


@pytest.mark.slow
def test_if_the_view_is_killed_at_a_breakpoint_the_mission_goes_on(run, write):
    with Terminal(*run, write("m.yaml", "root: wait"), "--break", "wait") as terminal:
        terminal.shows("BREAKPOINT")
        children = psutil.Process(terminal.process.pid).children()
        (view,) = [child for child in children if "mission.view.debugger" in child.cmdline()]
        view.kill()
        assert terminal.ends_restored() == 0
    assert b"the live view has died" in terminal.raw
