"""Rendering ahead, and in a second process."""

import math
import time
from contextlib import closing

import pytest

from blackboard import Command, Pose
from simulator.camera import Shot
from simulator.episode import Conditions
from simulator.renderer import ParallelRenderer, Renderer
from simulator.simulation import Simulation
from tests.support import plain_room

OUTWARD = [Shot(Pose(8.0 + step / 2, 10.0), 0.0, time=step / 4) for step in range(8)]
LOOKING_BACK = Shot(Pose(13.0, 10.0, math.pi), 0.0, samples=((10.0, 11.0),), time=3.0)


@pytest.fixture
def parallel():
    with closing(ParallelRenderer(plain_room())) as renderer:
        give_up_at = time.monotonic() + 120
        while not renderer.is_parallel:
            assert renderer.process.poll() is None
            assert time.monotonic() < give_up_at
            time.sleep(0.02)
        yield renderer


def picture(renderer, shot):
    renderer.request(shot)
    return renderer.result()


def alone(*shots):
    renderer = Renderer(plain_room())
    return [picture(renderer, shot) for shot in shots]


def telemetries(conditions, ahead, renderer=None):
    simulation = Simulation(plain_room(), 0, conditions, renderer=renderer)
    for tick in range(30):
        yield simulation.telemetry()
        if ahead:
            simulation.render_ahead()
        simulation.advance(Command(throttle=1, steering=0.2 * math.sin(tick)))


@pytest.mark.parametrize("conditions", [Conditions(), Conditions(latency=0), Conditions(latency=3, pairs=True)])
def test_rendering_ahead_changes_no_telemetry(conditions):
    assert list(telemetries(conditions, ahead=True)) == list(telemetries(conditions, ahead=False))


def test_a_second_process_changes_no_telemetry(parallel):
    assert list(telemetries(Conditions(), True, parallel)) == list(telemetries(Conditions(), ahead=False))
    assert parallel.is_parallel


def test_a_process_that_starts_late_shows_the_wheel_tracks_from_before(parallel):
    parallel.is_parallel = False
    pictures = [picture(parallel, shot) for shot in OUTWARD]
    parallel.is_parallel = True
    pictures.append(picture(parallel, LOOKING_BACK))
    assert parallel.is_parallel
    assert pictures == alone(*OUTWARD, LOOKING_BACK)
    assert pictures[-1:] != alone(LOOKING_BACK)


@pytest.mark.parametrize("has_request", [False, True])
def test_pictures_keep_coming_when_the_process_dies(parallel, has_request):
    if has_request:
        parallel.request(OUTWARD[0])
    parallel.process.kill()
    parallel.process.wait()
    first = parallel.result() if has_request else picture(parallel, OUTWARD[0])
    assert [first, picture(parallel, OUTWARD[1])] == alone(*OUTWARD[:2])
    assert not parallel.is_parallel


def test_the_process_ends_when_its_requests_do(parallel):
    parallel.process.stdin.close()
    assert parallel.process.wait(30) == 0


def test_closing_does_not_wait_for_the_process_to_start():
    renderer = ParallelRenderer(plain_room())
    renderer.close()
    assert renderer.process.returncode
    assert not renderer.is_parallel
