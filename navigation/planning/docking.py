"""Docking at a sample: one A* search prices a ring of staging points, each the start of a straight run at it."""

import math
from collections.abc import Sequence

import numpy as np

from blackboard import Point, Pose, wrap_angle
from blackboard.geometry import Array
from blackboard.plans import Plan
from blackboard.worldmap import CELL, OBSTACLE, SURE_RANGE
from navigation.context import NavigationContext
from navigation.planning.astar import astar
from navigation.planning.costmap import UNDER_OVERHANG, interpolate, margin_at
from navigation.planning.costs import travel_costs
from navigation.planning.paths import points_of, to_plan

_STAND_OFF = 1.0  # from the rover's centre to the sample: well inside the reach, and short of the bumper
EASY_REACH = 0.2  # metres to either side of the arm; the rest of its reach is left for the error of the estimate
_RUNS = (2.0, 1.4, 2.8)  # how far from the sample a staging point may lie, the best first
_SIDES = np.linspace(0, math.tau, 24, endpoint=False).tolist()
_ARRIVAL_CELLS = 16  # the direction of arrival is taken over this many
_AT_A_WALL = 0.25  # how lopsided the room round a sample is at the foot of a straight wall
_LAST_POINTS = 2  # of a plan; the arm may reach the sample before them
_SURE_WALL_FACTOR = 8.0
_ROOM_TO_STAND, _ROOM_UNDER_OVERHANG = 0.6, 0.3  # metres


def plan_docking(
    sample: Point,
    failed_from: Sequence[Point],
    context: NavigationContext,
    sight: float | None = None,
    onward: Point | None = None,
) -> Plan | None:
    """Come at the sample from the side that has room, has not failed before, and takes least turning in and out."""
    radius = context.settings.approach.shade_radius
    context.worldmap.window(sample, radius)  # grows the map to hold it
    for scope in context.narrowed_to([sample]), context:
        scope.worldmap.window(sample, radius)
        costs = travel_costs(scope, sight=sight)
        plan = _best_docking(sample, failed_from, onward, costs, scope)
        if plan is not None:
            break
    if plan is None or _may_be_blocked(plan, scope):
        _open_walls_round(sample, costs, scope)
        plan = _best_docking(sample, failed_from, onward, costs, scope)
    return plan


def _may_be_blocked(plan: Plan, context: NavigationContext) -> bool:
    """Whether it passes so near a boulder that an overhang may stop the rover short of the last stretch."""
    costmap = context.costmap
    return any(margin_at(costmap, x, y) < UNDER_OVERHANG for x, y in plan.points[:-_LAST_POINTS].tolist())


def _open_walls_round(sample: Point, costs: Array, context: NavigationContext) -> None:
    """The sample was seen, so what seems to wall it in may be only shade. The rover creeps up to find out."""
    worldmap, tuning = context.worldmap, context.settings.approach
    near = worldmap.disc(sample, tuning.shade_radius)
    surely_solid = np.minimum(worldmap.boulder_clearance[near], worldmap.zone_clearance[near])
    may_be_shade = surely_solid >= context.settings.driving.least_clearance
    wall_factor = np.where(worldmap.seen_from[near] < SURE_RANGE, _SURE_WALL_FACTOR, 2.0)
    price = tuning.shade_cost * np.where(worldmap.state[near] == OBSTACLE, wall_factor, 1.0)
    margin = worldmap.boulder_clearance[near] - context.settings.driving.overhang
    price += context.settings.planner.overhang_cost * np.maximum(0, UNDER_OVERHANG - margin)
    costs[near] = np.where(may_be_shade, np.minimum(costs[near], price), costs[near])


def _best_docking(
    sample: Point, failed_from: Sequence[Point], onward: Point | None, costs: Array, context: NavigationContext
) -> Plan | None:
    worldmap, tuning = context.worldmap, context.settings.approach
    start = worldmap.cell(context.pose.point)
    goal, sample = sample, _aim(sample, context)
    radius = (max(_RUNS) - 2 * CELL) / CELL
    search = astar(costs, start, worldmap.cell(sample), radius, slack=tuning.search_slack / CELL)
    least_cost, best_path = math.inf, None
    for side in _SIDES:
        staging_cells = ((run, worldmap.cell(_beside(sample, side, run))) for run in _RUNS)
        run, staging = next(((run, cell) for run, cell in staging_cells if search.cost[cell] < math.inf), (0.0, None))
        if staging is None:
            continue
        cost = search.cost[staging] * CELL + run + tuning.odd_run_cost * (run != _RUNS[0])
        if cost >= least_cost:
            continue
        path = points_of(search.path_to(staging), worldmap)
        cost += _side_cost(sample, side, run, failed_from, context)
        cost += tuning.turn_cost * abs(wrap_angle(side + math.pi - _arrival_heading(path, context)))
        if onward is not None:
            standing = Pose(*_beside(sample, side, _STAND_OFF), side + math.pi)
            cost += tuning.leaving_cost * abs(standing.bearing_to(onward))
        if cost < least_cost:
            least_cost = cost
            best_path = np.vstack([path, _beside(sample, side, _STAND_OFF)])
    return None if best_path is None else to_plan(best_path, goal, context, straight_end=True)


def _aim(sample: Point, context: NavigationContext) -> Point:
    """Beside the sample, on its roomy side. A run at that keeps further from the wall, and can be flatter."""
    costmap = context.costmap
    ring = np.array([_beside((0.0, 0.0), side, _STAND_OFF) for side in _SIDES])
    room = np.array([interpolate(costmap, costmap.room, x, y) for x, y in (ring + sample).tolist()])
    east, north = (room @ ring / len(ring)).tolist()
    return _beside(sample, math.atan2(north, east), EASY_REACH * min(1.0, math.hypot(east, north) / _AT_A_WALL))


def _arrival_heading(path: Array, context: NavigationContext) -> float:
    east, north = path[-1] - path[max(0, len(path) - _ARRIVAL_CELLS)]
    return math.atan2(north, east) if len(path) > 3 else context.pose.yaw


def _beside(sample: Point, side: float, distance: float) -> Point:
    return sample[0] + distance * math.cos(side), sample[1] + distance * math.sin(side)


def _side_cost(
    sample: Point, side: float, run: float, failed_from: Sequence[Point], context: NavigationContext
) -> float:
    """For what lies on the straight run, for the room at its end, and for earlier failures on that side."""
    worldmap, costmap, tuning = context.worldmap, context.costmap, context.settings.approach
    cells = [worldmap.cell(_beside(sample, side, distance)) for distance in np.arange(0.5, run, CELL).tolist()]
    if any(worldmap.bumped[cell] for cell in cells[1:]):
        return 2 * tuning.failed_side_cost
    cost = tuning.obstacle_cost * CELL * sum(int(worldmap.state[cell] == OBSTACLE) for cell in cells)
    stand = _beside(sample, side, _STAND_OFF + CELL)
    cost += tuning.cramped_cost * max(0.0, _ROOM_TO_STAND - interpolate(costmap, costmap.clearance, *stand))
    cost += tuning.cramped_cost / 2 * max(0.0, _ROOM_UNDER_OVERHANG - margin_at(costmap, *stand))
    for x, y in failed_from:
        failed_side = math.atan2(y - sample[1], x - sample[0])
        cost += tuning.failed_side_cost * max(0.0, 1 - abs(wrap_angle(failed_side - side)))
    return cost
