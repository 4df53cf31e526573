"""How long a trip takes: the planner's path, and its speed profile with a forward pass for the acceleration."""

import math

import numpy as np

from blackboard import Point, wrap_angle
from blackboard.geometry import Array
from navigation.compiled import compiled
from navigation.context import NavigationContext
from navigation.planning.costmap import CostMap, margin_at, safe_speed
from navigation.planning.paths import first_heading
from navigation.planning.polyline import arc_lengths
from navigation.planning.smoothing import smooth
from navigation.planning.speed_profile import speed_profile
from navigation.vehicle import DRAG, PUSH, SPIN_RATE

_SMOOTHING_ROUNDS = 25  # enough to take out the grid's corners; a whole plan's would take too long on a far trip
_DETOUR = 2.0  # with no known way, the trip is taken for this many times the straight line


def travel_time(path: Array | None, goal: Point, within: float, context: NavigationContext) -> float:
    """Seconds until the rover is at rest `within` reach of `goal`, by a grid path if there is one."""
    driving, pose = context.settings.driving, context.pose
    braking_time = abs(context.speed) / driving.braking
    if pose.distance_to(goal) <= within:
        return braking_time
    if path is None or len(path) < 2:
        return braking_time + _DETOUR * pose.distance_to(goal) / context.top_speed
    speed, turning_time = max(0.0, context.speed), 0.0
    turn = abs(wrap_angle(first_heading(path) - pose.yaw))
    if turn > math.radians(context.settings.controller.spin_angle):
        speed, turning_time = 0.0, braking_time + turn / SPIN_RATE
    costmap = context.costmap
    points = smooth(path, costmap, heading=None, most_rounds=_SMOOTHING_ROUNDS)
    limits = np.minimum(_safe_speeds(points, costmap), context.top_speed)
    beyond_the_map = max(0.0, math.dist(points[-1], goal) - within) / context.top_speed
    return (
        turning_time
        + _driving_time(arc_lengths(points), speed_profile(points, limits, driving), speed)
        + beyond_the_map
    )


@compiled
def _safe_speeds(points: Array, costmap: CostMap) -> Array:
    speeds = np.empty(len(points))
    for i in range(len(points)):
        speeds[i] = safe_speed(margin_at(costmap, points[i, 0], points[i, 1]), costmap.driving, costmap.tuning)
    return speeds


@compiled
def _driving_time(along: Array, limits: Array, speed: float) -> float:
    seconds = 0.0
    for i in range(1, len(along)):
        step = along[i] - along[i - 1]
        reached = min(limits[i], math.sqrt(max(0.0, speed**2 + 2 * (PUSH - DRAG * speed) * step)))
        seconds += 2 * step / max(speed + reached, 0.5)
        speed = reached
    return seconds
