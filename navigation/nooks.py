"""Tight places, where a floor in deep shade can pass for a wall, and hide a sample behind it."""

import cv2
import numpy as np

from blackboard import WorldMap
from blackboard.geometry import Array
from blackboard.worldmap import CELL, FREE

NOOK_SIGHT = 1.2  # from how near one must have been seen
_WINDOW, _OPENNESS = 21, 42  # cells, and the percentage of them that is floor; by a straight wall it is 60
_TILE = 10
_LEAST_ROOM, _BY_BOULDER = 0.3, 2.0
_WORTH, _POCKET_WORTH = 4.0, 4.0  # seconds of detour: for one passed at 6 m, and on top for one by a boulder
_PLAIN, _REMOTE = 3.0, 9.0  # metres from the rover's track: nearer, it has shown all; further, none is likelier


def find_nooks(worldmap: WorldMap, looks: int) -> Array:
    """A row for each: its row, its column and its worth. The further off the rover has passed, the more it may hide."""
    free = worldmap.state == FREE
    openness = cv2.blur(free.view(np.uint8) * np.uint8(100), (_WINDOW, _WINDOW))
    cells = np.argwhere(free & (openness < _OPENNESS))
    at = tuple(cells.T)
    unseen = (worldmap.seen_from[at] > NOOK_SIGHT) & (worldmap.written_off[at] < looks)
    cells = cells[unseen & (worldmap.room[at] >= _LEAST_ROOM)]
    cells = cells[np.argsort(openness[tuple(cells.T)], kind="stable")]
    cells = cells[np.unique(cells // _TILE @ (free.shape[1], 1), return_index=True)[1]]
    passed_at = np.array([_from_track(worldmap, row, column) for row, column in cells.tolist()])
    worth = _WORTH * np.maximum(0.05, (passed_at / _PLAIN - 1).clip(0) ** 2)
    return np.column_stack([cells, worth + _POCKET_WORTH * (worldmap.boulder_clearance[tuple(cells.T)] < _BY_BOULDER)])


def _from_track(worldmap: WorldMap, row: int, column: int) -> float:
    reach = round(_REMOTE / CELL)
    top, left = max(0, row - reach), max(0, column - reach)
    rows, columns = np.nonzero(worldmap.driven[top : row + reach, left : column + reach])
    return float(np.hypot(rows + top - row, columns + left - column).min(initial=reach)) * CELL
