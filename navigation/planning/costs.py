"""Layered travel costs for A*. A cost stands for time: 1 in the open, more where the rover must slow down."""

import math

import cv2
import numpy as np

from blackboard.geometry import Array
from blackboard.worldmap import CELL, FREE, OBSTACLE, UNKNOWN
from navigation.compiled import borrowing, compiled
from navigation.context import NavigationContext
from navigation.planning.costmap import SAMPLE_BERTH, UNDER_OVERHANG, CostMap, cell_at, safe_speed
from navigation.vehicle import GRIP, TOP_SPEED, tightest_curve

_SQUEEZE_RADIUS = 1.2  # metres round the rover in which any floor will do, so that it can always leave
_SWERVE_SECONDS = 1.2  # how far ahead the limit of its steering counts
_PREVIOUS_PATH_FLOOR = 0.3  # added after the discount, so that open ground gets only a little cheaper
_SAMPLE_MARGIN = 0.5  # metres beyond the berth, over which the cost of passing falls to nothing
_LANE_CELLS = 120  # round the rover; further off, the lane is chosen by a later plan
_AT_THE_WALL = 0.5  # metres


def travel_costs(context: NavigationContext, through_unknown: bool = False, sight: float | None = None) -> Array:
    """The cost of a metre in each cell; infinite where the rover cannot go.

    With a `sight`, lanes that pass within it of a wall still to be searched are cheaper than others.
    """
    costmap, pose, tuning = context.costmap, context.pose, context.settings.planner
    costs = _ground_costs(costmap, tuning.unknown_cost if through_unknown else math.inf)
    _adapt_to_rover(costs, costmap, float(pose.x), float(pose.y), float(pose.yaw), float(context.speed))
    previous = context.previous_plan
    is_recent = previous is not None and context.time - previous.made_at < tuning.previous_path_time
    _favour_path(costs, costmap, previous.points if previous and is_recent else np.zeros((0, 2)))
    _avoid_samples(costs, costmap)
    if sight is not None:
        _favour_unsearched_walls(costs, context, sight)
    return costs


@compiled
def _ground_costs(costmap: CostMap, unknown_cost: float) -> Array:
    state, clearance, boulder_clearance = costmap.state, costmap.clearance, costmap.boulder_clearance
    room, driven = costmap.room, costmap.driven
    driving, tuning = costmap.driving, costmap.tuning
    costs = np.full(state.shape, np.inf, np.float32)
    for row in range(1, state.shape[0] - 1):
        for column in range(*_columns_to_price(state[row], unknown_cost)):
            if state[row, column] == OBSTACLE or (state[row, column] == UNKNOWN and unknown_cost == np.inf):
                continue
            if clearance[row, column] < driving.least_clearance:
                if driven[row, column] and state[row, column] == FREE:
                    costs[row, column] = tuning.squeeze_cost
                continue
            margin = min(clearance[row, column], boulder_clearance[row, column] - driving.overhang)
            pace = safe_speed(margin, driving, tuning) / TOP_SPEED
            slowness = 1 / pace + tuning.restart_cost * (1 - pace) ** 2
            risk_of_touching = 4 * max(0.0, tuning.creep_margin - margin)
            risk_of_blocking = tuning.overhang_cost * max(0.0, UNDER_OVERHANG - margin)
            crowding = max(0.0, 1 - min(margin, room[row, column]) / tuning.comfortable_margin)
            surcharge = crowding**2 if state[row, column] == FREE else unknown_cost - 1
            costs[row, column] = slowness + risk_of_touching + risk_of_blocking + surcharge
    return costs


@borrowing
def _columns_to_price(state: Array, unknown_cost: float) -> tuple[int, int]:
    """Of one row, inside the rim. Most of a canyon's map is rock, which is quicker to skip than to price."""
    if unknown_cost < np.inf:
        return 1, len(state) - 1
    first, last = 1, len(state) - 1
    while first < last and state[np.uint64(first)] != FREE:
        first += 1
    while first < last and state[np.uint64(last - 1)] != FREE:
        last -= 1
    return first, last


@compiled
def _adapt_to_rover(costs: Array, costmap: CostMap, x: float, y: float, yaw: float, speed: float) -> None:
    """Let the rover out of wherever it stands, and charge for swerving harder than it can."""
    row, column = cell_at(costmap, x, y)
    reach = max(_SQUEEZE_RADIUS, _SWERVE_SECONDS * speed)
    curve = tightest_curve(speed, GRIP, False)
    cells = int(reach / CELL)
    for i in range(max(1, row - cells), min(costs.shape[0] - 1, row + cells + 1)):
        for j in range(max(1, column - cells), min(costs.shape[1] - 1, column + cells + 1)):
            east, north = (j - column) * CELL, (i - row) * CELL
            distance = math.hypot(east, north)
            if distance <= 2 * CELL or (distance <= _SQUEEZE_RADIUS and costmap.state[i, j] == FREE):
                squeeze = costmap.tuning.squeeze_cost * (4 if costmap.state[i, j] == OBSTACLE else 1)
                costs[i, j] = min(costs[i, j], squeeze)
            left = north * math.cos(yaw) - east * math.sin(yaw)
            steerable = 0.4 + curve * distance**2 / 2
            if distance <= reach and abs(left) > steerable:
                costs[i, j] += costmap.tuning.swerve_cost * max(0.0, speed)


@compiled
def _favour_path(costs: Array, costmap: CostMap, points: Array) -> None:
    """Hysteresis: the previous path is cheaper, so that the rover does not dither between two equal ways."""
    done = {(0, 0)}
    for index in range(len(points)):
        row, column = cell_at(costmap, points[index, 0], points[index, 1])
        for i in range(row - 1, row + 2):
            for j in range(column - 1, column + 2):
                if (i, j) not in done:
                    done.add((i, j))
                    costs[i, j] = _PREVIOUS_PATH_FLOOR + costmap.tuning.previous_path_share * costs[i, j]


@compiled
def _avoid_samples(costs: Array, costmap: CostMap) -> None:
    tuning = costmap.tuning
    reach = int((SAMPLE_BERTH + _SAMPLE_MARGIN) / CELL) + 1
    for index in range(len(costmap.samples)):
        x, y = costmap.samples[index, 0], costmap.samples[index, 1]
        row, column = cell_at(costmap, x, y)
        for i in range(max(0, row - reach), min(costs.shape[0], row + reach + 1)):
            for j in range(max(0, column - reach), min(costs.shape[1], column + reach + 1)):
                distance = math.hypot(costmap.west + (j + 0.5) * CELL - x, costmap.south + (i + 0.5) * CELL - y)
                nearness = max(0.0, 1 - (distance - SAMPLE_BERTH) / _SAMPLE_MARGIN)
                costs[i, j] += tuning.over_sample_cost if distance < SAMPLE_BERTH else tuning.by_sample_cost * nearness


def _favour_unsearched_walls(costs: Array, context: NavigationContext, sight: float) -> None:
    """The other lanes are made dearer, since A* needs costs of about 1 or more."""
    worldmap, bias = context.worldmap, context.settings.planner.wall_lane_bias
    row, column = worldmap.cell(context.pose.point)
    rows = slice(max(0, row - _LANE_CELLS), row + _LANE_CELLS)
    columns = slice(max(0, column - _LANE_CELLS), column + _LANE_CELLS)
    near = rows, columns
    wall_foot = (worldmap.state[near] == FREE) & (worldmap.clearance[near] <= _AT_THE_WALL)
    unsearched = wall_foot & (worldmap.written_off[near] == 0) & (worldmap.seen_from[near] > sight)
    away = cv2.distanceTransform((~unsearched).view(np.uint8), cv2.DIST_L2, 3) * CELL
    shows_the_wall = np.clip(1.7 - away / sight * 1.1, 0, 1)  # 1 within two thirds of the sight, and 0 beyond 1.5 times
    costs += bias
    costs[near] -= bias * shows_the_wall
