"""Each leaf alone, on a mocked blackboard."""

import itertools
import math

import pytest

from behaviours import Status
from behaviours.catalogue import BUILT_IN
from blackboard import PICK_UP, STOP, Command, Link, Pose, Progress, Sample, Signal
from blackboard.plans import Tour, TourGoal
from mission.testing import Rig, check_leaf, drive, mock_board
from tests.support import ROOT
from trees import load_mission

RUNNING, SUCCESS, FAILURE = Status.RUNNING, Status.SUCCESS, Status.FAILURE
REQUIRED = {
    "escape": {"moves": ["back_left", "spin_right"]},
    "set": {"variable": "visits", "to": 1},
    "compare": {"value": 1, "at_least": 2},
    "go_to": {"x": 9, "y": 2},
    "turn": {"degrees": 90},
    "drive": {"distance": 3},
    "log": {"message": "hello"},
    "time_elapsed": {"seconds": 1},
    "area_mapped": {"square_metres": 1},
    "follow_waypoints": {"route": [[0, 0], [20, 0]]},
}
CORRIDOR = """
    ####################
    #..................{0}
    #..................{0}
    #.>.......{1}........{0}
    #..................{0}
    #..................{0}
    ####################
"""


@pytest.mark.parametrize("leaf", [node for node in BUILT_IN if not node.slots], ids=lambda leaf: leaf.kind)
def test_every_leaf_keeps_the_contract(leaf):
    check_leaf(leaf, REQUIRED.get(leaf.kind))


def test_wait_goes_by_the_mission_s_clock():
    rig = Rig("wait: {seconds: 2}")
    assert [rig.tick(after).status for after in (0, 1.9, 0.1)] == [RUNNING, RUNNING, SUCCESS]


def test_go_to_drives_at_what_is_ahead_and_spins_to_what_is_behind():
    assert Rig("go_to: {x: 10, y: 0}").tick().command.throttle == 1
    assert Rig("go_to: {x: -10, y: 1}").tick().command.spins


def test_go_to_says_when_there_is_no_way():
    ticked = Rig("go_to: {x: 40, y: 3}", mock_board(CORRIDOR.format("#", "."))).tick()
    assert ticked.status == FAILURE
    assert ticked.reason == "no way leads to (40, 3)"


def test_return_home_succeeds_only_once_parked():
    rig = Rig("return_home", mock_board(speed=1.0))
    assert rig.tick().status == RUNNING
    assert rig.board.command == STOP
    assert rig.tick(0.1, speed=0.0).status == SUCCESS


def test_a_driving_leaf_fails_when_the_rover_gets_stuck_but_the_next_may_try():
    rig = Rig("go_to: {x: 10, y: 0}")
    rig.tick()
    assert rig.tick(2, progress=Progress("blocked", stuck_at=2)).reason == "stuck at (0.0, 0.0): blocked"
    assert rig.tick(0.1).status == RUNNING


def test_go_to_frontier_heads_for_the_open_end_and_is_done_without_one():
    rig = Rig("go_to_frontier", mock_board(CORRIDOR.format(" ", ".")))
    assert rig.tick().command.throttle == 1
    assert rig.board.plan.end[0] > 15
    assert Rig("go_to_frontier", mock_board(CORRIDOR.format("#", "."))).tick().status == SUCCESS


def test_search_walls_goes_to_what_was_seen_only_from_afar():
    rig = Rig("search_walls", mock_board(CORRIDOR.replace("..{0}", ",,#").format("", "?")))
    assert rig.tick().status == RUNNING
    assert any(goal.target[0] > 17 for goal in rig.board.tour.goals)
    assert rig.tick(0.1, samples_left=0).reason == "every sample has been seen"


@pytest.mark.parametrize(("side", "y"), [("left", 5.0), ("right", 2.0)])
def test_wall_follow_plans_at_its_distance_from_its_wall(side, y):
    rig = Rig(f"wall_follow: {{side: {side}, distance: 1.1}}", mock_board(CORRIDOR.format(" ", ".")))
    rig.tick()
    assert rig.board.plan.end[1] == pytest.approx(y, abs=0.3)


def test_approach_rock_drives_to_a_sample_until_it_is_in_reach():
    rig = Rig("approach_rock", mock_board(CORRIDOR.format("#", "*")))
    assert rig.tick().command.throttle == 1
    assert rig.tick(0.1, near_sample=True).status == SUCCESS
    assert Rig("approach_rock").tick().reason == "no sample is known"


def test_approach_rock_stops_steering_straight_at_a_sample_that_turns_out_to_lie_further_off():
    rig = Rig("approach_rock", mock_board(samples=[Sample(1.8, 0.0)]))
    assert rig.tick().reason.startswith("closing in")
    rig.board.samples[0].x = 3.5
    assert rig.tick(0.1).reason == "sample 3.5 m away"


def test_approach_rock_closes_in_when_it_has_swung_wide_and_stopped_beside_its_plan_s_end():
    rig = Rig("approach_rock", mock_board(samples=[Sample(3.0, 0.0, failed_from=[(3.0, 2.0)])]))
    rig.tick()
    *_, before_the_end, end = rig.board.plan.points
    along = Pose(*end, math.atan2(*(end - before_the_end)[::-1]))
    ticked = rig.tick(0.1, pose=Pose(*along.to_world(0.05, -1.1), along.yaw + 0.5))
    assert ticked.command != STOP
    assert ticked.reason.startswith("closing in")


@pytest.mark.parametrize(("stuck_place", "tries_another_side"), [((7.0, 0.0), True), ((3.0, 0.0), False)])
def test_approach_rock_blames_a_side_of_the_sample_only_for_a_bump_close_to_it(stuck_place, tries_another_side):
    rig = Rig("approach_rock", mock_board(samples=[Sample(9.0, 0.0)]))
    rig.tick()
    rig.tick(5, pose=Pose(6.5, 0.0), progress=Progress(stuck_at=2.0, blocked=True, stuck_place=stuck_place))
    assert bool(rig.board.samples[0].failed_from) == tries_another_side


@pytest.mark.parametrize(("left", "steers"), [(0.15, False), (0.4, True)])
def test_approach_rock_does_not_steer_for_a_sample_that_the_arm_will_reach_anyway(left, steers):
    command = Rig("approach_rock", mock_board(samples=[Sample(1.8, left)], speed=0.8)).tick().command
    assert (command.steering > 0) == steers


def test_pick_up_asks_once_and_waits_for_the_arm():
    rig = Rig("pick_up", mock_board(near_sample=True, speed=1.0))
    ticks = [
        rig.tick(),
        rig.tick(0.1, speed=0.0),
        rig.tick(1),
        rig.tick(1, picking_up=True),
        rig.tick(9, picking_up=False),
    ]
    assert [ticked.command for ticked in ticks] == [STOP, PICK_UP, STOP, STOP, STOP]
    assert ticks[-1].status == SUCCESS


def test_pick_up_distrusts_the_flag_just_after_a_pickup():
    rig = Rig("pick_up", mock_board(near_sample=True, picking_up=True))
    rig.tick()
    rig.tick(10, picking_up=False)
    assert rig.tick(0.1).command == STOP


def test_pick_up_does_not_ask_again_after_an_interruption():
    rig = Rig("pick_up", mock_board(near_sample=True))
    rig.tick()
    rig.interrupt()
    assert rig.tick(0.1).command == STOP
    assert rig.tick(6).reason == "the arm did not start"


def test_pick_up_waits_for_a_throttle_still_in_flight():
    assert Rig("pick_up", mock_board(near_sample=True, link=Link(0.1, ((Command(1), 0.1),)))).tick().command == STOP


def test_pick_up_needs_a_sample_in_reach():
    ticked = Rig("pick_up").tick()
    assert ticked.status == FAILURE
    assert ticked.command == STOP


def test_unstuck_backoff_reverses_its_distance_and_clears_the_flag():
    rig = Rig("unstuck_backoff: {distance: 1}", mock_board(progress=Progress("blocked")))
    assert rig.tick().command.throttle < 0
    assert rig.tick(1, pose=Pose(-1, 0)).status == SUCCESS
    assert not rig.board.progress.stuck


def test_unstuck_backoff_goes_forwards_from_what_was_hit_in_reverse():
    assert Rig("unstuck_backoff", mock_board(progress=Progress("blocked", direction=-1))).tick().command.throttle > 0


def test_turn_counts_whole_turns():
    rig = Rig("turn: {degrees: -360}")
    assert rig.tick().command.steering < 0
    assert [rig.tick(2, pose=Pose(yaw=-n * math.pi / 2)).status for n in (1, 2, 3, 4)] == [RUNNING] * 3 + [SUCCESS]


def test_drive_will_not_run_into_a_wall():
    assert "obstacle" in Rig("drive: {distance: 3}", mock_board(">#")).tick().reason


def test_stop_brakes_until_at_rest():
    rig = Rig("stop", mock_board(speed=2.0))
    assert [rig.tick().status, rig.tick(1, speed=0.0).status] == [RUNNING, SUCCESS]


def test_log_announces_its_message():
    assert [event.text for event in Rig("log: {message: hello}").tick().events] == ["hello"]


PATROL = "selector: {memory: false, children: [stop_at_signal, follow_waypoints: {route: [[0, 0], [30, 0]]}]}"


def patrol_with_red_at(line, speed):
    rig = Rig(PATROL, mock_board(speed=speed, signals=[Signal((line + 4, -1), (line, 0), red=False, seen_at=0)]))
    rig.tick()
    rig.board.signals[0].red = True
    return rig, rig.tick(0.1)


def test_stop_at_signal_brakes_for_a_red_and_gives_way_at_green():
    rig, ticked = patrol_with_red_at(4.0, speed=3.0)
    assert ticked.activity == "stop_at_signal"
    assert ticked.command.brake > 0
    rig.board.signals[0].red = False
    assert rig.tick(0.1).activity == "follow_waypoints"


def test_a_red_too_late_is_driven_through_and_logged_once():
    rig, ticked = patrol_with_red_at(2.0, speed=3.0)
    assert ticked.activity == "follow_waypoints"
    assert "too late" in ticked.events[0].text
    assert rig.tick(0.1).events == ()


def test_a_red_for_the_other_direction_is_ignored():
    rig = Rig(PATROL, mock_board(speed=1.0, signals=[Signal((1, 1), (3, 0), red=True, seen_at=0)]))
    assert [rig.tick(0.1).activity for _ in range(2)] == ["follow_waypoints"] * 2


A_SAMPLE = Sample(3, 3)


@pytest.mark.parametrize(
    ("condition", "yes", "no"),
    [
        ("stuck", {"progress": Progress("blocked")}, {}),
        ("sample_known", {"samples": [A_SAMPLE]}, {"samples": [Sample(3, 3, put_off_until=9)]}),
        ("sample_known: {side: left, within: 5}", {"samples": [A_SAMPLE]}, {"samples": [Sample(3, -3), Sample(9, 3)]}),
        (
            "sample_on_the_way",
            {"tour": Tour((TourGoal((2, 2), (3, 3), "sample", sample=A_SAMPLE),))},
            {"samples": [A_SAMPLE]},
        ),
        ("sample_in_reach", {"near_sample": True}, {}),
        ("enough_collected", {"collected": 6, "samples_left": 0}, {"collected": 5, "samples_left": 1}),
        ("enough_collected: {count: 2}", {"collected": 2, "samples_left": 4}, {"collected": 2, "picking_up": True}),
        ("explored", {"tour": Tour(made_at=0)}, {}),
        ("time_elapsed: {seconds: 5}", {"time": 5.0}, {"time": 4.9}),
        ("area_mapped: {square_metres: 100}", {}, {"scene": ">.."}),
        ("near_home: {within: 2}", {"home": (1.9, 0)}, {"home": (2.1, 0)}),
    ],
)
def test_conditions(condition, yes, no):
    assert [Rig(condition, mock_board(**keys)).tick().status for keys in (yes, no)] == [SUCCESS, FAILURE]


def test_enough_collected_says_what_is_missing():
    board = mock_board(collected=4, samples_left=2, samples=[Sample(1, 2, given_up="is out of the arm's reach")])
    reason = "4 of 6 samples aboard; the one at (1.0, 2.0) is out of the arm's reach; 1 not found"
    assert Rig("enough_collected", board).tick().reason == reason


def test_bumps_on_the_way_to_one_frontier_are_not_held_against_the_next():
    scene = "\n".join(["#" * 42, *(" " + "." * 20 + middle + "." * 19 + " " for middle in "..>.."), "#" * 42])
    rig = Rig("go_to_frontier", mock_board(scene))
    rig.tick()
    first = rig.board.tour.viewpoints[0].target
    for last_bump in False, True:
        rig.board.progress = Progress(stuck_at=rig.board.time + 0.5, blocked=True)
        if last_bump:
            rig.board.worldmap.write_off(first, 6, 1)
        rig.interrupt()
        assert rig.tick(after=1).events == ()
    assert abs(rig.board.tour.viewpoints[0].target[0] - first[0]) > 30


def test_explored_stops_holding_when_the_map_gains_a_frontier():
    board = mock_board(CORRIDOR.format("#", "."))
    explored = Rig("explored", board)
    assert Rig("go_to_frontier", board).tick().status == SUCCESS
    assert explored.tick().status == SUCCESS
    board.worldmap.mark_bump((15, 1.2))
    assert explored.tick().status == SUCCESS
    board.worldmap = mock_board(CORRIDOR.format(" ", ".")).worldmap
    assert explored.tick().reason == "1 place is still to be seen"


def test_a_red_that_has_long_been_out_of_sight_releases_the_rover_with_one_warning():
    rig, _ = patrol_with_red_at(4.0, speed=3.0)
    rig.board.signals[0].red = None
    assert rig.tick(29, speed=0.0).activity == "stop_at_signal"
    released = rig.tick(2)
    assert released.activity == "follow_waypoints"
    assert [event.kind for event in released.events] == ["warning"]
    assert "out of sight for 30 s" in released.events[0].text
    assert rig.tick(0.1).events == ()


def test_top_speed_holds_in_reverse():
    result = drive(load_mission(ROOT / "tests/cases/trees/reverse_speed.yaml"))
    assert result.status == SUCCESS
    assert max(a.distance_to(b) for a, b in itertools.pairwise(result.path[::10])) < 0.52
