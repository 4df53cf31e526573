import math

import numpy as np
import pytest

from blackboard import FULL_STEERING, PICK_UP, STOP, Command, Pose, Signal
from simulator.episode import Conditions, Episode
from simulator.scoring import map_score
from simulator.signals import TrafficLight
from simulator.terrain import Terrain, clearance_of

OPEN = Terrain(np.zeros((1000, 1000), np.float32), clearance_of(np.zeros((1000, 1000), bool)))


def episode(samples=(), latency=0, speed=0.0, x=20.0):
    made = Episode(OPEN, Pose(x, 50), samples, Conditions(50, latency))
    made.rover.speed = speed
    return made


def hold(made, command, seconds):
    for _ in range(round(seconds * 50)):
        made.advance(command)
    return made.rover


def test_the_rover_has_unity_s_figures():
    assert hold(episode(), Command(1), 1).speed == pytest.approx(0.84, abs=0.02)
    assert hold(episode(), Command(1), 9).speed == 5
    assert hold(episode(speed=5), Command(-0.1), 0.02).speed == 2
    assert hold(episode(speed=5), STOP, 1).speed == pytest.approx(2.2, abs=0.1)
    assert math.degrees(hold(episode(), Command(steering=FULL_STEERING), 2).yaw) == pytest.approx(90)


def test_a_command_acts_after_its_latency():
    assert [hold(episode(latency=3), Command(1), frames / 50).speed > 0 for frames in (3, 4)] == [False, True]


def test_only_a_hard_hit_is_a_collision():
    assert [hold(episode(speed=speed, x=98.5), Command(0.07), 2).collisions for speed in (0.8, 3)] == [0, 1]


def test_a_pickup_takes_ten_seconds():
    made = episode([(20.9, 50)])
    made.advance(PICK_UP)
    hold(made, Command(1), 9.9)
    assert made.telemetry().picking_up
    assert made.rover.x == 20
    hold(made, STOP, 0.2)
    assert not made.telemetry().picking_up
    assert made.telemetry().sample_count == 0


def test_a_pickup_with_nothing_in_reach_freezes_the_rover():
    made = episode([(22, 50)])
    made.advance(PICK_UP)
    assert hold(made, Command(1), 15).x == 20
    assert made.arm_frozen


def test_drawn_conditions_span_what_users_meet():
    drawn = [Conditions.drawn(seed) for seed in range(200)]
    assert 8 <= min(c.fps for c in drawn) < 9 < 45 < max(c.fps for c in drawn) <= 50
    assert {c.latency for c in drawn} == {0, 1, 2, 3}
    assert 0.75 <= min(c.handling.braking / 2.6 for c in drawn) < 0.77


@pytest.mark.parametrize(("start", "avoidable"), [(-10.0, 1), (-2.0, 0)])
def test_a_red_run_is_counted_and_judged(start, avoidable):
    light = TrafficLight(Signal((5, -1), (0, 0)), phase=12.0)
    for time in np.arange(0, 5, 0.1):
        light.watch(Pose(start + 3 * time, 0), 3.0, time)
    assert light.reds_run == 1
    assert light.avoidable_reds_run == avoidable


def test_the_map_s_score():
    assert map_score(np.array([1, 1, 1, 0, 0], bool), np.array([0, 1, 1, 1, 1], bool)) == (50.0, 66.7)


def test_drawn_conditions_span_the_measured_handling():
    drawn = [Conditions.drawn(seed) for seed in range(200)]
    assert 80 < sum(c.pairs for c in drawn) < 120
    assert 0.33 < max(c.handling.rocking for c in drawn) <= 0.34
    assert 49 < math.degrees(max(c.handling.ramp for c in drawn)) <= 50


def test_of_a_pair_of_frames_the_later_command_acts():
    made = Episode(OPEN, Pose(20, 50), (), Conditions(50, 0, pairs=True))
    made.rover.speed = 5.0
    made.advance(Command(-0.01))
    assert made.telemetry().pose.x == 20
    made.advance(Command(1))
    assert made.rover.speed == 5


def test_after_a_hard_stop_the_speed_reads_backwards_while_the_rover_stands():
    made = episode(speed=2.0)
    x = hold(made, STOP, 0.8).x
    readings = [hold(made, STOP, 0.02) and made.telemetry().speed for _ in range(80)]
    assert min(readings) == pytest.approx(-0.19, abs=0.01)
    assert readings[-1] == 0
    assert made.rover.x == x


@pytest.mark.parametrize(("speed", "collisions"), [(0.8, 0), (3.0, 1)])
def test_samples_are_solid(speed, collisions):
    made = episode([(21, 50)], speed=speed)
    assert hold(made, Command(0.1), 2).collisions == collisions
    assert made.samples_run_over == 1
