"""Compiling every loop before the first tick, so that no reply waits for the compiler."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from blackboard import mock_board
from blackboard.geometry import Array
from blackboard.glimpses import Glimpse
from blackboard.messages import FRAME_HEIGHT, FRAME_WIDTH
from blackboard.samples import Sample
from navigation.context import predict_context
from navigation.control.controller import PurePursuitController
from navigation.exploration.coarse_grid import CoarseGrid
from navigation.exploration.glance import note_glance
from navigation.exploration.tour import SearchLevel, plan_tour
from navigation.planning.paths import grid_path
from navigation.planning.planner import AStarPlanner
from navigation.planning.travel_time import travel_time
from navigation.planning.wall_contour import plan_along_wall
from navigation.time_slicing import finish
from perception.pipeline import Perception


@cache
def warm_up() -> None:
    for _, step in steps():
        step()


def steps() -> Iterator[tuple[str, Callable[[], object]]]:
    """Each runs one part of the executive once. After the first time, the compiled code comes from a cache."""
    board, goal = mock_board(), (8.0, 1.0)
    context = predict_context(board)
    yield "perception", lambda: Perception(mock_board()).update(_sand_with_a_sample())
    board.worldmap.glimpses.append(Glimpse(*board.pose.point, heading=1.0, range=5.0, weight=1.0))
    planner, controller = AStarPlanner(), PurePursuitController()
    search = [Sample(*goal)], SearchLevel(4.0, looks=2), board.tour
    yield "the planner", lambda: planner.plan_to(goal, 0.5, context)
    yield "the time to home", lambda: travel_time(grid_path(goal, 0.5, context), goal, 0.5, context)
    yield "the controller", lambda: (plan := planner.plan_to(goal, 0.5, context)) and controller.follow(plan, context)
    yield "the explorer", lambda: finish(plan_tour(context, CoarseGrid(context, board.home), *search))
    yield "the search", lambda: note_glance(mock_board().worldmap, board.pose, 4.0)
    yield "the approach", lambda: (planner.plan_docking(goal, [], context, None), context.can_see(goal))
    yield "the wall follower", lambda: plan_along_wall(context, 1, 1.5, hug=True)


def _sand_with_a_sample() -> Array:
    frame = np.full((FRAME_HEIGHT, FRAME_WIDTH, 3), 200, np.uint8)
    frame[85:89, 158:162, 0] = 0
    return frame
