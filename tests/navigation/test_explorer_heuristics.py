"""Each heuristic of the explorer, with it and without it."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from behaviours import Status
from blackboard import Pose, Progress, Sample, mock_board
from blackboard.plans import Tour, TourGoal
from blackboard.worldmap import NEVER_SEEN
from mission.testing import Rig
from navigation.context import predict_context
from navigation.exploration.frontiers import ESSENTIAL, WALL, find_targets, is_unseen
from navigation.exploration.local_tour import plan_local_tour
from navigation.exploration.ordering import Trips, best_order, net_cost
from navigation.exploration.tour import SearchLevel, _leads_on
from navigation.time_slicing import finish
from tests.navigation.tours import tour_of
from tests.scenes import corridor, hall, room, tuned

BOTH_ENDS_OPEN = corridor("." * 20 + ">" + "." * 20, west=" ", east=" ")


def board_in(scene, keys=None, **changes):
    return mock_board(scene, settings=tuned(explorer=changes), **keys or {})


def trips_between(places, rewards):
    """Straight trips at 1 m/s that stop at each goal. The first place is the rover's, and the last is home."""
    offsets = np.array(places, float)[None] - np.array(places, float)[:, None]
    seconds, arriving = np.hypot(offsets[..., 0], offsets[..., 1]), np.arctan2(offsets[..., 1], offsets[..., 0])
    return Trips(
        seconds,
        arriving,
        facing=np.zeros(len(places)),
        halts=np.ones(len(places), bool),
        rewards=np.array([0.0, *rewards, 0.0]),
        stop_cost=4.5,
        chances=np.zeros(len(places)),
        leads_on=np.zeros(len(places), bool),
        later_share=1.0,
    )


def order_of(trips, *guess):
    return best_order(trips, np.array(guess, np.int64)).tolist()


def test_goals_along_a_line_are_taken_in_turn_whatever_the_guess():
    trips = trips_between([(0, 0), (30, 0), (10, 0), (20, 0), (40, 0)], [100] * 3)
    for guess in [(), *itertools.permutations((1, 2, 3))]:
        assert order_of(trips, *guess) == [2, 3, 1]


def test_a_goal_is_taken_only_if_its_reward_repays_the_detour():
    places = [(0, 0), (50, 37.5), (100, 0)]  # 25 s further, and a turn
    assert order_of(trips_between(places, [24]), 1) == []
    assert order_of(trips_between(places, [28])) == [1]


@given(st.integers(0, 10_000))
def test_no_reversal_removal_or_swap_of_neighbours_improves_the_order(seed):
    random = np.random.default_rng(seed)
    trips = trips_between(random.uniform(0, 100, (9, 2)), random.uniform(0, 150, 7))
    order = order_of(trips)
    spans = itertools.combinations(range(len(order) + 1), 2)
    neighbours = [order[:a] + order[a:b][::-1] + order[b:] for a, b in spans]
    neighbours += [[goal for goal in order if goal != dropped] for dropped in order]
    cost = net_cost.py_func
    assert len(set(order)) == len(order)
    assert all(cost(trips, other) > cost(trips, order) - 1e-5 for other in neighbours)


def test_the_first_goal_is_kept_unless_another_saves_enough():
    def first_goes_east(**changes):
        board = board_in(BOTH_ENDS_OPEN, {"pose": Pose(21.5, 4.5, math.radians(100))}, **changes)
        east = next(goal for goal in tour_of(board).goals if goal.target[0] > 30)
        return tour_of(board, previous=Tour((east,))).goals[0].target[0] > 30

    assert first_goes_east()
    assert not first_goes_east(loyalty=0)


def test_a_sample_too_near_to_glide_up_to_is_left_for_the_way_back():
    def first(**changes):
        board = board_in(corridor("H" + "." * 20 + ">" + "." * 25, east=" "), {"speed": 5.0}, **changes)
        sample = Sample(29.0, 4.5)
        previous = Tour((TourGoal(sample.point, sample.point, "sample", ESSENTIAL, sample),))
        return tour_of(board, [sample], previous=previous).goals[0].kind

    assert first() == "frontier"
    assert first(late_sample_cost=0) == "sample"


def test_a_trifle_is_not_worth_bending_the_path_for():
    def goals(**changes):
        scene = corridor(">" + "." * 10 + " " + "." * 10 + "H")
        return tour_of(board_in(scene, **changes), level=SearchLevel(reward_scales=(3.0,))).goals

    assert goals() == ()
    assert len(goals(detour_cost=0)) == 1


def wall_reward(scene, seen_from=10, **changes):
    board = board_in(scene, **changes)
    board.worldmap.seen_from[board.worldmap.seen_from == 10] = seen_from
    targets = find_targets(predict_context(board), 4.5, 1)
    return targets.rewards[targets.kinds == WALL].sum()


def unsearched_strip(row, wall="#"):
    rows = corridor(">" + "." * 19).splitlines()
    rows[row] = rows[row][:8] + "," * 8 + rows[row][16:]
    return "\n".join(rows).replace("#", wall)


def test_ground_at_a_wall_is_worth_far_more_than_open_ground():
    assert wall_reward(unsearched_strip(1)) == pytest.approx(8 * 1.3)
    assert wall_reward(unsearched_strip(4)) < 8 * 0.05 + 1e-6


def test_ground_by_a_boulder_is_worth_twice_as_much():
    assert wall_reward(unsearched_strip(1, wall="O")) == pytest.approx(2 * wall_reward(unsearched_strip(1)))


def test_ground_seen_from_just_beyond_the_sure_sight_is_worth_less():
    assert wall_reward(unsearched_strip(1), seen_from=5) == pytest.approx(
        0.15 * wall_reward(unsearched_strip(1)), rel=0.05
    )


@pytest.mark.parametrize(("width", "reward"), [(0.75, 1.5), (1.25, 7.0), (2.5, ESSENTIAL)])
def test_a_way_into_the_unknown_is_judged_by_its_width(width, reward):
    board = mock_board(corridor(">" + "." * 19))
    row, column = board.worldmap.cell((10, 8.1))
    board.worldmap.evidence[row : row + 4, column : column + round(width * 4)] = 0
    board.worldmap.refresh((10, 8), 5)
    assert find_targets(predict_context(board), 4.5, 1).rewards.max() == reward


@pytest.mark.parametrize(("seen_from", "reward"), [(3.0, 7.0), (7.0, 22.0)])
def test_a_gap_seen_only_from_afar_may_be_a_side_canyon_in_shade(seen_from, reward):
    board = mock_board(corridor(">" + "." * 19))
    row, column = board.worldmap.cell((10, 8.1))
    board.worldmap.evidence[row : row + 4, column : column + 5] = 0
    board.worldmap.seen_from[row - 2 : row + 4, column - 2 : column + 7] = seen_from
    board.worldmap.refresh((10, 8), 5)
    assert find_targets(predict_context(board), 4.5, 1).rewards.max() == reward


def test_a_frontier_underfoot_waits_while_there_is_another():
    rows = corridor("H" + "." * 30, east=" ").splitlines()
    rows[0] = rows[0][:2] + "    " + rows[0][6:]
    rows[1] = rows[1][:4] + ">" + rows[1][5:]
    assert [goal.target[0] > 25 for goal in tour_of(mock_board("\n".join(rows))).goals] == [True]


def test_a_frontier_underfoot_at_a_dead_end_does_not_wait_for_a_pass_that_will_never_come():
    rows = corridor("H" + "." * 40, west=" ").splitlines()
    rows[0] = rows[0][:36] + "    " + rows[0][40:]
    rows[1] = rows[1][:38] + ">" + rows[1][39:]
    assert [goal.target[0] > 30 for goal in tour_of(mock_board("\n".join(rows))).goals] == [True, False]


def test_a_frontier_is_dropped_once_a_wall_shows_beside_it():
    board = mock_board(corridor(">" + "." * 19, east=" "))
    (goal,) = tour_of(board).goals
    assert is_unseen(goal, board.worldmap, None, board.settings.explorer)
    board.worldmap.mark_bump((goal.target[0] - 0.75, goal.target[1]), radius=0.2)
    assert not is_unseen(goal, board.worldmap, None, board.settings.explorer)


def test_a_look_to_the_side_waits_for_the_way_back_from_a_frontier_that_leads_on():
    def order(later_share):
        trips = trips_between([(0, 0), (10, 0), (30, 0), (0, 0)], [100, 100])
        trips.halts[1:3], trips.facing[1], trips.leads_on[2] = False, math.pi / 2, True
        return order_of(trips._replace(later_share=later_share), 1, 2)

    assert order(later_share=1.0) == [1, 2]
    assert order(later_share=0.4) == [2, 1]


@pytest.mark.parametrize(("seen_from", "leads_on"), [(3.0, False), (10.0, True), (NEVER_SEEN, False)])
def test_a_frontier_leads_on_if_it_was_seen_from_afar_and_not_if_its_floor_is_only_presumed(seen_from, leads_on):
    board = mock_board(BOTH_ENDS_OPEN)
    goal = tour_of(board).goals[0]
    board.worldmap.seen_from[:] = seen_from
    assert _leads_on(goal, predict_context(board)) == leads_on


def test_a_search_goes_first_to_the_likelier_of_two_places():
    trips = trips_between([(0, 0), (-30, 0), (30, 0), (0, 0)], [500, 500])
    assert order_of(trips, 1, 2) == [1, 2]
    assert order_of(trips._replace(chances=np.array([0, 0.1, 0.7, 0])), 1, 2) == [2, 1]


def test_a_search_does_not_put_off_a_known_sample_as_if_a_find_would_spare_it():
    trips = trips_between([(0, 0), (-10, 0), (-60, 0), (30, 0), (-60, 0)], [500] * 3)
    trips.halts[1:3] = False
    assert order_of(trips._replace(chances=np.array([0, 0.1, 0.75, 0, 0])), 1, 2, 3)[-1] == 2


def test_a_sample_ahead_is_not_put_off_for_the_cost_of_driving_over_it():
    board = mock_board(corridor("H" + "." * 20 + ">" + "." * 25, west=" "), samples=[Sample(35.5, 4.5)])
    assert [goal.kind for goal in tour_of(board, board.samples).goals] == ["sample", "frontier"]


def test_a_local_tour_plans_the_near_goals_anew_and_keeps_the_far_ones():
    board = mock_board(corridor("H" + "." * 9 + ">" + "." * 90, east=" "))
    whole = tour_of(board)
    sample = Sample(25.5, 4.5)
    local = finish(plan_local_tour(predict_context(board), [sample], SearchLevel(), whole))
    assert whole.goals[0].target[0] > 100
    assert [goal.sample for goal in local.goals] == [sample, None]
    assert local.goals[1] is whole.goals[0]


def test_a_far_goal_is_driven_to_by_way_of_a_waypoint():
    board = mock_board(corridor(">" + "." * 120, east=" "))
    Rig("go_to_frontier", board).tick()
    assert board.tour.goals[0].place[0] > 110
    assert 35 < board.plan.goal[0] < 45
    assert board.plan.speeds[-1] == 5


def test_on_a_saved_map_ground_that_the_camera_has_not_seen_is_gone_to_however_far():
    board = mock_board(corridor(">" + "." * 150))
    board.worldmap.seen_from[:, board.worldmap.cell((140, 0))[1] :] = NEVER_SEEN
    assert [goal.kind for goal in tour_of(board, level=SearchLevel(4.5)).goals] == ["new ground"]
    assert tour_of(board).goals == ()


def test_a_later_round_of_the_search_passes_walls_that_the_first_took_for_searched():
    def tick(**changes):
        board = board_in(hall("." * 10 + ">" + "." * 10), {"samples_left": 1}, **changes)
        board.worldmap.seen_from[board.worldmap.cell((8, 13))[0] :, 125:160] = 3.0
        return Rig("search_walls", board).tick()

    assert tick().status == Status.RUNNING
    assert tick(search_rounds=1).reason == "there is nowhere left to look"


def test_a_round_of_the_search_that_has_ended_is_not_begun_again():
    board = mock_board(unsearched_strip(1), samples_left=1, tour=Tour(looks=4, sight=4.5 * 0.55))
    Rig("search_walls", board).tick()
    assert board.tour.sight == pytest.approx(4.5 * 0.55)


def exploring(**changes):
    rig = Rig("go_to_frontier", board_in(corridor("." * 20 + ">" + "." * 8, west=" ", east=" "), **changes))
    rig.tick()
    return rig


def test_a_target_that_takes_too_long_from_close_by_is_given_up():
    assert exploring().tick(19).events == ()
    assert exploring().tick(21).events[0].text.startswith("gave up the frontier at (30, ")
    assert exploring(patience=1000).tick(21).events == ()


def test_a_target_is_given_up_after_getting_stuck_twice_on_the_way():
    def notes(rig):
        rig.board.progress = Progress(stuck_at=rig.board.time + 0.5, blocked=True)
        return len(rig.tick(after=1).events)

    rig, stubborn = exploring(), exploring(strikes=9)
    assert [notes(rig), notes(rig)] == [0, 1]
    assert [notes(stubborn), notes(stubborn)] == [0, 0]


def test_with_nothing_learned_the_tour_is_kept_although_the_rover_has_turned():
    def goes_east_after_turning(learned):
        rig = Rig("go_to_frontier", mock_board(BOTH_ENDS_OPEN))
        rig.tick()
        rig.board.worldmap.area += learned
        rig.tick(2, pose=Pose(21.5, 4.5, math.pi))
        return rig.board.tour.goals[0].target[0] > 30

    assert goes_east_after_turning(learned=0)
    assert not goes_east_after_turning(learned=3)


def test_with_nothing_learned_a_goal_straight_ahead_still_comes_first():
    rig = Rig("go_to_frontier", mock_board(BOTH_ENDS_OPEN))
    rig.tick()
    rig.tick(2, pose=Pose(21.5, 4.5, math.pi), speed=3.0)
    assert rig.board.tour.goals[0].target[0] < 10


def test_a_minor_target_beside_a_rover_at_rest_is_turned_to_and_not_driven_to():
    rig = Rig("go_to_frontier", mock_board(room(unknown=[(18, 4)])))
    rig.board.settings = tuned(explorer={"map_reward": 100})
    rig.tick()
    assert rig.tick(0.1, pose=Pose(15, 4.5, 2.0)).reason == "looking at the frontier"


def test_boxed_in_by_bumps_it_fails_and_gives_them_another_chance():
    board = mock_board(corridor("H" + "." * 12 + ">.."))
    for y in np.arange(1, 8.1, 0.4):
        board.worldmap.mark_bump((9, y))
    assert Rig("go_to_frontier", board).tick().reason.startswith("boxed in")
    assert not board.worldmap.bumped.any()


def test_a_goal_keeps_its_place_in_the_order_as_its_frontier_recedes():
    board = mock_board(BOTH_ENDS_OPEN, pose=Pose(21.5, 4.5, math.radians(100)))
    earlier = Tour((TourGoal((35, 4.5), (38.5, 4.5), "frontier", ESSENTIAL),))
    assert tour_of(board).goals[0].target[0] < 10
    assert tour_of(board, previous=earlier).goals[0].target[0] > 30
