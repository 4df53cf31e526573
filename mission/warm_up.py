"""Compiling every loop before the first tick, so that no reply waits for the compiler."""

from collections.abc import Callable, Iterator
from functools import cache

import numpy as np

from blackboard import mock_board
from blackboard.messages import FRAME_HEIGHT, FRAME_WIDTH
from blackboard.samples import Sample
from navigation.costmap import in_sight
from navigation.docking import plan_docking
from navigation.driver import follow
from navigation.planner import plan_to
from navigation.situation import assess
from navigation.tour import Diligence, plan_tour
from navigation.wall_contour import plan_along_wall
from perception.pipeline import Perception


@cache
def warm_up() -> None:
    for _, step in steps():
        step()


def steps() -> Iterator[tuple[str, Callable[[], object]]]:
    """Each runs one part of the executive once. After the first time, the compiled code comes from a cache."""
    board, goal = mock_board(), (8.0, 1.0)
    situation = assess(board)
    yield "perception", lambda: Perception(mock_board()).update(np.full((FRAME_HEIGHT, FRAME_WIDTH, 3), 200, np.uint8))
    yield "the planner", lambda: plan_to(goal, situation)
    yield "the driver", lambda: (plan := plan_to(goal, situation)) and follow(plan, situation)
    yield "the tour", lambda: plan_tour(situation, board.home, [Sample(*goal)], Diligence(4.0, looks=2), board.tour)
    yield "the approach", lambda: (plan_docking(goal, [], situation), in_sight(situation.costmap, 0.0, 0.0, *goal))
    yield "the wall follower", lambda: plan_along_wall(situation, 1, 1.5, hug=True)
