"""The tracker, on sightings made by hand."""

import math

import numpy as np
import pytest

from blackboard import Board, Pose, Sample, Settings, Sighting
from perception.camera import Camera
from perception.ground import Rays
from perception.pipeline import Perception
from perception.tracking import Tracker

SETTINGS = Settings()


class Scene:
    def __init__(self, *samples):
        self.samples = list(samples)
        self.tracker = Tracker(self.samples, SETTINGS.tracker)

    def look(self, pose, *points, stretch=1.0, error=0.2, frames=1, floor=20.0, sheer=False, confidence=1.0):
        """See these points from a pose, each `stretch` times as far as it is."""
        camera = Camera(SETTINGS.camera, pose)
        eye = camera.pose
        seen = tuple(
            Sighting(eye.bearing_to(point), eye.distance_to(point) * stretch, range_error=error, confidence=confidence)
            for point in points
        )
        right = (np.arange(320) - 159.5) / camera.focal_length
        rays = Rays(right, np.full(320, floor), np.ones(320, bool), np.full(320, sheer))
        for _ in range(frames):
            self.tracker.observe(seen, camera, rays, 1.0)
        return self

    @property
    def found(self):
        return [sample.point for sample in self.samples if sample.found]


def test_a_second_bearing_corrects_a_range_that_is_always_too_long():
    scene = Scene()
    for x in np.arange(0, 2.5, 0.3):
        scene.look(Pose(x, 0), (6, 3), stretch=1.3)
    assert scene.found == [pytest.approx((6, 3), abs=0.25)]


def test_a_sighting_that_falls_far_short_feeds_the_same_track():
    scene = Scene().look(Pose(), (6, 0), frames=4).look(Pose(), (6, 0), stretch=0.4, error=0.4, frames=4)
    assert len(scene.samples) == 1


def far_track(x, y, **more):
    return Sample(x, y, covariance=np.diag([1.0, 0.01]), information=np.diag([1.0, 100]), nearest_sighting=5, **more)


def test_two_tracks_on_one_line_of_sight_merge():
    scene = Scene(far_track(6, 0), far_track(7.8, 0, failed_from=[(1, 1)])).look(Pose(), (6, 0))
    assert len(scene.samples) == 1
    assert scene.samples[0].failed_from == [(1, 1)]


def test_a_glimpse_that_merges_with_a_known_sample_leaves_it_wanted():
    known, glimpse = far_track(6, 0), far_track(7.8, 0, belief=0.2, peak_belief=0.2)
    assert Scene(known, glimpse).look(Pose(), (7.8, 0), confidence=0.4).samples == [known]
    assert known.wanted


def test_a_tint_of_another_sample_leaves_a_certain_track_where_it_is():
    known = Sample(5, 0, covariance=np.diag([2.0, 0.03]), information=np.diag([1.5, 300]), nearest_sighting=6)
    scene = Scene(known).look(Pose(-1, 4, -math.pi / 4), (6, -3), error=0.5, confidence=0.65)
    assert known.point == (5, 0)
    assert len(scene.samples) == 2


def test_a_phantom_behind_a_sample_goes_aboard_with_it():
    scene = Scene(Sample(6, 0), far_track(7.8, 0))
    scene.tracker.take_aboard((6, 0))
    assert [sample.collected for sample in scene.samples] == [True]


def test_twins_stay_two_when_one_hides_the_other_and_when_one_is_taken():
    scene = Scene().look(Pose(3, 0), (6, 0), (6, 0.3), frames=3).look(Pose(6, -3, math.pi / 2), (6, 0))
    scene.tracker.take_aboard((6, 0))
    assert [sample.point for sample in scene.samples if sample.wanted] == [pytest.approx((6, 0.3), abs=0.05)]


def test_one_frame_with_a_second_blob_makes_no_twin():
    scene = Scene().look(Pose(3, 0), (6, 0), (6, 0.3)).look(Pose(3, 0), (6, 0))
    assert len(scene.samples) == 1


def test_what_is_not_there_on_a_closer_look_is_dropped():
    scene = Scene().look(Pose(), (5, 0), frames=4)
    assert scene.found
    assert not scene.look(Pose(2.5, 0), frames=12).samples


def test_a_sample_that_somebody_took_stays_in_the_report():
    scene = Scene().look(Pose(), (5, 0)).look(Pose(3.7, 0), (5, 0), frames=3).look(Pose(2.5, 0), frames=12)
    assert [(sample.found, sample.wanted) for sample in scene.samples] == [(True, False)]


def test_a_sample_that_shows_only_from_close_by_survives_a_pass_further_off():
    scene = Scene().look(Pose(3, 0), (5, 0), frames=3).look(Pose(1.5, 0), frames=12)
    assert scene.samples[0].wanted


@pytest.mark.parametrize(("sheer", "survives"), [(True, True), (False, False)], ids=["boulder", "wall's foot"])
def test_a_boulder_hides_a_sample_and_a_wall_s_foot_does_not(sheer, survives):
    scene = Scene().look(Pose(), (5, 0), frames=4).look(Pose(2.5, 0), frames=12, floor=1.5, sheer=sheer)
    assert bool(scene.found) == survives


def test_tints_add_up_to_a_visit_but_only_a_plain_sighting_makes_a_report():
    assert not Scene().look(Pose(), (7, 0), confidence=0.9).samples[0].wanted
    assert Scene().look(Pose(), (7, 0), confidence=0.9, frames=3).samples[0].wanted
    scene = Scene().look(Pose(), (7, 0), confidence=0.9, frames=30)
    assert not scene.found
    assert scene.look(Pose(), (7, 0)).found


def test_a_track_that_falls_short_of_a_sample_seen_through_it_is_dropped_at_once():
    scene = Scene().look(Pose(), (5, 0), error=0.05, frames=8)
    assert scene.found == [pytest.approx((5, 0))]
    scene.look(Pose(2.5, 0), (9, 0), error=0.05)
    assert [sample.point for sample in scene.samples] == [pytest.approx((9, 0))]


def test_bearings_that_disagree_do_not_draw_a_track_to_the_camera():
    scene = Scene().look(Pose(), (5, 0), error=0.5)
    for step in range(1, 6):
        scene.look(Pose(step / 10, 0), (5, 0.3 * (-1) ** step), error=0.5)
    assert [sample.x > 2 for sample in scene.samples] == [True]


def test_a_stray_glimpse_is_forgotten_once_it_is_far_behind():
    assert not Scene().look(Pose(), (8, 0), confidence=0.4).look(Pose(30, 0)).samples


def test_a_sample_taken_is_reported_where_the_arm_was():
    scene = Scene(far_track(7, 0))
    scene.tracker.take_aboard((6, 0))
    assert scene.found == [(6, 0)]


def test_no_more_are_found_than_the_simulator_counts():
    phantom, real = Sample(9, 9, belief=1.5), Sample(5, 5)
    board = Board(samples=[phantom, real])
    Perception(board).feel_arm(False, 1)
    assert real.found
    assert not phantom.found
    assert phantom.wanted, "it may yet turn out to be the real one"


def test_with_no_sample_left_nothing_is_chased():
    board = Board(samples=[Sample(9, 9)])
    Perception(board).feel_arm(False, 0)
    assert board.samples == []


def test_a_poor_sighting_matches_no_track_that_is_far_from_it():
    assert len(Scene(Sample(2, 0)).look(Pose(), (10, 0), error=0.6, floor=1, sheer=True).samples) == 2


def test_a_miss_from_afar_or_at_the_frame_s_edge_says_nothing():
    assert Scene(Sample(5, 0)).look(Pose(), frames=12).samples[0].wanted
    assert Scene(Sample(2.4, 2.5)).look(Pose(), frames=12).samples[0].wanted


def test_even_what_was_seen_only_from_close_by_is_missed_from_two_metres():
    scene = Scene().look(Pose(3.6, 0), (5, 0)).look(Pose(3, 0), frames=4)
    assert scene.samples == []


def test_a_track_right_beside_a_sample_goes_aboard_with_it():
    scene = Scene(Sample(6, 0), Sample(6, 0.55))
    scene.tracker.take_aboard((6, 0))
    assert len(scene.samples) == 1


def test_the_arm_finds_a_sample_that_the_camera_never_saw():
    scene = Scene(Sample(9, 0))
    assert scene.tracker.feel((6, 0)).point == (6, 0)
    assert len(scene.samples) == 2


def test_a_pickup_that_never_began_frees_the_arm_at_last():
    board = Board(time=11.0)
    board.arm.asked_at = 0.0
    Perception(board).feel_arm(False, 6)
    assert board.arm.ready(board.time)


def test_the_arm_takes_the_track_that_is_near_the_hand():
    sample = Sample(6.4, 0)
    assert Scene(sample).tracker.feel((6, 0)) is sample
