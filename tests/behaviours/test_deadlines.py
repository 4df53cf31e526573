"""Being home in time."""

import pytest

from behaviours import Status
from formats import InputError
from mission.testing import Rig, drive, mock_board
from tests.scenes import corridor, room
from trees import load_mission

LONG = corridor(">" + "." * 9 + "?" + "." * 20 + "?" + "." * 30 + "?", east=" " * 90 + "#")


@pytest.mark.parametrize(
    ("scene", "goal"), [(None, {"x": 36, "y": 32}), (room(wall=[(10, y) for y in range(1, 6)]), {"x": 18, "y": 2})]
)
def test_time_to_home_is_what_the_way_home_takes(scene, goal):
    out = [{"go_to": goal}, {"wait": {"seconds": 1.1}}]
    there = drive(load_mission({"root": {"sequence": out}}), scene)
    back = drive(load_mission({"root": {"sequence": [*out, "return_home"]}}), scene)
    assert there.board.time_to_home == pytest.approx(back.seconds - there.seconds, rel=0.15)


@pytest.mark.parametrize(("deadline", "samples"), [(25, 0), (45, 1), (80, 2)])
def test_the_rover_works_for_as_long_as_it_can_and_is_home_in_time(deadline, samples):
    result = drive(load_mission(parameters={"deadline": deadline}), LONG)
    assert result.status == Status.SUCCESS
    assert 0.8 * deadline <= result.seconds <= deadline
    assert result.pose.distance_to(result.board.home) < 2.1
    assert result.collected == samples
    assert f"{samples} of 3 samples aboard" in result.reason


@pytest.mark.parametrize(("name", "parameters"), [("survey", {}), ("fetch", {"samples": 3})])
def test_the_other_shipped_missions_take_a_deadline(name, parameters):
    result = drive(load_mission(name, parameters | {"deadline": 40}), LONG)
    assert result.status == Status.SUCCESS
    assert 30 <= result.seconds <= 40
    assert "must be home by 40 s" in result.reason


def test_a_deadline_that_is_far_off_excuses_no_missing_sample():
    walled_in = room(wall=[(x, y) for x in (14, 15) for y in range(1, 8)], unseen=[(18, 4)])
    assert drive(load_mission(parameters={"deadline": 3000}), walled_in, seconds=600).status == Status.FAILURE


def test_time_to_go_home_holds_for_good_but_waits_for_the_arm():
    rig = Rig("time_to_go_home: {deadline: 100}", mock_board(time_to_home=25.0))
    assert rig.tick(60).reason == "9 s to spare"
    assert rig.tick(10, picking_up=True).status == Status.FAILURE
    assert rig.tick(1, picking_up=False).status == Status.SUCCESS
    assert rig.tick(1, time_to_home=1.0).status == Status.SUCCESS


def test_no_pickup_is_started_that_the_deadline_cannot_afford():
    def is_started(time):
        mission = load_mission({"include": "basics", "deadline": 100, "root": "take_sample"})
        return Rig(mission, mock_board(near_sample=True, time_to_home=25.0)).tick(time).command.pickup

    assert is_started(57)
    assert not is_started(58)


def test_a_deadline_that_no_node_heeds_gets_a_warning_and_so_does_missing_it():
    mission = load_mission({"deadline": 5, "root": {"go_to": {"x": 35, "y": 20.5}}})
    assert "no node of the tree heeds the deadline" in mission.warnings[0].message
    assert [event.text[:28] for event in drive(mission).events] == ["the deadline of 5 s passed 1"]


def test_setting_a_deadline_that_a_mission_does_not_take_says_how_to_offer_one():
    with pytest.raises(InputError, match=r"`deadline: \$deadline`"):
        load_mission({"deadline": 90, "root": "time_to_go_home"}, {"deadline": 60})
