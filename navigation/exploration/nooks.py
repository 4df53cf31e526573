"""Finding nooks with a box filter: floor with little floor round it, whose end has not been seen from close by.

From afar, floor in deep shade looks like a wall. So a nook that seems closed may go on, and hide a sample.
"""

import cv2
import numpy as np

from blackboard.geometry import Array
from blackboard.settings.exploration import ExplorerSettings
from blackboard.worldmap import FREE, OBSTACLE, WorldMap
from navigation.compiled import compiled

TILE = 10  # cells; each tile gives one target of each kind, at most
BY_BOULDER = 2.0  # metres; the samples that hide do so behind boulders
_WINDOW = 21  # cells
_OPENNESS = 42  # a nook's window has a lower percentage of floor than this; by a straight wall it is 60
_LEAST_ROOM = 0.3  # metres
_LEAST_BOULDER_ROOM = 0.75  # metres; the rover could not get its arm to a sample in a slit between boulders
_AROUND = 6  # cells round a nook in which its end lies
_SURE = 0.9  # of the sight: from this near, the floor's end is where it seems
_FADE = 0.7  # of the sight: from so much further, it is wholly unsure
_BEHIND_BOULDER = 1.0  # metres; where floor this near a boulder meets the unknown, the boulder hides it
_LEAST_UNSURE, _ALL_UNSURE = 1.5, 16.0  # cells of the floor's edge
_WAY_PAST = 6.0  # so many are enough to hide a way past a boulder


def find_nooks(worldmap: WorldMap, sight: float, looks: int, tuning: ExplorerSettings) -> Array:
    """A row for each: its row, its column and its reward."""
    free = worldmap.state == FREE
    openness = cv2.blur(free.view(np.uint8) * np.uint8(100), (_WINDOW, _WINDOW))
    cells = np.column_stack(np.divmod(np.flatnonzero(free & (openness < _OPENNESS)), free.shape[1]))
    at = tuple(cells.T)
    has_room = (worldmap.room[at] >= _LEAST_ROOM) & (worldmap.boulder_clearance[at] >= _LEAST_BOULDER_ROOM)
    cells = cells[has_room & (worldmap.written_off[at] < looks)]
    unsure = _unsure_edge(worldmap, cells, sight)
    order = np.argsort(-unsure, kind="stable")[: np.count_nonzero(unsure >= _LEAST_UNSURE)]
    best = order[np.unique(cells[order] // TILE @ (free.shape[1], 1), return_index=True)[1]]
    by_boulder = worldmap.boulder_clearance[tuple(cells[best].T)] < BY_BOULDER
    rewards = tuning.nook_reward + tuning.far_nook_reward * np.minimum(1, unsure[best] / _ALL_UNSURE)
    rewards += tuning.pocket_nook_reward * np.minimum(1, unsure[best] / _WAY_PAST) * by_boulder
    return np.column_stack([cells[best], rewards])


def may_go_on(worldmap: WorldMap, cell: tuple[int, int], sight: float) -> bool:
    """Whether the end of the nook at this cell is still to be seen from close by."""
    return bool(_unsure_edge(worldmap, np.array([cell], np.intp), sight)[0] >= _LEAST_UNSURE)


def _unsure_edge(worldmap: WorldMap, cells: Array, sight: float) -> Array:
    """For each cell, how many cells of the floor's edge round it may be more floor."""
    return _count_unsure(worldmap.state, worldmap.seen_from, worldmap.boulder_clearance, cells, float(sight))


@compiled
def _count_unsure(state: Array, seen_from: Array, boulder_clearance: Array, cells: Array, sight: float) -> Array:
    counts = np.zeros(len(cells))
    for index, (row, column) in enumerate(cells):
        for i in range(max(1, row - _AROUND), min(state.shape[0] - 1, row + _AROUND + 1)):
            for j in range(max(1, column - _AROUND), min(state.shape[1] - 1, column + _AROUND + 1)):
                if state[i, j] == FREE or boulder_clearance[i, j] == 0:  # no shade is as dark as a boulder
                    continue
                view = np.inf  # the nearest of the floor beside it
                for beside in (i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1):
                    if state[beside] == FREE:
                        view = min(view, seen_from[beside])
                if view == np.inf:
                    continue
                if state[i, j] == OBSTACLE:
                    view = seen_from[i, j]
                elif boulder_clearance[i, j] < _BEHIND_BOULDER:
                    view = np.inf
                counts[index] += min(1.0, max(0.0, (view / sight - _SURE) / _FADE))
    return counts
