"""Far sightings that no known sample explains draw the tour to where they point."""

import math
import random

import pytest

from blackboard import Pose, Sample, mock_board
from blackboard.glimpses import Glimpse
from blackboard.worldmap import FREE
from mission.testing import Rig
from navigation.context import predict_context
from navigation.exploration.leads import find_leads
from navigation.exploration.search import search_levels
from navigation.exploration.tour import SearchLevel
from tests.navigation.nook_scene import canyon_with_a_nook, see_from
from tests.navigation.tours import tour_of
from tests.scenes import corridor

TINT = Glimpse(22.0, 4.0, math.pi / 6, range=7.0, weight=0.65)
WALL_AHEAD = 28.9, 7.9  # where that line of sight leaves the floor


def glimpsed(*glimpses, **keys):
    """A corridor that counts as searched, with the rover and home far west of the glimpses."""
    board = mock_board(corridor("H>" + "." * 40), **{"samples_left": 1} | keys)
    board.worldmap.seen_from[:] = 4.0
    board.worldmap.glimpses.extend(glimpses)
    return board


def leads(board, looks=1):
    found = find_leads(predict_context(board), 4.5, looks)
    return [(board.worldmap.point(row, column), reward) for row, column, reward, _ in found]


def test_a_lead_lies_where_the_line_of_sight_leaves_the_floor():
    ((place, _),) = leads(glimpsed(TINT))
    assert place == pytest.approx(WALL_AHEAD, abs=0.4)


def test_over_open_floor_it_lies_only_where_that_is_unsearched():
    board = glimpsed(TINT._replace(heading=0.0))
    assert leads(board) == []
    board.worldmap.seen_from[board.worldmap.disc((31.0, 4.0), 0.5)] = 9.0
    ((place, _),) = leads(board)
    assert place == pytest.approx((31.0, 4.0), abs=0.6)


def test_glimpses_that_agree_are_worth_a_long_detour_and_a_lone_one_is_not():
    def kinds(count):
        board = glimpsed(*(TINT._replace(x=TINT.x + 0.3 * frame) for frame in range(count)))
        return [goal.kind for goal in tour_of(board, level=SearchLevel(4.5)).goals]

    assert kinds(1) == []
    assert kinds(3) == ["glimpse"]


def test_a_known_sample_explains_a_glimpse_for_as_long_as_it_is_believed_in():
    board = glimpsed(TINT, samples=[Sample(27.0, 7.5)])
    assert leads(board) == []
    board.samples.clear()
    assert len(leads(board)) == 1


def test_a_close_look_ends_a_lead():
    board = glimpsed(TINT)
    board.worldmap.seen_from[board.worldmap.disc(WALL_AHEAD, 1.0)] = 2.5
    assert leads(board) == []


def test_a_close_look_at_the_floor_alone_does_not_end_a_lead():
    board = glimpsed(TINT)
    board.worldmap.seen_from[board.worldmap.state == FREE] = 2.0
    assert len(leads(board)) == 1


@pytest.mark.parametrize("heading", [math.pi / 6, math.pi / 2, 5 * math.pi / 6])
def test_a_lead_is_looked_at_along_its_line_of_sight(heading):
    tint = Glimpse(25.0, 3.0, heading, range=5 / math.sin(heading), weight=1.0)
    (goal,) = tour_of(glimpsed(tint, tint), level=SearchLevel(4.5)).goals
    assert Pose(*goal.place, heading).bearing_to(goal.target) == pytest.approx(0, abs=0.15)


def test_a_search_goes_to_a_lead_before_a_nearer_nook_with_as_high_a_reward():
    board = canyon_with_a_nook(9.0, rover_at=26)
    board.home = board.pose.point
    see_from(board, (51.0, 8.0), 4.0)
    board.worldmap.glimpses.append(Glimpse(44.0, 4.0, math.pi / 6, range=7.0, weight=1.0))
    kinds = [goal.kind for goal in tour_of(board, level=search_levels(board)[0]).goals]
    assert kinds[:2] == ["glimpse", "nook"]


def test_a_lead_that_was_written_off_gets_another_look_in_a_later_round():
    board = glimpsed(TINT)
    board.worldmap.write_off(WALL_AHEAD, 1.5, times=1)
    assert (len(leads(board, looks=1)), len(leads(board, looks=2))) == (0, 1)


@pytest.mark.parametrize(("samples_left", "follows"), [(1, True), (0, False)])
def test_exploring_follows_a_lead_only_while_a_sample_is_missing(samples_left, follows):
    rig = Rig("go_to_frontier", glimpsed(TINT, TINT, TINT, samples_left=samples_left))
    assert rig.tick().reason.startswith("glimpse ") == follows


@pytest.mark.parametrize("seed", range(20))
def test_a_glimpse_could_be_of_what_lies_along_it_and_of_nothing_behind_or_beside(seed):
    draw = random.Random(seed).uniform
    glimpse, along = Glimpse(draw(-50, 50), draw(-50, 50), draw(-9, 9), 7.0, 1.0), draw(1, 20)

    def at(ahead, left):
        cos, sin = math.cos(glimpse.heading), math.sin(glimpse.heading)
        return glimpse.x + ahead * cos - left * sin, glimpse.y + ahead * sin + left * cos

    assert glimpse.could_be_of(at(along, draw(-1, 1)), error=1.0)
    assert not glimpse.could_be_of(at(-along, 0), error=1.0)
    assert not glimpse.could_be_of(at(along, 1.5), error=1.0)
