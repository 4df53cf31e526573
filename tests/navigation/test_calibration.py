"""Measuring the rover's braking and grip, and planning with them."""

import csv
import math
from dataclasses import replace

import numpy as np
import pytest

from blackboard import FULL_STEERING, Command, Pose, Telemetry, mock_board, wrap_angle
from blackboard.handling import Handling
from navigation.context import predict_context
from navigation.control.identification import HandlingEstimator
from simulator import rover
from simulator.episode import Conditions, Episode
from simulator.landscape import build_world
from tests.scenes import assert_clean_success, corridor, loop, tuned

WEAVING_AND_STOPPING = [
    (Command(1.0, steering=FULL_STEERING), 4.0),
    (Command(1.0, steering=-FULL_STEERING / 2), 2.0),
    (Command(brake=0.6), 3.0),
]


@pytest.fixture(scope="module")
def plain():
    return build_world(np.ones((400, 400), bool), (), (20, 20), seed=0).terrain


def telemetry_of(plain, conditions, script=WEAVING_AND_STOPPING):
    episode = Episode(plain, Pose(20, 16), (), conditions)
    for command, seconds in script:
        until = episode.time + seconds
        while episode.time < until:
            yield episode.telemetry()
            episode.advance(command)


def measured(frames):
    estimator = HandlingEstimator()
    return [estimator.update(frame) for frame in frames][-1]


@pytest.mark.parametrize("seed", range(12))
def test_the_estimate_is_the_rover_s_own_at_any_frame_rate_and_lag(plain, seed):
    conditions = Conditions.drawn(seed)
    handling = measured(telemetry_of(plain, conditions, WEAVING_AND_STOPPING * 2))
    assert handling.braking == pytest.approx(conditions.handling.braking, rel=0.05)
    assert handling.grip == pytest.approx(conditions.handling.grip, rel=0.05)


def test_a_bump_while_braking_is_not_taken_for_a_strong_brake(plain):
    frames = list(telemetry_of(plain, Conditions()))
    hit = next(index for index, frame in enumerate(frames) if frame.controls.brake and frame.speed < 2.5)
    slowed = [replace(frame, speed=0.7) for frame in frames[hit : hit + 6]]
    assert measured(frames[:hit] + slowed).braking == pytest.approx(2.6, rel=0.05)


def test_nothing_is_measured_where_telemetry_does_not_tell_the_controls(plain):
    assert measured(replace(frame, controls=None) for frame in telemetry_of(plain, Conditions())) == Handling()


def test_a_real_recording_shows_unity_s_braking_and_grip(shared):
    def frame(steering, throttle, brake, speed, x, y, pitch, yaw, roll):
        angles = (wrap_angle(math.radians(angle)) for angle in (yaw, pitch, roll))
        return Telemetry(0.0, Pose(x, y, *angles), speed, b"", Command(throttle, brake, math.radians(steering)))

    with (shared / "recordings/tour/robot_log.csv").open() as log:
        handling = measured(frame(*map(float, row[1:])) for row in csv.reader(log, delimiter=";") if row[0] != "Path")
    assert handling.braking == pytest.approx(2.66, rel=0.05)
    assert handling.grip == pytest.approx(0.95, rel=0.05)


def planned_with(handling, **driving):
    driving = predict_context(mock_board(handling=handling, settings=tuned(driving=driving))).settings.driving
    return driving.braking, driving.braking_at_speed, driving.grip


@pytest.mark.parametrize(
    ("handling", "driving", "expected"),
    [
        (Handling(), {}, (1.9, 1.4, 0.75)),
        (Handling(2.6, 0.95), {}, (2.29, 1.73, 0.88)),
        (Handling(1.5, None), {}, (1.32, 1.07, 0.75)),
        (Handling(40.0, -1.0), {}, (2.86, 2.12, 0.44)),
        (Handling(2.6, 0.95), {"braking": 1}, (1, 1.4, 0.88)),
        (Handling(2.6, 0.95), {"braking_at_speed": 1, "grip": 0.6}, (2.29, 1, 0.6)),
        (Handling(2.6, 0.95), {"calibrate": False}, (1.9, 1.4, 0.75)),
    ],
)
def test_plans_count_on_what_was_measured_unless_the_mission_says_otherwise(handling, driving, expected):
    assert planned_with(handling, **driving) == pytest.approx(expected, abs=0.01)


def test_a_rover_with_half_the_brakes_learns_to_stop_where_it_should():
    def overshoot(calibrate):
        to_and_fro = "sequence: [go_to: {x: 30, y: 4.5}, go_to: {x: 10, y: 4.5}, go_to: {x: 40, y: 4.5}]"
        weak = Conditions(12.5, handling=rover.Handling(braking=1.3))
        closed_loop = loop(corridor("..>" + "." * 50), to_and_fro, weak)
        closed_loop.executive.board.settings = tuned(driving={"calibrate": calibrate, "reverse_turns": False})
        result = closed_loop.run(120)
        assert_clean_success(result)
        return max(x for x, _ in closed_loop.executive.board.trail) - 40

    assert overshoot(calibrate=True) < 0.5 < overshoot(calibrate=False)
