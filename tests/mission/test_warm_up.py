"""A loop that the warm-up misses is compiled during a tick, while the rover drives on unanswered."""

import subprocess
import sys

import pytest

PROGRAM = """
import gc
from mission.cli.compiling import compile_loops
from mission.embedded import run_embedded
from mission.session import Session
from mission.view.console import Console
from simulator.episode import Conditions
from simulator.simulation import Simulation
from simulator.world_files import open_world
from trees import load_mission

def compiled():
    loops = (one for one in gc.get_objects() if type(one).__name__ == "CPUDispatcher")
    ours = (loop for loop in loops if loop.__module__.startswith(("perception", "navigation")))
    return {f"{loop.__module__}.{loop.__name__}{types}" for loop in ours for types in loop.signatures}

compile_loops()
before = compiled()
session = Session(load_mission("sample_return"))
run_embedded(session, Simulation(open_world("generated", 0), 0, Conditions()), 600, Console())
assert before and session.executive.outcome.result == "success"
print(*sorted(compiled() - before), sep="\\n")
"""


@pytest.mark.slow
def test_a_whole_mission_needs_no_loop_that_the_warm_up_leaves_out():
    result = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    assert result.stdout.strip() == ""
