import itertools
import math

import cv2
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.sparse import csgraph, lil_matrix

from blackboard import Pose, Sample, mock_board
from blackboard.plans import Tour, TourGoal
from blackboard.settings.driving import DrivingSettings
from navigation.context import predict_context
from navigation.exploration.coarse_grid import CoarseGrid, _flood
from navigation.exploration.frontiers import ESSENTIAL, find_targets
from navigation.planning.astar import astar
from navigation.planning.costmap import interpolate
from navigation.planning.docking import plan_docking
from navigation.planning.planner import AStarPlanner
from navigation.planning.polyline import arc_lengths, curvatures, enclosed_area
from navigation.planning.reference_path import ReferencePath
from navigation.planning.speed_profile import BEND_SPAN, creeping_in, speed_profile
from navigation.vehicle import tightest_curve
from tests.navigation.tours import tour_of
from tests.scenes import corridor

seeds = st.integers(0, 10_000)


def plan_to(goal, context):
    return AStarPlanner().plan_to(goal, 0.5, context)


def circle(radius, count=200):
    angles = np.linspace(0, math.tau, count, endpoint=False)
    return radius * np.column_stack([np.cos(angles), np.sin(angles)])


@settings(max_examples=25)
@given(seeds)
def test_astar_finds_the_cheapest_path_if_there_is_one(seed):
    random = np.random.default_rng(seed)
    costs = np.where(random.random((10, 10)) < 0.35, np.inf, random.uniform(1, 5, (10, 10))).astype(np.float32)
    graph = lil_matrix((100, 100))
    for (a, b), (c, d) in itertools.permutations(np.ndindex(10, 10), 2):
        if max(abs(a - c), abs(b - d)) == 1 and np.isfinite(costs[c, d]):
            graph[10 * a + b, 10 * c + d] = costs[c, d] * math.hypot(a - c, b - d)
    best, search = csgraph.dijkstra(graph.tocsr(), indices=11)[88], astar(costs, (1, 1), (8, 8))
    assert (search.reached is None) == (best == math.inf)
    if search.reached:
        path = search.path_to((8, 8))
        assert (costs[tuple(path[1:].T)] * np.diff(arc_lengths(path))).sum() == pytest.approx(best, rel=1e-4)


@settings(max_examples=25)
@given(seeds)
def test_a_smoothed_plan_keeps_clear_of_obstacles_and_ends_at_rest(seed):
    board, random = mock_board(), np.random.default_rng(seed)
    for place in random.uniform((2, -5), (12, 5), (8, 2)).tolist():
        board.worldmap.mark_bump(tuple(place))
    context = predict_context(board)
    plan, costmap = plan_to((15.0, 0.0), context), context.costmap
    assert min(interpolate(costmap, costmap.clearance, x, y) for x, y in plan.points) >= 0.45
    assert math.dist(plan.end, (15, 0)) < 0.8
    assert plan.speeds[-1] == 0


def test_a_walled_in_goal_has_no_plan():
    assert (
        plan_to((7.5, 2.5), predict_context(mock_board("##########\n#...##...#\n#.>.##...#\n#...##...#\n##########")))
        is None
    )


def test_a_goal_far_off_the_map_is_headed_for_without_growing_it():
    board = mock_board()
    shape, plan = board.worldmap.state.shape, plan_to((0.0, 90_000.0), predict_context(board))
    assert plan.end == pytest.approx((0, 30), abs=1)
    assert board.worldmap.state.shape == shape


@given(seeds)
def test_a_speed_profile_can_be_braked_for_and_steered(seed):
    headings = np.cumsum(np.random.default_rng(seed).normal(0, 0.1, 60))
    points, limits = np.cumsum(0.5 * np.column_stack([np.cos(headings), np.sin(headings)]), axis=0), DrivingSettings()
    speeds = speed_profile(points, np.full(60, 5.0), limits)
    assert (-np.diff(speeds**2) <= 2 * limits.braking * 0.5 + 1e-9).all()
    assert all(
        v <= 2 or tightest_curve(v, limits.grip, False) >= k - 1e-9
        for v, k in zip(speeds, curvatures(points, BEND_SPAN), strict=True)
    )


@given(st.floats(2, 50))
def test_a_circle_has_its_curvature_and_area(radius):
    assert curvatures(circle(radius)) == pytest.approx(1 / radius, rel=0.01)
    assert enclosed_area(circle(radius)[::-1]) == pytest.approx(-math.pi * radius**2, rel=0.01)


def test_creeping_in_is_braked_for_in_time():
    plan = creeping_in(plan_to((15.0, 0.0), predict_context(mock_board())), 2.5, DrivingSettings())
    assert plan.speeds[-5:].max() == 0.8
    assert plan.speeds[0] == 5
    assert (-np.diff(plan.speeds**2) <= 2 * 1.9 * np.diff(arc_lengths(plan.points)) + 1e-9).all()


def test_the_turning_radius_is_unity_s():
    assert 1 / tightest_curve(5.0, 0.95, False) == pytest.approx(8.7, abs=0.05)
    assert 1 / tightest_curve(2.0, 0.95, True) == pytest.approx(2.07, abs=0.02)


def essential_frontiers(board):
    targets = find_targets(predict_context(board), None, 1)
    return targets.points[targets.rewards >= ESSENTIAL]


def test_an_open_end_is_essential_and_a_small_hole_is_not():
    points = essential_frontiers(mock_board(corridor("..>... ......", east=" ")))
    assert len(points) > 0
    assert (points[:, 0] > 13).all()


def test_a_thin_spike_of_floor_leads_nowhere():
    board = mock_board("#####\n#...#\n#.>..\n#...#\n#####")
    spike = board.worldmap.cell((5.0, 2.4))
    board.worldmap.evidence[spike[0] : spike[0] + 2, spike[1] : spike[1] + 30] = 1
    board.worldmap.refresh((8.0, 2.5), 6)
    assert len(essential_frontiers(board)) == 0


def test_a_seam_between_two_views_does_not_cut_the_floor_in_two():
    board = mock_board(corridor("..>" + "." * 17))
    board.worldmap.evidence[:, board.worldmap.cell((10, 0))[1]] *= 0
    board.worldmap.refresh((10.0, 4.0), 8)
    assert CoarseGrid(predict_context(board), (18.0, 4.5)).home == (17.5, 4.5)


@given(st.integers(0, 10_000))
def test_the_coarse_grid_holds_the_ground_that_is_connected_to_the_rover(seed):
    costs = np.full((24, 32), np.inf, np.float32)
    random = np.random.default_rng(seed)
    costs[1:-1, 1:-1] = np.where(random.random((22, 30)) < 0.45, random.uniform(1, 9, (22, 30)), np.inf)
    costs[10, 10] = 1
    patches = cv2.connectedComponents(np.isfinite(costs).view(np.uint8), connectivity=8)[1]
    connected = patches == patches[10, 10]
    fine, coarse = _flood(costs, 10, 10)
    assert np.array_equal(fine, np.where(connected, costs, 0))
    assert np.array_equal(coarse, np.where(connected, costs, np.inf).reshape(6, 4, 8, 4).min(axis=(1, 3)))


def test_a_far_trip_costs_what_a_whole_search_would_say():
    grid = CoarseGrid(predict_context(mock_board(corridor("." * 50 + ">" + "." * 80))), (40.5, 4.5))
    start, ends = (5.5, 4.5), [(20.5, 4.5), (125.5, 4.5)]
    for (cost, way), end in zip(grid.trips_from(start, ends), ends, strict=True):
        assert cost == pytest.approx(end[0] - start[0], rel=0.02)
        assert tuple(way[0]) == start
        assert tuple(way[-1]) == end
        assert np.abs(np.diff(way, axis=0)).max() == 1


def test_a_trip_round_a_ring_takes_the_short_way_and_not_the_one_past_home():
    side = 70
    ring = [
        "".join("." if 0 < min(x, y, side - 1 - x, side - 1 - y) < 7 else "#" for x in range(side)) for y in range(side)
    ]
    ring[-4] = ring[-4][:35] + ">" + ring[-4][36:]
    grid = CoarseGrid(predict_context(mock_board("\n".join(ring))), (35.5, 3.5))
    (trip,) = grid.trips_from((4.5, 66.5), [(65.5, 66.5)])
    assert trip.cost == pytest.approx(61, rel=0.05)


def test_a_remembered_trip_is_searched_anew_once_it_is_old():
    board, memory = mock_board(corridor(">" + "." * 40)), {}

    def cost():
        return CoarseGrid(predict_context(board), board.home, memory).trips_from((10.5, 4.5), [(30.5, 4.5)])[0].cost

    before = cost()
    board.worldmap.mark_bump((20, 5.5), radius=2.5)
    assert cost() == before
    board.time += 10
    assert cost() > before + 1


def test_the_tour_finishes_the_arm_ahead_before_turning_round():
    board = mock_board(corridor("." * 8 + "H" + "." * 8 + ">" + "." * 25, west=" ", east=" "), speed=5.0)
    assert [goal.target[0] > 20 for goal in tour_of(board).goals] == [True, False]


def test_a_sample_seen_too_late_waits_for_the_way_back():
    board = mock_board(corridor("H" + "." * 20 + ">" + "." * 25, east=" "), speed=5.0)
    assert [goal.kind for goal in tour_of(board, [Sample(25.0, 7.7)]).goals] == ["frontier", "sample"]


def test_docking_ends_in_reach_and_tries_another_side_after_a_failure():
    context = predict_context(mock_board())
    first = plan_docking((8.0, 0.0), [], context)
    second = plan_docking((8.0, 0.0), [first.end], context)
    assert [math.dist(plan.end, (8, 0)) for plan in (first, second)] == pytest.approx([1, 1], abs=0.05)
    assert math.dist(first.end, second.end) > 0.7


def test_a_sample_seen_beyond_a_doubtful_wall_is_still_tried():
    board = mock_board("############\n#.....#....#\n#.>...#...*#\n#.....#....#\n############")
    assert plan_docking((10.5, 2.5), [], predict_context(board)) is not None


@pytest.mark.parametrize(
    ("points", "closed"),
    [
        (circle(10), True),
        (circle(10)[:150], False),
        ([(0, 0), (20, 0), (20, 20), (0, 20)], True),
        ([(0, 0), (9, 0), (9, 9)], False),
        ([(0, 0), (10, 0), (5, 8)], True),
        ([(0, 0), (12, 0), (0, 0)], False),
    ],
)
def test_a_route_s_ends_tell_whether_it_is_closed(points, closed):
    assert ReferencePath(np.column_stack([points, np.full(len(points), np.nan)])).closed == closed


def test_the_work_of_a_tick_does_not_depend_on_how_finely_a_route_is_given():
    coarse, fine = (
        ReferencePath(np.column_stack([circle(30, count), np.full(count, np.nan)])) for count in (100, 100_000)
    )
    assert len(coarse) == len(fine)
    assert fine.advance(Pose(30, 1.0), 0, 10**9) == pytest.approx((2, 0), abs=0.02)


def test_a_gap_behind_the_rover_waits_for_the_way_home():
    rows = corridor("H" + "." * 20 + ">" + "." * 25, east=" ").splitlines()
    rows[0] = rows[0][:12] + "    " + rows[0][16:]
    board = mock_board("\n".join(rows), speed=5.0)
    assert (essential_frontiers(board)[:, 0] < 20).any()
    assert [goal.target[0] > 40 for goal in tour_of(board).goals] == [True]


def test_the_target_in_hand_is_not_left_to_another_trip():
    rows = corridor("H" + "." * 10 + ">" + "." * 35, east=" ").splitlines()
    rows[0] = rows[0][:20] + "    " + rows[0][24:]
    board = mock_board("\n".join(rows))
    gap = tuple(min(essential_frontiers(board).tolist()))
    in_hand = Tour((TourGoal((gap[0], 6.0), gap, "frontier", ESSENTIAL),))
    tours = tour_of(board), tour_of(board, previous=in_hand)
    assert [gap in [goal.target for goal in tour.goals] for tour in tours] == [False, True]
