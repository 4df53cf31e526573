"""Keeping `time_to_home` up to date. The path home is mostly just repaired near the rover."""

import math
from dataclasses import replace

import numpy as np

from blackboard import Board, Pose
from blackboard.geometry import Array
from blackboard.worldmap import CELL
from navigation.context import NavigationContext, predict_context
from navigation.planning.paths import grid_path
from navigation.planning.polyline import nearest
from navigation.planning.travel_time import travel_time

AT_HOME = 2.0  # metres
_PERIOD = 1.0  # seconds
_LARGE_MAP = 2500.0  # square metres; beyond it the period grows with the map's width, as the path does
_WHOLE_PATH_PERIODS = 10  # between whole paths; a short cut may be found meanwhile
_REJOIN_CELLS = 60  # along the old path, from its nearest point
_SAME_PLACE, _SAME_YAW = 0.1, 0.1  # metres and radians


class HomeTimer:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._estimated_at = -math.inf
        self._estimated_from = Pose(math.inf, math.inf)
        self._path: Array | None = None
        self._whole_path_at = -math.inf
        self._has_warned = False

    def update(self) -> None:
        board, last = self._board, self._estimated_from
        period = _PERIOD * math.sqrt(max(1.0, board.worldmap.area / _LARGE_MAP))
        is_due = board.time - self._estimated_at >= period
        has_moved = board.pose.distance_to(last) > _SAME_PLACE or abs(board.pose.yaw - last.yaw) > _SAME_YAW
        if is_due and has_moved:
            context = replace(predict_context(board), previous_plan=None)
            is_recent = board.time - self._whole_path_at < _WHOLE_PATH_PERIODS * period
            self._path = self._repaired_path(context) if is_recent else None
            if self._path is None:
                self._path = grid_path(board.home, AT_HOME, context)
                self._whole_path_at = board.time
            board.time_to_home = travel_time(self._path, board.home, AT_HOME, context)
            self._estimated_at = board.time
            self._estimated_from = board.pose
        distance = board.pose.distance_to(board.home)
        if board.time > board.home_by.seconds and distance > AT_HOME and not self._has_warned:
            self._has_warned = True
            board.announce("warning", f"the deadline of {board.home_by.seconds:g} s passed {distance:.0f} m from home")

    def _repaired_path(self, context: NavigationContext) -> Array | None:
        """A new start for the old path. None if a whole one is as quick to plan."""
        old = self._path
        if old is None:
            return None
        rest = old[nearest(old, context.pose.point)[0] + _REJOIN_CELLS :]
        if len(rest) == 0:
            return None
        x, y = rest[0].tolist()
        start = grid_path((x, y), CELL, context.narrowed_to([(x, y)]))
        return None if start is None else np.vstack([start, rest[1:]])
