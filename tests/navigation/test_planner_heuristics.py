"""Each heuristic of the planner, with it and without it."""

import math
from dataclasses import replace

import numpy as np
import pytest

from behaviours import Status
from blackboard import Pose, mock_board
from mission.testing import Rig
from navigation.context import predict_context
from navigation.planning import docking
from navigation.planning.docking import plan_docking
from navigation.planning.paths import grid_path
from navigation.planning.planner import AStarPlanner
from navigation.planning.polyline import curvatures
from tests.scenes import corridor, hall, room, tuned

PLANNER = AStarPlanner()
NO_RESTARTS = tuned(planner={"restart_cost": 0}).planner
PILLAR = [(10, 4), (11, 4)]
ISLAND = [(x, y) for x in range(8, 16) for y in (3, 4, 5)]


def context_in(scene=None, group="planner", keys=None, **changes):
    return predict_context(mock_board(scene, settings=tuned(**{group: changes}), **keys or {}))


def at_x(plan, x):
    return plan.points[np.abs(plan.points[:, 0] - x).argmin(), 1]


@pytest.mark.parametrize("side", [1, -1])
def test_of_two_equal_ways_round_an_island_the_previous_one_is_kept(side):
    def side_taken(**changes):
        context = context_in(room(wall=ISLAND), **changes)
        previous = PLANNER.plan_to((19, 4.5), 0.5, replace(context, pose=Pose(3.5, 4.5 + side)))
        nudged = replace(context, previous_plan=previous, pose=Pose(3.5, 4.5 - 0.3 * side))
        return np.sign(at_x(PLANNER.plan_to((19, 4.5), 0.5, nudged), 11) - 4.5)

    assert side_taken() == side
    assert side_taken(previous_path_time=0) == -side


def test_the_way_keeps_to_the_lane_that_shows_an_unsearched_wall():
    def lane(**changes):
        rows = hall(">" + "." * 40).splitlines()
        rows[1] = rows[1].replace(".", ",")
        return at_x(PLANNER.plan_past([(40, 7.5)], context_in("\n".join(rows), **changes), sight=4.5), 20)

    assert lane() > 8
    assert lane(wall_lane_bias=0) == pytest.approx(7.5, abs=0.15)


def test_a_fast_rover_s_path_sets_off_where_it_can_steer():
    def offset_after_3_m(**changes):
        path = grid_path((8, 8), 0.5, context_in(keys={"speed": 5.0}, **changes))
        return path[np.hypot(*path.T) < 3][-1, 1]

    assert offset_after_3_m() < 1.1
    assert offset_after_3_m(swerve_cost=0) > 1.8


def test_a_rolling_rover_s_plan_leaves_straight_ahead():
    def first_heading(**changes):
        plan = PLANNER.plan_to((8, 8), 0.5, context_in(keys={"speed": 1.5}, swerve_cost=0, **changes))
        east, north = plan.points[1] - plan.points[0]
        return math.degrees(math.atan2(north, east))

    assert first_heading() < 20
    assert first_heading(keep_heading_speed=5) > 35


def test_known_ground_is_used_as_far_as_it_goes():
    def metres_in_the_unknown(**changes):
        context = context_in(keys={"pose": Pose()}, unknown_heuristic_weight=1, **changes)
        context.worldmap.evidence[:] = 0
        for x in range(16):
            context.worldmap.evidence[context.worldmap.disc((x, 3 * math.sin(x * math.pi / 15)), 1)] = 1
        context.worldmap.refresh((0, 0), 21)
        return sum(not context.worldmap.is_free(point) for point in grid_path((18, 0), 0.5, context)) / 4

    assert metres_in_the_unknown() < 2.5
    assert metres_in_the_unknown(unknown_cost=1) > 8


def test_a_path_keeps_a_comfortable_margin_round_a_corner():
    def least_clearance(**changes):
        context = context_in(hall("." * 3 + ">" + "." * 6 + "####" + "." * 10), **changes)
        return min(map(context.worldmap.clearance_at, PLANNER.plan_to((22, 7.5), 0.5, context).points))

    assert least_clearance() > 1.5
    assert least_clearance(comfortable_margin=0.1) < 1.3


def test_the_elastic_band_takes_the_corners_out_of_a_grid_path():
    def sharpest(**changes):
        return curvatures(PLANNER.plan_to((18, 4.5), 0.5, context_in(room(wall=PILLAR), **changes)).points).max()

    assert sharpest() < 0.5 * sharpest(smoothing_rounds=0)


def test_a_plan_runs_on_past_a_goal_unless_that_takes_a_sharp_turn():
    def end(second, **changes):
        return PLANNER.plan_past([(6, 0), second], context_in(**changes), None).end

    assert end((12, 2)) == pytest.approx((12, 2), abs=0.5)
    assert end((2, 5)) == pytest.approx((6, 0), abs=0.5)
    assert end((2, 5), passing_turn=180) == pytest.approx((2, 5), abs=0.5)


def test_a_rover_that_stands_in_a_tight_place_can_plan_its_way_out():
    board = mock_board()
    board.worldmap.mark_bump((0.0, 0.45))
    board.worldmap.mark_bump((0.0, -0.45))
    board.worldmap.mark_bump((-0.6, 0.0))
    assert PLANNER.plan_to((8, 0), 0.5, predict_context(board)) is not None


def test_with_no_way_left_the_places_bumped_into_are_tried_again():
    def tick_twice(**changes):
        board = mock_board(corridor("..>" + "." * 14), settings=tuned(planner=changes))
        for y in np.arange(1, 8.1, 0.4):
            board.worldmap.mark_bump((9, y))
        rig = Rig("go_to: {x: 16, y: 4.5}", board)
        return [rig.tick(0.1).status for _ in range(2)]

    assert tick_twice() == [Status.RUNNING, Status.RUNNING]
    assert tick_twice(bump_retries=0)[0] == Status.FAILURE


def docking_end(sample, scene=None, keys=None, **changes):
    return plan_docking(sample, [], context_in(scene, "approach", keys, **changes)).end


def test_docking_ends_where_the_rover_has_room():
    def room_at_end(**changes):
        scene = corridor(">" + "." * 20)
        context = context_in(scene, "approach", {"pose": Pose(10, 7.5)}, **changes)
        context = replace(context, settings=context.settings.model_copy(update={"planner": NO_RESTARTS}))
        return 8 - plan_docking((15, 7.9), [], context).end[1]

    assert room_at_end() > room_at_end(cramped_cost=0) + 0.1


def test_docking_does_not_run_at_a_sample_through_a_post():
    def side(**changes):
        context = context_in(None, "approach", cramped_cost=0, turn_cost=0, **changes)
        post = context.worldmap.disc((7.45, 0.0), 0.3)
        context.worldmap.evidence[post] = -1
        context.worldmap.refresh((7.45, 0.0), 1)
        return abs(plan_docking((8.0, 0.0), [], context).end[1])

    assert side() > side(obstacle_cost=0) + 0.2


def test_docking_arrives_without_a_last_turn():
    def sharpest(**changes):
        plan = plan_docking((3, 2), [], context_in(None, "approach", **changes))
        return curvatures(plan.points).max()

    assert sharpest() < 0.5 * sharpest(turn_cost=0)


@pytest.mark.parametrize("side", [1, -1])
def test_docking_ends_facing_the_way_on(side):
    def offset(**changes):
        context = context_in(None, "approach", turn_cost=3, **changes)
        return -side * plan_docking((8.0, 0.0), [], context, onward=(8.0, 8.0 * side)).end[1]

    assert offset(leaving_cost=6) > offset(leaving_cost=0) + 0.2


def test_docking_runs_flatter_along_a_wall_by_using_the_width_of_the_arm_s_reach(monkeypatch):
    def last_heading():
        plan = plan_docking((15.0, 7.8), [], context_in(corridor(">" + "." * 20)), onward=(23.0, 4.5))
        assert math.dist(plan.end, (15.0, 7.8)) < 1.2
        east, north = plan.points[-1] - plan.points[-2]
        return math.degrees(math.atan2(north, east))

    using_it = last_heading()
    monkeypatch.setattr(docking, "EASY_REACH", 0.0)
    assert 0 < using_it < last_heading() - 2


def pocket_behind_a_boulder(north_way, boulder_length=3):
    """A slit of 1.25 m between two boulders leads in, and so may a way along the wall."""
    rows = ["#" * 12, *["#......" + north_way + "...#"] * 2, *["#......O...#"] * boulder_length, "#.>........#"]
    board = mock_board("\n".join([*rows, *["#......O...#"] * 2, "#" * 12]))
    slit = board.worldmap.cell((7.0, 4.1))
    board.worldmap.evidence[slit[0], slit[1] : slit[1] + 4] = 1
    board.worldmap.refresh((7.5, 4), 2)
    return board


def test_a_slit_between_boulders_is_the_last_way_to_try():
    def y_at_the_boulders(north_way, **changes):
        context = replace(predict_context(pocket_behind_a_boulder(north_way, 14)), settings=tuned(planner=changes))
        return at_x(PLANNER.plan_to((9.5, 3.5), 0.5, context), 7.5)

    assert y_at_the_boulders(".") > 7
    assert y_at_the_boulders(".", overhang_cost=0) < 4.5
    assert y_at_the_boulders("O") < 4.5


@pytest.mark.parametrize(("wall_seen_from", "goes_by_the_wall"), [(7.0, True), (2.0, False)])
def test_docking_tries_a_wall_that_may_be_shade_before_a_slit_between_boulders(wall_seen_from, goes_by_the_wall):
    board = pocket_behind_a_boulder("#")
    board.worldmap.seen_from[board.worldmap.disc((7.5, 8), 1.5)] = wall_seen_from
    plan = plan_docking((10.2, 6.0), [], predict_context(board))
    assert (at_x(plan, 7.5) > 6) == goes_by_the_wall


def test_a_way_that_leads_far_from_the_straight_line_is_still_found():
    rows = ["#" * 11, *["#....#....#"] * 40, "#" * 11]
    rows[1:5] = ["#.........#"] * 4
    rows[-3] = "#.>..#....#"
    assert PLANNER.plan_past([(8.0, 2.5)], context_in("\n".join(rows)), None).end[1] > 25
