"""Samples, from rendered and real frames."""

import math
from dataclasses import replace

import cv2
import numpy as np
import pytest

from blackboard import Board, Pose, Sample, WorldMap
from perception.pipeline import Perception
from tests.perception.scenes import FACING_EAST_WALL, passing, perceive
from tests.support import frame_at, plain_room

AT_THE_NORTH_WALL = (12.0, 10.1)


def found(board):
    return sorted(sample.point for sample in board.samples if sample.found)


def burying(point):
    return replace(plain_room(), buried=frozenset([point]))


def test_a_sample_seen_on_two_passes_is_one():
    views = passing([(12, 7.5)], np.arange(4, 11, 0.4)) + passing([(12, 7.5)], np.arange(19, 13, -0.4), math.pi)
    assert found(perceive(*views)) == [pytest.approx((12, 7.5), abs=0.15)]


def test_two_samples_side_by_side_are_two():
    board = perceive(*passing([(12, 5.7), (12, 6.3)], np.arange(5, 10.5, 0.4)))
    assert sorted(y for _, y in found(board)) == pytest.approx([5.7, 6.3], abs=0.15)


def test_a_far_sighting_leaves_no_ghost_short_of_the_sample():
    board = perceive(*passing([(14, 7)], np.arange(3, 12.5, 0.3)))
    assert [sample.point for sample in board.samples if sample.wanted] == [pytest.approx((14, 7), abs=0.3)]


def test_far_sightings_are_kept_as_glimpses_until_their_sample_is_aboard():
    near, far = (13.0, 4.5), (14.0, 8.0)
    board = perceive(*passing([near, far], np.arange(5, 9, 0.4)), samples_left=2)

    def shown():
        glimpses = board.worldmap.glimpses
        return {next((one for one in (near, far) if glimpse.could_be_of(one, 0.1)), None) for glimpse in glimpses}

    assert shown() == {near, far}
    board.pose = Pose(near[0] - 1, near[1])
    Perception(board).feel_arm(picking_up=True, samples_left=1)
    assert shown() == {far}


def test_a_sample_in_the_arm_is_none():
    ((pose, frame),) = passing([(11, 6)], [10])
    assert perceive((pose, frame)).view.sightings
    frame[:40, 140:180] = (20, 20, 150)
    assert not perceive((pose, frame)).view.sightings


def test_ochre_rock_is_no_sample():
    frame = frame_at(FACING_EAST_WALL)
    frame[76:86, 150:160] = (50, 110, 175)
    assert not perceive((FACING_EAST_WALL, frame)).view.sightings


def test_specks_on_an_ochre_face_close_up_are_no_samples():
    face = np.random.default_rng(0).normal(1, 0.2, (40, 80, 1)).repeat(4, axis=0).repeat(4, axis=1)
    assert not perceive((Pose(), np.clip(face * (45, 85, 115), 0, 255).astype(np.uint8))).view.sightings


def test_a_picked_sample_stays_known_and_leaves_the_targets():
    board = perceive(*passing([(12, 6)], np.arange(8, 11.2, 0.4)))
    for picking_up, left in (True, 6), (False, 5):
        Perception(board).feel_arm(picking_up, left)
    assert [(sample.found, sample.collected, sample.wanted) for sample in board.samples] == [(True, True, False)]


@pytest.mark.parametrize("name", ["example_rock1.jpg", "example_rock2.jpg"])
def test_real_frames_show_their_one_sample(shared, name):
    assert len(perceive((Pose(), cv2.imread(str(shared / "recordings/calibration" / name)))).view.sightings) == 1


def test_a_sample_given_up_as_a_glimpse_is_wanted_again_once_it_is_certain():
    glimpse = Sample(12, 7, belief=1.2, peak_belief=1.2, given_up="has no way to it")
    board = Board(worldmap=WorldMap((4, 6)), samples=[glimpse])
    perception = Perception(board)
    for board.pose, frame in passing([(12, 7)], np.arange(7, 10, 0.4)):
        perception.update(frame)
    assert board.samples == [glimpse]
    assert glimpse.wanted


def test_a_buried_sample_seems_far_and_is_put_at_the_wall_all_the_same():
    views = passing([AT_THE_NORTH_WALL], [10], y=9, yaw=0.5, world=burying(AT_THE_NORTH_WALL))
    (sample,) = perceive(*views).samples
    assert math.dist(sample.point, AT_THE_NORTH_WALL) < 0.4


def test_a_buried_sample_passed_both_ways_is_found_once():
    world, there = burying(AT_THE_NORTH_WALL), np.arange(7, 12, 0.3)
    views = passing([AT_THE_NORTH_WALL], there, 0, 8.8, world)
    views += passing([AT_THE_NORTH_WALL], there[::-1] + 5, math.pi, 8.8, world)
    assert found(perceive(*views)) == [pytest.approx(AT_THE_NORTH_WALL, abs=0.15)]


def test_a_sample_seen_only_from_afar_is_placed_by_its_bearings():
    small = (14.0, 8.0)  # the simulator makes this one the smallest, so its width overstates the range
    board = perceive(*passing([small], np.arange(6, 10.4, 0.3), y=4))
    assert found(board) == [pytest.approx(small, abs=0.2)]


@pytest.mark.parametrize("yaw", [math.pi / 2, math.pi / 2 + 0.85], ids=["ahead", "at the frame's edge"])
def test_no_floor_is_mapped_through_the_wall_behind_a_sample(yaw):
    board = perceive(*passing([AT_THE_NORTH_WALL], [12], yaw, y=7.5))
    rows, _ = np.nonzero(board.worldmap.evidence > 0)
    assert board.worldmap.point(rows.max(), 0)[1] < 10.3


def test_a_sample_in_the_open_is_no_obstacle():
    board = perceive(*passing([(12, 6)], [10]))
    assert board.view.free_range(0, 0.1) > 8
    assert board.worldmap.clearance_at((12, 6)) > 2


def painted(*patches, wall_from_row=84):
    """What is sighted in a plain frame with patches of (left, top, width, height, BGR). The floor ends 6 m ahead."""
    frame = np.full((160, 320, 3), (199, 213, 235), np.uint8)
    frame[:wall_from_row] = (50, 55, 75)
    for left, top, width, height, colour in patches:
        frame[top : top + height, left : left + width] = colour
    return perceive((Pose(), frame)).view.sightings


YELLOW, TINT = (10, 150, 180), (170, 205, 225)
AT_TWO_METRES = (155, 84, 9, 8, YELLOW)


def test_width_gives_the_range():
    (sighting,) = painted(AT_TWO_METRES)
    assert sighting.range == pytest.approx(2, abs=0.1)


def test_a_smeared_blob_has_a_larger_error_of_range():
    (smeared,) = painted((155, 84, 9, 8, (90, 150, 180)))
    assert smeared.range_error > painted(AT_TWO_METRES)[0].range_error


def test_a_blob_that_seems_to_lie_inside_a_wall_is_put_at_its_foot_with_a_large_error():
    (sighting,) = painted((158, 90, 3, 2, YELLOW), wall_from_row=96)
    assert sighting.range == pytest.approx(1.8, abs=0.1)
    assert sighting.range_error > 0.4


@pytest.mark.parametrize(
    "patch",
    [(155, 60, 9, 8, YELLOW), (155, 130, 4, 4, YELLOW), (0, 84, 9, 8, YELLOW), (158, 81, 1, 1, YELLOW)],
    ids=["up a wall", "too small for so near", "cut by the edge", "too far"],
)
def test_yellow_that_cannot_be_placed_as_a_sample(patch):
    assert not painted(patch, wall_from_row=80)


def test_a_speck_of_false_colour_beside_a_sample_is_none_and_a_twin_is_one():
    assert len(painted(AT_TWO_METRES, (168, 84, 3, 3, YELLOW))) == 1
    assert len(painted(AT_TWO_METRES, (168, 84, 9, 8, YELLOW))) == 2


def test_a_tint_is_weak_evidence_of_a_far_sample():
    (sighting,) = painted((155, 84, 10, 2, TINT))
    assert sighting.confidence < 1
    assert sighting.range >= 5


def test_a_bright_tinted_speck_on_a_wall_s_foot_counts_in_full():
    (sighting,) = painted((158, 86, 3, 2, TINT), wall_from_row=96)
    assert sighting.confidence == 1


@pytest.mark.parametrize(
    "patches",
    [
        [(155, 84, 2, 2, TINT)],
        [(140, 84, 40, 2, TINT)],
        [(155, 81, 6, 3, (70, 100, 135))],
        [(155, 84, 6, 2, TINT), (155, 56, 6, 28, (45, 80, 125))],
    ],
    ids=["a few pixels", "a long streak", "ochre", "the foot of an ochre face"],
)
def test_a_tint_that_is_no_sample(patches):
    assert not painted(*patches)


def test_a_yellower_speck_on_a_yellowish_face_is_none():
    assert not painted((120, 60, 80, 40, (60, 100, 140)), (157, 84, 5, 5, (50, 105, 140)))


def test_a_sample_as_bright_as_sand_opens_no_floor_behind_it():
    frame = np.full((160, 320, 3), (199, 213, 235), np.uint8)
    frame[:92] = (50, 55, 75)  # a wall 2 m ahead
    frame[83:92, 154:166] = (30, 200, 230)
    assert not perceive((Pose(), frame)).worldmap.is_free((3.4, 0))
