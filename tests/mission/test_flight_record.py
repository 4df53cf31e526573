"""What goes into a flight record comes out again."""

import math
from contextlib import closing
from dataclasses import replace

import numpy as np
import pytest

from behaviours import Leaf
from blackboard import PICK_UP, Command, Pose
from mission.recording.flight_reader import FlightRecord
from mission.recording.flight_writer import FlightWriter
from mission.session import Session
from mission.testing.subjects import as_mission
from tests.support import telemetry


def recorded(folder, subject, *telemetries):
    mission, path = as_mission(subject, None, None, ()), folder / "flight.mcap"
    with closing(Session(mission, recorders=[FlightWriter(path, mission, pytest.fail)])) as session:
        for one in telemetries:
            session.tick(one)
            session.observe()
    return list(FlightRecord(path))


def test_telemetry_is_kept_exactly_even_if_it_is_refused(tmp_path):
    sent = [
        telemetry(0.1 + 0.2, speed=1e-7, controls=Command(np.float64(1 / 3))),
        telemetry(0.4, controls=None, sample_count=None),
        replace(telemetry(0.5), pose=Pose(4.0, math.inf), jpeg=b"\xfb\xff\xfe"),
        telemetry(0.6, speed=math.nan),
    ]
    *exact, not_a_number = (tick.telemetry for tick in recorded(tmp_path, "wait: {seconds: 9}", *sent))
    assert exact == sent[:3]
    assert math.isnan(not_a_number.speed)


def test_a_pickup_made_of_numpy_values_is_recorded(tmp_path):
    class Grab(Leaf):
        writes = ("command",)

        def update(self):
            self.board.command = Command(brake=np.float32(1), pickup=np.True_)
            return self.running()

    [tick] = recorded(tmp_path, Grab, telemetry(0, near_sample=True))
    assert tick.command == PICK_UP
