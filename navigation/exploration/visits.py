"""Visiting one viewpoint: a target that is minor or lies ahead is seen in passing, and any other is faced."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np

from blackboard import Point
from blackboard.plans import Plan, TourGoal
from navigation.context import NavigationContext
from navigation.exploration.frontiers import ESSENTIAL
from navigation.exploration.nooks import BY_BOULDER
from navigation.exploration.viewpoints import UNDER_CAMERA
from navigation.navigator import Navigator
from navigation.planning.costmap import UNDER_OVERHANG, margin_at
from navigation.planning.polyline import nearest
from navigation.planning.speed_profile import creeping_in
from navigation.vehicle import SPIN_BELOW

_ARRIVED, _ARRIVED_BY_BOULDER = 0.8, 0.3  # metres from the plan's end
_SHORT_PLAN = 12  # points; a longer plan may end near its start, with the rover still to drive it
_GLANCE, _FAR_OFF = 4.0, 6.0  # metres from the target
_ASIDE = 1.0  # radians, beyond which the target is out of the picture
_STRAIGHT_AT = 0.4  # radians
_SLOW = 2.2  # m/s
_WAYPOINT_POINTS, _ONWARD_POINTS = 38, 18  # of a way, a metre or more apart: beyond a plan's horizon, and its braking
_LOOK_STEPS = 9
_LOOKED_INTO = "nook", "glimpse"  # the kinds of target that passing by does not show
_ROOMY = 1.0  # metres from a waypoint to any obstacle


def plan_visit(goal: TourGoal, navigator: Navigator) -> None:
    board = navigator.board
    pose, tour = navigator.context.pose, board.tour
    bearing = abs(pose.bearing_to(goal.target))
    onward = takewhile(lambda later: later.sample is None, tour.goals[tour.goals.index(goal) :])
    passing = [*onward, TourGoal(board.home, board.home, "home", way=tour.way_home)]
    if _is_minor(goal):
        plan_towards(passing if bearing < _ASIDE or pose.distance_to(goal.target) > _FAR_OFF else [goal], navigator)
        return
    shows_on_the_way = goal.kind not in _LOOKED_INTO and bearing < math.radians(board.settings.explorer.passing_view)
    if not shows_on_the_way and _is_past_viewpoint(goal, navigator.context):
        goal = replace(goal, place=pose.point, way=None)
    plan_towards(passing if shows_on_the_way else [goal], navigator, towards=_closest_look(goal, navigator.context))
    if navigator.plan is not None and goal.kind == "nook":
        navigator.plan = creeping_in(navigator.plan, board.settings.explorer.nook_depth, board.settings.driving)


def _is_past_viewpoint(goal: TourGoal, context: NavigationContext) -> bool:
    """Then the rover looks from where it is. A plan back to the viewpoint, and in again, would spin it to and fro."""
    is_nearer = UNDER_CAMERA / 2 < context.pose.distance_to(goal.target) < math.dist(goal.place, goal.target)
    return is_nearer and context.can_see(goal.target)


def _closest_look(goal: TourGoal, context: NavigationContext) -> Point:
    """On from the viewpoint towards the target, while that stays in the picture and nothing may bar the way."""
    closest, costmap = goal.place, context.costmap
    share = max(0.0, 1 - UNDER_CAMERA / max(math.dist(goal.place, goal.target), 0.1))
    steps = np.outer(np.linspace(0, share, _LOOK_STEPS), np.subtract(goal.target, goal.place))
    for x, y in (steps + goal.place).tolist():
        if margin_at(costmap, x, y) < UNDER_OVERHANG or not context.worldmap.is_free((x, y)):
            break
        closest = x, y
    return closest


def plan_towards(goals: Sequence[TourGoal], navigator: Navigator, towards: Point | None = None) -> None:
    """Plan past these goals. A far one is stood for by a waypoint on its way, so that the search stays small."""
    context, sight = navigator.context, navigator.board.tour.sight
    places: list[Point] = []
    for goal in goals:
        start = places[-1] if places else context.pose.point
        if waypoint := _waypoint(goal, start, _ONWARD_POINTS if places else _WAYPOINT_POINTS, context):
            navigator.plan_past([*places, waypoint], sight, towards if places else None)
            if navigator.plan is not None:
                return
        places.append(goal.place)
    navigator.plan_past(places, sight, towards)


def _waypoint(goal: TourGoal, start: Point, points_ahead: int, context: NavigationContext) -> Point | None:
    """The first roomy point that far on along the goal's way; None if the goal is as near."""
    if goal.way is None:
        return None
    reached, _ = nearest(goal.way, start)
    ahead = map(tuple, goal.way[reached + points_ahead : -_ONWARD_POINTS].tolist())
    return next((point for point in ahead if context.worldmap.clearance_at(point) > _ROOMY), None)


def can_look(goal: TourGoal, sight: float | None, plan: Plan, context: NavigationContext) -> bool:
    """At the plan's end; or sooner, where a turn on the spot would show a minor target as well."""
    pose = context.pose
    if _has_arrived(goal, plan, context):
        return True
    if not _is_minor(goal) or context.speed > _SLOW:
        return False
    near = UNDER_CAMERA < pose.distance_to(goal.target) < min(_GLANCE, sight or _GLANCE)
    would_turn_anyway = abs(pose.bearing_to(goal.target)) > _ASIDE or context.speed == 0
    return near and would_turn_anyway and context.can_see(goal.target)


def _has_arrived(goal: TourGoal, plan: Plan, context: NavigationContext) -> bool:
    """The last half metre can bring into view what lies behind a boulder, so there the rover rolls on while it can."""
    must_roll_on = context.speed > SPIN_BELOW and _is_by_boulder(goal, context)
    tolerance = _ARRIVED_BY_BOULDER if must_roll_on else _ARRIVED
    return context.pose.distance_to(plan.end) <= tolerance and len(plan.points) <= _SHORT_PLAN


def is_glancing(goal: TourGoal, context: NavigationContext) -> bool:
    """Whether the rover looks straight at the target from close by, with no boulder there to hide anything."""
    pose = context.pose
    if goal.reward >= ESSENTIAL or goal.kind == "glimpse" or _is_by_boulder(goal, context):
        return False
    is_near = UNDER_CAMERA < pose.distance_to(goal.target) < _GLANCE
    return is_near and abs(pose.bearing_to(goal.target)) < _STRAIGHT_AT and context.can_see(goal.target)


def _is_by_boulder(goal: TourGoal, context: NavigationContext) -> bool:
    return bool(context.worldmap.boulder_clearance[context.worldmap.cell(goal.target)] < BY_BOULDER)


def _is_minor(goal: TourGoal) -> bool:
    return goal.reward < ESSENTIAL and goal.kind not in _LOOKED_INTO
