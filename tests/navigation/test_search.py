"""The search for samples that exploring missed: which nooks it picks, how it looks into them, and when it begins."""

import math

import numpy as np
import pytest

from blackboard import Pose, Progress, Sample
from blackboard.plans import Plan, Tour, TourGoal
from mission.testing import Rig
from navigation.context import predict_context
from navigation.exploration.frontiers import KINDS, WALL, find_targets
from navigation.exploration.glance import note_glance, proven_sight
from navigation.exploration.nooks import find_nooks
from navigation.exploration.search import LastLeg, search_levels
from navigation.exploration.tour import SearchLevel
from navigation.exploration.visits import can_look, plan_visit
from navigation.navigator import Navigator
from tests.navigation.nook_scene import NOOK_END, canyon_with_a_nook, see_from
from tests.navigation.tours import tour_of


def nook_rewards(board):
    return find_nooks(board.worldmap, 4.5, 2, board.settings.explorer)[:, 2]


def test_a_nook_is_likelier_to_go_on_the_further_off_its_end_was_seen():
    assert nook_rewards(canyon_with_a_nook(3.5)).size == 0
    assert nook_rewards(canyon_with_a_nook(9.0)).max() > 2 * nook_rewards(canyon_with_a_nook(5.0)).max()


def test_a_straight_wall_seen_from_afar_is_no_nook():
    board = canyon_with_a_nook(3.5)
    see_from(board, (40.0, 8.0), 9.0)
    assert nook_rewards(board).size == 0


def test_a_nook_that_ends_at_a_boulder_does_not_go_on():
    board = canyon_with_a_nook(9.0)
    board.worldmap.boulder[board.worldmap.disc(NOOK_END, 2)] = 1
    board.worldmap.refresh(NOOK_END, 2)
    assert nook_rewards(board).size == 0


def test_a_nook_is_crept_into():
    board = canyon_with_a_nook(9.0, rover_at=17)
    Rig("search_walls", board).tick()
    assert board.tour.goals[0].kind == "nook"
    assert board.plan.speeds[-5:].max() == board.settings.driving.creep_speed


def test_a_rover_that_is_past_a_nook_s_viewpoint_does_not_turn_back_to_it():
    board = canyon_with_a_nook(9.0, pose=Pose(21.0, 11.0, math.pi / 2))
    goal = TourGoal(place=(21.0, 7.5), target=(21.0, 12.5), kind="nook", reward=20.0)
    board.tour = Tour((goal,), looks=3)
    navigator = Navigator(board)
    plan_visit(goal, navigator)
    assert navigator.plan.points[:, 1].min() == 11
    assert navigator.plan.end[1] > 11


@pytest.mark.parametrize(("boulder", "speed", "looks"), [(0, 0.8, True), (1, 0.8, False), (1, 0.0, True)])
def test_beside_a_boulder_the_rover_rolls_on_to_its_plan_s_end_before_it_looks(boulder, speed, looks):
    board = canyon_with_a_nook(9.0, pose=Pose(21.0, 10.4, math.pi / 2), speed=speed)
    board.worldmap.boulder[board.worldmap.disc(NOOK_END, 0.5)] = boulder
    board.worldmap.refresh(NOOK_END, 2)
    goal = TourGoal(place=(21.0, 11.0), target=(21.0, 12.5), kind="nook", reward=20.0)
    plan = Plan(np.array([board.pose.point, goal.place]), np.array([0.8, 0.0]), goal.place, 0.0)
    assert can_look(goal, 4.5, plan, predict_context(board)) == looks


def test_a_long_trip_to_a_likely_nook_does_not_make_an_unlikely_place_worth_a_detour():
    board = canyon_with_a_nook(9.0, rover_at=45)
    board.home = board.pose.point
    see_from(board, (54.0, 8.0), 5.0)
    level = SearchLevel(4.5, reward_scales=(0.1, 1000.0), looks=2)
    assert WALL in find_targets(predict_context(board), level.sight, level.looks).kinds
    assert {goal.kind for goal in tour_of(board, level=level).goals} == {"nook"}


def test_a_nook_stays_the_goal_though_its_end_seems_surer_on_the_way_there():
    board = canyon_with_a_nook(9.0)
    level = search_levels(board)[0]
    before = tour_of(board, level=level)
    see_from(board, NOOK_END, 3.5)
    assert tour_of(board, level=level).goals == ()
    assert tour_of(board, level=level, previous=before).goals[0] == before.goals[0]


def test_the_likeliest_place_is_searched_even_where_a_trifle_lies_on_the_way_home():
    board = canyon_with_a_nook(5.5, rover_at=15)
    board.worldmap.seen_from[board.worldmap.disc((8.0, 1.0), 1.5)] = 10

    def kinds(*scales):
        return {goal.kind for goal in tour_of(board, level=SearchLevel(4.5, scales, looks=2)).goals}

    assert kinds(0.8) == {"wall"}
    assert "nook" in kinds(0.8, 40.0)


def test_a_glance_from_its_mouth_ends_the_first_round_s_visit_to_a_nook():
    def reason(tour):
        board = canyon_with_a_nook(9.0, pose=Pose(21.0, 9.0, math.pi / 2), tour=tour)
        return Rig("search_walls", board).tick().reason

    assert reason(Tour()).startswith("nothing more to see of that nook")
    assert reason(Tour(looks=3, sight=4.5 * 0.8)).startswith("nook ")


@pytest.mark.parametrize(("camera_y", "searched"), [(8.0, True), (10.5, False)])
def test_a_glance_goes_on_through_a_wall_only_if_that_may_be_shade(camera_y, searched):
    worldmap = canyon_with_a_nook(9.0).worldmap
    note_glance(worldmap, Pose(21.0, camera_y, math.pi / 2), sight=8.0)
    assert worldmap.glanced[worldmap.cell((21.0, 15.0))] == searched
    assert not worldmap.glanced[worldmap.cell((21.0, camera_y + 8.5))]
    assert not worldmap.glanced[worldmap.cell((21.0, camera_y - 1))]


def test_a_glance_settles_a_nook_for_the_first_round_alone_and_never_a_side_canyon():
    board = canyon_with_a_nook(9.0, east=" ")
    board.worldmap.glanced[:] = True

    def kinds(looks):
        return {KINDS[kind] for kind in find_targets(predict_context(board), 4.5, looks).kinds}

    assert kinds(looks=2) == {"frontier"}
    assert {"frontier", "nook"} <= kinds(looks=3)


def test_a_glance_reaches_as_far_as_the_samples_found_have_shown():
    def sight(*ranges):
        return proven_sight([Sample(0, 0, furthest_sighting=metres) for metres in ranges], usual=4.5)

    assert sight(9, 10, 14) == pytest.approx(8.5)
    assert sight(3, 4, 12) == sight(12) == sight(12, math.inf) == 4.5


@pytest.mark.parametrize(("rover_at", "gives_up"), [(17, True), (55, False)])
def test_one_bump_gives_a_nook_up_only_if_it_is_close_by(rover_at, gives_up):
    rig = Rig("search_walls", canyon_with_a_nook(9.0, rover_at))
    rig.tick()
    rig.board.progress = Progress(stuck_at=0.5, blocked=True)
    rig.interrupt()
    assert any("gave up the nook" in event.text for event in rig.tick(after=1).events) == gives_up


@pytest.mark.parametrize("has_a_gap", [False, True], ids=["on the way to a sample", "on the way to a last frontier"])
@pytest.mark.parametrize(
    ("east", "aboard", "searches"),
    [("#", 5, True), (" ", 5, False), ("#", 0, False)],
    ids=["on the last leg", "not while a side canyon is open", "nor while many samples are missing"],
)
def test_exploring_looks_into_the_nooks_that_it_passes(east, aboard, searches, has_a_gap):
    samples = [*(Sample(50.0, 2.0, collected=True) for _ in range(aboard)), Sample(8.0, 2.0)]
    board = canyon_with_a_nook(5.5, rover_at=40, east=east, samples=samples, samples_left=2)
    if has_a_gap:
        board.worldmap.evidence[board.worldmap.disc((4.0, 8.4), 1.3)] = 0
        board.worldmap.refresh((4.0, 8.0), 2)
    rig = Rig("go_to_frontier", board)
    for _ in range(12):
        rig.tick(after=0.5)
    assert any(goal.kind == "nook" for goal in board.tour.goals) == searches


@pytest.mark.parametrize(("samples_left", "searches"), [(1, False), (2, True)])
def test_the_search_waits_for_a_look_at_a_tint_that_may_be_the_last_sample(samples_left, searches):
    aboard = [Sample(0, 0, collected=True) for _ in range(4)]
    tint = Sample(50.0, 4.5, belief=2.0, peak_belief=2.0)
    board = canyon_with_a_nook(9.0, samples=[*aboard, tint], samples_left=samples_left)
    assert any(level.looks > 1 for level in LastLeg().levels(board, has_samples=True)) == searches
