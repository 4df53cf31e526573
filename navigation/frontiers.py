"""What is left to see: frontiers, and walls not yet seen closely enough to have shown a sample."""

from typing import NamedTuple

import numpy as np
from numba import njit

from blackboard import WorldMap
from blackboard.geometry import Array
from blackboard.worldmap import CELL, FREE, UNKNOWN

ESSENTIAL = 1000.0  # seconds: worth any detour
_TILE = 10  # cells; each tile gives one frontier and one stretch of wall, at most
_CRACK, _GAP, _OPENING = 0.3, 0.6, 0.95  # clearances that may hide a sample, a pocket, and a whole arm
_BIG_UNKNOWN = 320  # cells: an unknown patch this large is more than a boulder's shadow
_FOOT = 1.0  # metres from a wall, within which most samples lie
# Worth is in seconds of detour: the chance of a sample, times the time that coming back for it would take.
_PER_FOOT_AREA, _PER_OPEN_AREA, _PER_HIDDEN_AREA = 1.6, 0.08, 1.5
_PER_MAPPED_AREA = 0.25
_GAP_WORTH, _CRACK_WORTH = 8.0, 2.0


class Targets(NamedTuple):
    points: Array
    worth: Array
    is_frontier: Array


def find_targets(worldmap: WorldMap, sight: float | None) -> Targets:
    """With a `sight`, ground seen only from further off is still to be searched."""
    layers = worldmap.state, worldmap.clearance, worldmap.seen_from, worldmap.written_off, worldmap.driven
    found = _scan(*layers, float(sight or np.inf))
    return Targets((found[:, 1::-1] + 0.5) * CELL + worldmap.origin, found[:, 2].copy(), found[:, 3] > 0)


@njit(cache=True)
def _scan(state: Array, clearance: Array, seen_from: Array, written_off: Array, driven: Array, sight: float) -> Array:
    """A row for each target: its row, its column, its worth, and whether it is a frontier."""
    found, searching = [(0.0, 0.0, 0.0, 0.0)][:0], sight < np.inf
    for top in range(1, state.shape[0] - _TILE - 1, _TILE):
        for left in range(1, state.shape[1] - _TILE - 1, _TILE):
            length, widest, frontier = 0, 0.0, (0, 0)
            unsearched, least_seen, wall = 0.0, 0.0, (0, 0)
            for i in range(top, top + _TILE):
                for j in range(left, left + _TILE):
                    if state[i, j] != FREE or written_off[i, j]:
                        continue
                    room = clearance[i, j]
                    if min(state[i - 1, j], state[i + 1, j], state[i, j - 1], state[i, j + 1]) == UNKNOWN:
                        if room >= (_CRACK if searching else _GAP):
                            length += 1
                            if room > widest:
                                widest, frontier = room, (i, j)
                    elif seen_from[i, j] > sight and not driven[i, j]:
                        unsearched += (_PER_FOOT_AREA if room <= _FOOT else _PER_OPEN_AREA) * CELL**2
                        rank = 100 - abs(room - 0.5) - 0.05 * (abs(i - top - _TILE / 2) + abs(j - left - _TILE / 2))
                        if rank > least_seen:
                            least_seen, wall = rank, (i, j)
            if length > 1:
                hidden = _unknown_behind(state, clearance, frontier[0], frontier[1], min(widest, _GAP))
                worth = hidden * CELL**2 * (_PER_HIDDEN_AREA if searching else _PER_MAPPED_AREA)
                if hidden >= _BIG_UNKNOWN:
                    worth = ESSENTIAL if widest >= _OPENING else _GAP_WORTH if widest >= _GAP else _CRACK_WORTH
                found.append((float(frontier[0]), float(frontier[1]), worth, 1.0))
            if unsearched > 0.1:
                found.append((float(wall[0]), float(wall[1]), unsearched, 0.0))
    return np.array(found).reshape(-1, 4) if found else np.zeros((0, 4))


@njit(cache=True)
def _unknown_behind(state: Array, clearance: Array, row: int, column: int, room: float) -> int:
    """How many unknown cells with `room` round them lie behind a frontier, up to a big number."""
    reach = 32
    seen = np.zeros((2 * reach + 1, 2 * reach + 1), np.bool_)
    queue, head = [(row, column)], 0
    while head < len(queue):
        i, j = queue[head]
        head += 1
        on_map = 0 < i < state.shape[0] - 1 and 0 < j < state.shape[1] - 1
        if len(queue) > _BIG_UNKNOWN or max(abs(i - row), abs(j - column)) == reach or not on_map:
            return _BIG_UNKNOWN
        for k, m in ((i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1)):
            if (
                state[k, m] == UNKNOWN
                and clearance[k, m] >= room - CELL
                and not seen[k - row + reach, m - column + reach]
            ):
                seen[k - row + reach, m - column + reach] = True
                queue.append((k, m))
    return len(queue) - 1
