import math
from dataclasses import replace

import numpy as np
import pytest

from behaviours import Leaf
from blackboard import PICK_UP, STOP, Command, Pose
from mission import Executive, Order
from mission.rendering.drawing import encode
from mission.reports.journal import Journal
from mission.telemetry.link import LinkMonitor
from mission.testing.subjects import as_mission
from mission.tree_log import TreeLog
from tests.support import jpeg_at, telemetry

EAST = "go_to: {x: 19, y: 6}"


def executive(subject=EAST):
    return Executive(as_mission(subject, None, None, ()))


def warnings_of(mission):
    return [event.text for event in mission.events if event.kind == "warning"]


def test_mission_time_never_runs_backwards_and_picks_up_anew_on_a_new_clock():
    mission, times = executive(), []
    for time, clock in (50, 0), (50.5, 0), (50.25, 0), (50.5, 0), (900, 1), (900.5, 1):
        mission.tick(telemetry(time, clock=clock))
        times.append(mission.board.time)
    assert times == [0, 0.5, 0.5, 0.75, 0.75, 1.25]


@pytest.mark.parametrize(
    "change",
    [
        {"jpeg": jpeg_at()[:2000]},
        {"jpeg": b""},
        {"jpeg": encode(np.zeros((80, 160, 3), np.uint8), ".jpg")},
        {"pose": Pose(1e9, 0)},
        {"pose": Pose(4, math.nan)},
        {"pose": Pose(60, 60)},
        {"speed": math.inf},
    ],
    ids=range(7),
)
def test_a_bad_frame_brakes_warns_once_and_leaves_the_map_alone(change):
    mission = executive()
    mission.tick(telemetry(0))
    before = mission.board.worldmap.state.copy()
    answers = [(mission.tick(replace(telemetry(time), **change)), len(warnings_of(mission))) for time in (0.1, 0.2)]
    assert answers == [(STOP, 1), (STOP, 0)]
    assert np.array_equal(mission.board.worldmap.state, before)
    assert mission.tick(telemetry(0.3)).throttle > 0


def test_a_gap_brakes_resets_the_controllers_and_is_not_being_stuck():
    mission = executive()
    mission.tick(telemetry(0))
    mission.board.controls.integral = 0.5
    assert mission.tick(telemetry(30)) == STOP
    assert mission.board.controls.integral == 0
    assert mission.board.progress.stuck == ""
    assert mission.tick(telemetry(30.1)).throttle > 0


@pytest.mark.parametrize("frozen", [{"pose": Pose(4, 6)}, {"jpeg": jpeg_at()}], ids=["pose", "picture"])
def test_a_frozen_pose_or_picture_at_speed_brakes(frozen):
    mission = executive()
    commands = [mission.tick(replace(telemetry(n / 10, x=4 + n / 10, speed=1.0), **frozen)) for n in range(7)]
    assert commands[1].throttle > 0
    assert commands[-1] == STOP


def test_a_takeover_resets_the_controllers():
    mission = executive()
    command = mission.tick(telemetry(0))
    mission.tick(telemetry(0.1, controls=command))
    mission.board.controls.integral = 0.5
    mission.tick(telemetry(0.2, controls=Command(-0.37)))
    assert mission.board.controls.integral == 0
    assert warnings_of(mission) == ["somebody has taken over the controls"]


@pytest.mark.parametrize("frames", [0, 1, 3])
def test_the_lag_is_measured_from_the_echo(frames):
    monitor, sent = LinkMonitor(), [STOP] * (frames + 1)
    for tick in range(60):
        link = monitor.receive(telemetry(tick / 10, controls=sent[-1 - frames]))
        sent.append(Command(0.1 + tick / 100))
        monitor.send(sent[-1])
    assert link.reaction_time == pytest.approx((frames + 1) / 10, abs=0.005)


def test_a_pause_brakes_and_stops_mission_time():
    mission = executive()
    mission.tick(telemetry(0))
    assert [mission.tick(telemetry(0.5), Order.PAUSE), mission.tick(telemetry(1.0)), mission.board.time] == [
        STOP,
        STOP,
        0,
    ]
    assert mission.tick(telemetry(1.1), Order.RESUME).throttle > 0


def test_sent_home_it_drops_the_mission():
    mission = executive()
    mission.tick(telemetry(0))
    mission.tick(telemetry(0.9, x=8), Order.HOME)
    assert mission.activity == "return_home"
    mission.tick(telemetry(1.8, x=4))
    assert mission.outcome.result == "stopped"
    assert mission.outcome.reason == "the operator sent the rover home"


def test_a_finished_mission_holds_the_brake_and_does_not_restart():
    mission = executive("selector: [time_elapsed: {seconds: 0}, go_to: {x: 19, y: 6}]")
    assert [mission.tick(telemetry(time)) for time in (0, 0.1)] == [STOP, STOP]
    assert mission.outcome.result == "success"
    assert mission.frames == 1


def commanding(command):
    class Reckless(Leaf):
        writes = ("command",)

        def update(self):
            self.board.command = command
            return self.running("")

    return executive(Reckless)


@pytest.mark.parametrize("command", [PICK_UP, Command(math.nan), Command(5), "fast"])
def test_nothing_unsafe_goes_out_whatever_a_leaf_asks(command):
    mission = commanding(command)
    assert mission.tick(telemetry(0)) == STOP
    assert len(warnings_of(mission)) == 1


def test_a_leaf_that_keeps_asking_gets_one_pickup():
    mission = commanding(PICK_UP)
    commands = [mission.tick(telemetry(n / 10, near_sample=True)) for n in range(3)]
    assert [command.pickup for command in commands] == [True, False, False]
    assert commands[0] is PICK_UP


def test_pickups_are_counted_without_a_sample_count():
    mission = executive("wait: {seconds: 99}")
    for time, busy in enumerate([False, True, True, False]):
        mission.tick(telemetry(time, picking_up=busy, sample_count=None))
    assert mission.board.collected == 1


def test_a_glitch_in_the_count_is_no_pickup():
    mission = executive("wait: {seconds: 99}")
    for time, count in enumerate([6, 0, 6]):
        mission.tick(telemetry(time / 10, sample_count=count))
    assert mission.board.collected == 0
    assert mission.board.samples == []


def test_a_fault_on_every_tick_brakes_each_time_and_is_told_once():
    class Faulty(Leaf):
        def update(self):
            raise ValueError("again")

    mission = Executive(as_mission(f"selector: {{memory: false, children: [faulty, {EAST}]}}", None, None, [Faulty]))
    assert [(mission.tick(telemetry(n / 10)), len(mission.events)) for n in range(2)] == [(STOP, 1), (STOP, 0)]


def test_the_journal_stays_bounded():
    mission = executive("wait: {seconds: 1e9}")
    journal = Journal(mission, TreeLog(mission))
    mission.tick(telemetry(0))
    for mission.board.time in range(20_000):
        mission.board.events = []
        mission.board.announce("recovery", str(mission.board.time))
        journal.note(b"", 0.002)
    assert len(journal.moments) <= 4000
    assert np.diff([moment.time for moment in journal.moments]).max() <= 20
    assert len(journal.events) == 300
    assert len(journal.pictures) == 60
    assert journal.ticks.milliseconds(50) == pytest.approx(2, rel=0.02)
