"""Frontier detection, extended to walls that have not been seen from near enough to show a sample.

The map is scanned in tiles, and each tile gives at most one target of each kind. A flood fill into the unknown cells
behind a frontier estimates what a look at it would gain. A saved map has no frontiers, so there the new ground, which
the camera has not seen yet, stands in for them.
"""

from typing import NamedTuple

import numpy as np

from blackboard.geometry import Array, Point
from blackboard.plans import TourGoal
from blackboard.settings.exploration import ExplorerSettings
from blackboard.worldmap import CELL, FREE, NEVER_SEEN, UNKNOWN, WorldMap
from navigation.compiled import compiled
from navigation.context import NavigationContext
from navigation.exploration.glance import GLANCING_LOOKS
from navigation.exploration.leads import find_leads, is_open_lead
from navigation.exploration.nooks import BY_BOULDER, TILE, find_nooks, may_go_on
from navigation.planning.costmap import CostMap
from navigation.records import as_record

KINDS = ("wall", "frontier", "nook", "new ground", "glimpse")
WALL, FRONTIER, NOOK, NEW_GROUND, GLIMPSE = range(5)
ESSENTIAL = 1000.0  # a reward in seconds that repays any detour
_WALL_FOOT = 1.0  # metres from a wall
_LEAST_REWARD = 0.05
_BIG_UNKNOWN = 1600  # cells: an unknown patch this large is more than a shadow, or a gap between two passes
_FILL_REACH = 64  # cells
_BEFORE_OPENING = 6  # cells round a target in which to look for broad floor
_NEW_PATCH = 6  # cells round new ground that are new too; else it is only a seam between two views
_BROAD = 1.1  # metres of room round new ground
_UNSURE_WIDTH = 0.45  # metres of room and of clearance; a frontier with less is a stray ray


class Targets(NamedTuple):
    points: Array
    rewards: Array
    kinds: Array
    """Indices of `KINDS`."""
    headings: Array
    """In which each must be looked at; NaN where any will do."""

    def within(self, reach: float, point: Point) -> "Targets":
        near = np.hypot(*(self.points - point).T) <= reach
        return Targets(*(column[near] for column in self))


def find_targets(context: NavigationContext, sight: float | None, looks: int) -> Targets:
    """With a `sight`, ground seen only from further off is still to be searched. Each place gets so many `looks`.

    A search that takes second looks also goes into nooks.
    """
    worldmap, tuning = context.worldmap, context.settings.explorer
    layers = worldmap.seen_from, worldmap.written_off
    found = _scan(context.costmap, *layers, looks, float(sight or np.inf), as_record(tuning))
    if sight and looks > 1:
        found = np.vstack([found, _of_kind(NOOK, find_nooks(worldmap, sight, looks, tuning))])
    if looks == GLANCING_LOOKS:  # a glance looks for samples only, so a side canyon that it shows is still explored
        found = found[~worldmap.glanced[tuple(found[:, :2].T.astype(int))] | (found[:, 2] >= ESSENTIAL)]
    headings = np.full(len(found), np.nan)
    if sight and worldmap.glimpses:
        leads = find_leads(context, sight, looks)
        found = np.vstack([found, _of_kind(GLIMPSE, leads[:, :3])])
        headings = np.append(headings, leads[:, 3])
    rows, columns, rewards, kinds = found.T
    points = (np.column_stack([columns, rows]) + 0.5) * CELL + worldmap.origin
    return Targets(points, rewards.copy(), kinds.astype(int), headings)


def _of_kind(kind: int, targets: Array) -> Array:
    return np.column_stack([targets, np.full(len(targets), kind)])


def is_unseen(goal: TourGoal, worldmap: WorldMap, sight: float | None, tuning: ExplorerSettings) -> bool:
    """Whether the cell that a viewpoint was chosen for is still to be seen."""
    row, column = worldmap.cell(goal.target)
    if worldmap.state[row, column] != FREE:
        return False
    if goal.kind == KINDS[FRONTIER]:
        narrowest = tuning.opening_clearance if goal.reward >= ESSENTIAL else tuning.crack_clearance
        if worldmap.clearance[row, column] < narrowest:  # a wall has shown beside it
            return False
        return any(worldmap.state[row + i, column + j] == UNKNOWN for i, j in ((0, 1), (1, 0), (0, -1), (-1, 0)))
    if goal.kind == KINDS[NEW_GROUND]:
        return bool(worldmap.seen_from[row, column] == NEVER_SEEN)
    if goal.kind == KINDS[GLIMPSE]:
        return is_open_lead(worldmap, row, column)
    if goal.kind == KINDS[NOOK] and sight:
        return may_go_on(worldmap, (row, column), sight)
    return bool(worldmap.seen_from[row, column] > (sight or np.inf))


@compiled
def _scan(
    costmap: CostMap, seen_from: Array, written_off: Array, looks: int, sight: float, tuning: ExplorerSettings
) -> Array:
    """A row for each target: its row, its column, its reward, and its kind."""
    state, clearance, driven = costmap.state, costmap.clearance, costmap.driven
    found = [(0.0, 0.0, 0.0, 0.0)][:0]  # empty, with a type that numba can infer
    searching = sight < np.inf
    narrowest = tuning.crack_clearance if searching else tuning.gap_clearance
    for top in range(1, state.shape[0] - TILE - 1, TILE):
        has_floor = _columns_with_floor(state[top : top + TILE])
        for left in range(1, state.shape[1] - TILE - 1, TILE):
            if not has_floor[left : left + TILE].any():  # as in most of a canyon's map
                continue
            frontier_cells, widest = 0, 0.0
            wall_reward, best_rank = 0.0, -np.inf
            roomiest = 0.0
            frontier = wall = new_ground = (0, 0)
            for i in range(top, top + TILE):
                for j in range(left, left + TILE):
                    if state[i, j] != FREE or written_off[i, j] >= looks:
                        continue
                    if min(state[i - 1, j], state[i + 1, j], state[i, j - 1], state[i, j + 1]) == UNKNOWN:
                        if clearance[i, j] >= narrowest:
                            frontier_cells += 1
                            if clearance[i, j] > widest:
                                widest = clearance[i, j]
                                frontier = i, j
                    elif seen_from[i, j] == NEVER_SEEN and looks == 1:
                        if searching and not driven[i, j] and costmap.room[i, j] > roomiest:
                            roomiest = costmap.room[i, j]
                            new_ground = i, j
                    elif seen_from[i, j] > sight and not driven[i, j]:
                        share = tuning.half_seen_share if seen_from[i, j] < tuning.half_seen_range * sight else 1.0
                        wall_reward += share * _search_reward(clearance[i, j], costmap.boulder_clearance[i, j], tuning)
                        # The cell that stands for the tile is little seen, amid the wall's foot, and near the middle.
                        off_centre = abs(i - top - TILE / 2) + abs(j - left - TILE / 2)
                        rank = share - abs(clearance[i, j] - _WALL_FOOT / 2) - 0.05 * off_centre
                        if rank > best_rank:
                            best_rank = rank
                            wall = i, j
            if frontier_cells > 1:
                is_unsure = _nearest_view(seen_from, frontier[0], frontier[1], 1) > sight
                reward = _frontier_reward(costmap, frontier[0], frontier[1], searching, is_unsure, tuning)
                found.append((float(frontier[0]), float(frontier[1]), reward, float(FRONTIER)))
            if roomiest >= _BROAD and _nearest_view(seen_from, new_ground[0], new_ground[1], _NEW_PATCH) == NEVER_SEEN:
                found.append((float(new_ground[0]), float(new_ground[1]), ESSENTIAL, float(NEW_GROUND)))
            if wall_reward > _LEAST_REWARD:
                found.append((float(wall[0]), float(wall[1]), wall_reward, float(WALL)))
    return np.array(found).reshape(-1, 4) if found else np.zeros((0, 4))


@compiled
def _columns_with_floor(state: Array) -> Array:
    has_floor = np.zeros(state.shape[1], np.bool_)
    for row in range(state.shape[0]):
        for column in range(state.shape[1]):
            has_floor[column] |= state[row, column] == FREE
    return has_floor


@compiled
def _nearest_view(seen_from: Array, row: int, column: int, reach: int) -> float:
    """The least depth at which any cell within `reach` has been seen."""
    return float(seen_from[max(0, row - reach) : row + reach + 1, max(0, column - reach) : column + reach + 1].min())


@compiled
def _search_reward(clearance: float, boulder_clearance: float, tuning: ExplorerSettings) -> float:
    """For searching one cell."""
    per_area = tuning.wall_foot_reward if clearance <= _WALL_FOOT else tuning.open_ground_reward
    return per_area * CELL**2 * (tuning.pocket_factor if boulder_clearance < BY_BOULDER else 1.0)


@compiled
def _frontier_reward(
    costmap: CostMap, row: int, column: int, searching: bool, is_unsure: bool, tuning: ExplorerSettings
) -> float:
    """What the unknown cells behind a frontier would add to the map, and what they may hide."""
    state, clearance = costmap.state, costmap.clearance
    passable = min(clearance[row, column], tuning.gap_clearance) - 0.05
    filled = np.zeros((2 * _FILL_REACH + 1, 2 * _FILL_REACH + 1), np.bool_)
    queue = [(row, column)]
    head, reward = 0, 0.0
    while head < len(queue):
        i, j = queue[head]
        head += 1
        on_map = 0 < i < state.shape[0] - 1 and 0 < j < state.shape[1] - 1
        if len(queue) > _BIG_UNKNOWN or max(abs(i - row), abs(j - column)) == _FILL_REACH or not on_map:
            return _opening_reward(costmap, row, column, searching, is_unsure, tuning)
        hidden = _search_reward(clearance[i, j], costmap.boulder_clearance[i, j], tuning) if searching else 0.0
        reward += tuning.map_reward * CELL**2 + hidden
        for k, m in ((i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1)):
            local = k - row + _FILL_REACH, m - column + _FILL_REACH
            if not filled[local] and state[k, m] == UNKNOWN and clearance[k, m] >= passable:
                filled[local] = True
                queue.append((k, m))
    return reward


@compiled
def _opening_reward(
    costmap: CostMap, row: int, column: int, searching: bool, is_unsure: bool, tuning: ExplorerSettings
) -> float:
    """A frontier that leads into a large unknown is judged by how wide the way in is.

    Seen only from afar, that is unsure: shade at the walls' feet makes a side canyon look like a crack.
    """
    clearance = costmap.clearance[row, column]
    room = _most_room(costmap, row, column)
    if room >= tuning.opening_room and clearance >= tuning.opening_clearance:
        return ESSENTIAL
    if is_unsure and min(room, clearance) >= _UNSURE_WIDTH:
        return tuning.unsure_reward
    is_gap = room >= tuning.opening_room and clearance >= tuning.gap_clearance
    by_boulder = searching and costmap.boulder_clearance[row, column] < BY_BOULDER
    return (tuning.gap_reward if is_gap else tuning.crack_reward) * (tuning.pocket_factor if by_boulder else 1.0)


@compiled
def _most_room(costmap: CostMap, row: int, column: int) -> float:
    top, left = max(0, row - _BEFORE_OPENING), max(0, column - _BEFORE_OPENING)
    return float(costmap.room[top : row + _BEFORE_OPENING + 1, left : column + _BEFORE_OPENING + 1].max())
