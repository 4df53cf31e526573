"""From rays and the rover's own track to the map."""

import math

import numpy as np
import pytest

from blackboard import Pose, Settings, WorldMap, mock_board
from blackboard.worldmap import FREE, OBSTACLE
from perception.camera import Camera
from perception.ground import Rays
from perception.mapping import map_rays
from perception.metre_map import metre_map
from simulator.landscape import Boulder
from tests.perception.scenes import FACING_EAST_WALL, perceive
from tests.support import frame_at, room


def see_a_wall(worldmap, camera_x, wall_x, times=1, sheer=False):
    """Look east along y = 0."""
    settings = Settings()
    camera = Camera(settings.camera, Pose(camera_x - settings.camera.ahead, 0))
    right = (np.arange(320) - 159.5) / camera.focal_length
    rays = Rays(right, np.full(320, float(wall_x - camera_x)), np.ones(320, bool), np.full(320, sheer))
    for _ in range(times):
        map_rays(worldmap, camera, rays, 1.0, settings)
    return worldmap


def state_at(worldmap, x):
    return worldmap.state[worldmap.cell((x, 0))]


def test_a_violent_tilt_adds_nothing():
    pose = Pose(17.5, 6, 0, math.radians(12))
    assert (perceive((pose, frame_at(pose))).worldmap.seen_from > 100).all()


def test_the_map_changes_its_mind():
    blocked, poses = room(boulders=[Boulder(12, 6, 0.6)]), [Pose(x, 6) for x in np.arange(7, 10, 0.3)]
    first = [(poses[0], frame_at(poses[0], blocked))]
    for views, state in (first, OBSTACLE), (first + [(pose, frame_at(pose)) for pose in poses[1:]], FREE):
        worldmap = perceive(*views).worldmap
        assert worldmap.state[worldmap.cell((11.6, 6))] == state


def test_ground_under_a_rover_that_is_up_a_wall_is_not_taken_for_floor():
    board = perceive((Pose(4, 6), None), (Pose(9, 6, roll=math.radians(25)), None))
    assert not board.worldmap.is_free((9, 6))


def test_one_near_view_overturns_ten_far_ones():
    worldmap = see_a_wall(WorldMap(), 0, 12, times=10)
    assert state_at(see_a_wall(worldmap, 7, 8), 8.1) == OBSTACLE


def test_however_often_a_cell_was_seen_a_few_views_overturn_it():
    worldmap = see_a_wall(WorldMap(), 7, 12, times=30)
    assert state_at(see_a_wall(worldmap, 7, 8, times=3), 8.1) == OBSTACLE


def test_only_a_near_view_tells_a_boulder():
    assert see_a_wall(WorldMap(), 0, 4, sheer=True).boulder.max() > 0
    assert see_a_wall(WorldMap(), 0, 8, sheer=True).boulder.max() == 0


@pytest.mark.parametrize(
    ("floor_seen_from", "wall_seen_from", "sheer", "stays"),
    [(0, 5, False, False), (0, 0, False, True), (0, 5, True, True), (8.5, 5, False, True)],
    ids=["a near wall clears it", "a far wall does not", "nor a boulder", "and floor seen from close by stays"],
)
def test_floor_behind_a_wall(floor_seen_from, wall_seen_from, sheer, stays):
    worldmap = see_a_wall(WorldMap(), floor_seen_from, 12, times=2)
    see_a_wall(worldmap, wall_seen_from, 8, times=10, sheer=sheer)
    assert worldmap.is_free((9.1, 0)) == stays


def test_floor_far_behind_a_wall_stays_since_it_may_lie_round_a_corner():
    worldmap = see_a_wall(WorldMap(), 5, 14, times=2)
    see_a_wall(worldmap, 4, 7, times=10)
    assert not worldmap.is_free((9.6, 0))
    assert worldmap.is_free((12.1, 0))


def test_the_same_view_again_is_no_new_evidence():
    view = FACING_EAST_WALL, frame_at(FACING_EAST_WALL)
    assert np.array_equal(perceive(view).worldmap.evidence, perceive(view, view, view).worldmap.evidence)


@pytest.mark.parametrize(("moved", "turned", "counts"), [(0.2, 0, False), (0.35, 0, True), (0, 0.12, True)])
def test_a_frame_counts_once_the_rover_has_moved_or_turned_enough(moved, turned, counts):
    first, second = FACING_EAST_WALL, Pose(FACING_EAST_WALL.x + moved, FACING_EAST_WALL.y, turned)
    once = perceive((first, frame_at(first))).worldmap.evidence
    twice = perceive((first, frame_at(first)), (second, frame_at(second))).worldmap.evidence
    assert (twice.max() > once.max()) == counts


def test_the_ground_round_the_start_and_under_the_track_is_floor():
    worldmap = perceive((Pose(4, 6), None), (Pose(9, 6), None)).worldmap
    assert worldmap.is_free((4.7, 6))
    assert worldmap.is_free((9, 6))


def test_a_seam_between_two_views_is_floor():
    worldmap = mock_board().worldmap
    worldmap.evidence[:, worldmap.cell((3, 0))[1]] = 0
    worldmap.refresh((3, 0), 2)
    assert state_at(worldmap, 3) == FREE


def test_the_metre_map_leaves_out_ground_that_the_rover_could_never_reach():
    worldmap = mock_board("""
        ######
        #>.#.#
        ######
    """).worldmap
    worldmap.driven[worldmap.cell((1.5, 1.5))] = True
    navigable, obstacle = metre_map(worldmap, 6, 3)
    assert np.argwhere(navigable).tolist() == [[1, 1], [1, 2]]
    assert obstacle.sum() == 15


def test_refreshing_only_what_has_changed_gives_what_refreshing_all_would():
    poses = [Pose(4 + step / 2, 6, step / 3) for step in range(20)]
    worldmap = perceive(*((pose, frame_at(pose)) for pose in poses)).worldmap
    worldmap.window((10, 6), 25)
    layers = {name: getattr(worldmap, name).copy() for name in ("state", "clearance", "boulder_clearance", "room")}
    worldmap.refresh((10, 6), 25)
    for name, layer in layers.items():
        assert np.array_equal(layer, getattr(worldmap, name)), name
