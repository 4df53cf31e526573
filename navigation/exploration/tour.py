"""The tour: viewpoints and samples as one prize-collecting trip that ends at home.

Because the trip is a loop, a side canyon is finished before it is left, and a goal may be left for the way back.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from blackboard import Point, Sample
from blackboard.geometry import Array
from blackboard.plans import Tour, TourGoal
from blackboard.worldmap import NEVER_SEEN
from navigation.context import NavigationContext
from navigation.exploration.coarse_grid import CoarseGrid
from navigation.exploration.frontiers import ESSENTIAL, find_targets
from navigation.exploration.ordering import Trips, best_order, turn_seconds
from navigation.exploration.viewpoints import choose_viewpoints
from navigation.time_slicing import Steps
from navigation.vehicle import TOP_SPEED

_SAME_GOAL = 5.0  # metres that a frontier may recede between two tours
_SUREST_REWARD = 30.0  # seconds; a higher reward makes a find there no likelier
_LIKELY_SHARE = 0.4  # of the highest reward; a goal with less can wait until the likely ones have shown nothing
_GLIMPSE_ODDS = 5.0  # how much likelier a find is where a sample has been glimpsed, at the same reward
_OUT_OF_SIGHT = 8.0  # metres
_MAPPING_SIGHT = 6.0  # metres
_NEARNESS = 20.0  # metres added to each trip in ranking by reward per metre, so that the nearest do not always win
_ARRIVAL_CELLS, _DEPARTURE_CELLS = 6, 8  # a heading is taken over this many coarse cells


@dataclass(frozen=True)
class SearchLevel:
    """How thorough a tour is."""

    sight: float | None = None
    """Ground seen only from further off is still to be searched. None asks for a map alone."""
    reward_scales: tuple[float, ...] = (1.0,)
    """Tried in turn until the tour includes the viewpoint with the highest reward. Unlikely ones keep the first."""
    looks: int = 1
    """How often to come to a place that stays unseen."""
    chance: float = 0.0
    """That the goals show the last sample between them. The likely ones then come first, since a find ends the tour."""
    reach: float = math.inf
    """Targets further than this from the rover are left out."""


def plan_tour(
    context: NavigationContext, grid: CoarseGrid, samples: Sequence[Sample], level: SearchLevel, previous: Tour
) -> Steps[Tour]:
    tuning = context.settings.explorer
    home = grid.home or context.pose.point
    goals = _candidates(context, grid, samples, level, previous, home)
    if previous.goals and _is_nook_in_hand(previous.goals[0], level, grid, context):
        goals = _keeping(previous.goals[0], goals)
    yield
    trips, ways = _trips(goals, home, grid, context)
    yield
    shares = np.minimum(trips.rewards, _SUREST_REWARD) * ~trips.halts
    shares[1:-1] *= [_GLIMPSE_ODDS if goal.kind == "glimpse" else 1.0 for goal in goals]
    trips.chances[:] = level.chance * shares / max(shares.sum(), _SUREST_REWARD)
    if previous.goals and (first := _successor(previous.goals[0], goals)):
        trips.seconds[0, first] -= tuning.loyalty
    successors = [index for old in previous.goals if (index := _successor(old, goals))]
    previous_order = np.array(list(dict.fromkeys(successors)), np.int64)
    cut_off = grid.home is None and bool(context.worldmap.bumped.any())
    highest = max((goal.reward for goal in goals if goal.sample is None), default=0.0)
    is_likely = trips.rewards >= _LIKELY_SHARE * min(highest, _SUREST_REWARD)
    for scale in level.reward_scales:
        rewards = trips.rewards * np.where(is_likely, scale, level.reward_scales[0])
        order = best_order(trips._replace(rewards=rewards - tuning.detour_cost), previous_order)
        *legs, last_leg = (ways[leg] for leg in pairwise([0, *order, len(goals) + 1]))
        ordered = tuple(replace(goals[index - 1], way=way) for index, way in zip(order, legs, strict=True))
        tour = Tour(ordered, context.time, cut_off, level.looks, level.sight, way_home=last_leg)
        if any(goal.reward == highest for goal in tour.viewpoints):
            break
    return tour


def _candidates(
    context: NavigationContext,
    grid: CoarseGrid,
    samples: Sequence[Sample],
    level: SearchLevel,
    previous: Tour,
    home: Point,
) -> list[TourGoal]:
    """The samples and viewpoints with the most reward for their distance."""
    goals = [
        TourGoal(place, sample.point, "sample", ESSENTIAL, sample)
        for sample in samples
        if (place := grid.nearest_reachable(sample.point))
    ]
    errands = [goal.place for goal in goals]
    if level.reward_scales == (1.0,):  # a search cannot count on the way home: it ends with the last find
        errands.append(home)
    targets = find_targets(context, level.sight, level.looks).within(level.reach, context.pose.point)
    goals += choose_viewpoints(targets, level.sight or _MAPPING_SIGHT, context, grid, errands, previous)
    goals.sort(key=lambda goal: -goal.reward / (grid.cost_to(goal.place) + _NEARNESS))
    return goals[: context.settings.explorer.most_goals]


def _is_nook_in_hand(goal: TourGoal, level: SearchLevel, grid: CoarseGrid, context: NavigationContext) -> bool:
    """Whether the rover is on its way to this nook, and has yet to look in."""
    worldmap = context.worldmap
    if goal.kind != "nook" or level.looks == 1:
        return False
    return bool(worldmap.written_off[worldmap.cell(goal.target)] < level.looks and grid.can_reach(goal.place))


def _keeping(nook: TourGoal, goals: list[TourGoal]) -> list[TourGoal]:
    """A nook keeps its place and its reward. As the rover nears it, it may seem surer or tighter than it is."""
    index = _successor(nook, goals) - 1
    if index < 0 or goals[index].kind != nook.kind:
        return [*goals, nook]
    return [*goals[:index], replace(goals[index], reward=max(goals[index].reward, nook.reward)), *goals[index + 1 :]]


def _successor(old: TourGoal, goals: list[TourGoal]) -> int:
    """The index, from 1, of the goal that stands for `old` now; 0 if none does."""
    gaps = [math.dist(old.target, goal.target) if goal.sample is old.sample else math.inf for goal in goals]
    return gaps.index(min(gaps)) + 1 if gaps and min(gaps) < _SAME_GOAL else 0


def _trips(
    goals: list[TourGoal], home: Point, grid: CoarseGrid, context: NavigationContext
) -> tuple[Trips, dict[tuple[int, int], Array]]:
    """The trips, and the way that each takes."""
    ways = {}
    tuning = context.settings.explorer
    places = [context.pose.point, *(goal.place for goal in goals), home]
    trips = Trips(
        seconds=np.zeros((len(places), len(places))),
        arriving=np.zeros((len(places), len(places))),
        facing=np.array([0.0, *(_direction(goal.place, goal.target) for goal in goals), 0.0]),
        halts=np.array([False, *(goal.sample is not None for goal in goals), True]),
        rewards=np.array([0.0, *(goal.reward for goal in goals), 0.0]),
        stop_cost=float(tuning.stop_cost),
        chances=np.zeros(len(places)),
        leads_on=np.array([False, *(_leads_on(goal, context) for goal in goals), False]),
        later_share=float(tuning.later_share),
    )
    for a, start in enumerate(places[:-1]):
        ends = places[a + 1 :]
        for b, (cost, way) in enumerate(grid.trips_from(start, ends) if a else grid.trips_from_rover(ends), a + 1):
            ways[a, b], ways[b, a] = way, way[::-1]
            trips.seconds[a, b] = trips.seconds[b, a] = cost / tuning.cruise_speed
            if len(way) > 2:
                trips.arriving[a, b] = _direction(way[-_ARRIVAL_CELLS:][0], way[-1])
                trips.arriving[b, a] = _direction(way[:_DEPARTURE_CELLS][-1], way[0])
            else:
                trips.arriving[a, b] = trips.facing[b]
                trips.arriving[b, a] = trips.facing[b] + math.pi
    trips.seconds[:, 1:-1] += [_creeping_seconds(goal, grid, context) for goal in goals]
    _charge_for_momentum(trips, goals, context)
    return trips, ways


def _leads_on(goal: TourGoal, context: NavigationContext) -> bool:
    """The floor there ends only because the camera sees no further."""
    seen_from = context.worldmap.seen_from[context.worldmap.cell(goal.target)]
    if goal.kind == "frontier" and seen_from == NEVER_SEEN:  # as is the floor under the start, which is only presumed
        return False
    return bool(goal.sample is None and goal.reward >= ESSENTIAL and seen_from > _OUT_OF_SIGHT)


def _creeping_seconds(goal: TourGoal, grid: CoarseGrid, context: NavigationContext) -> float:
    """What a viewpoint in a tight place costs beyond its trip, which goes by the best ground in each square metre."""
    if goal.sample is not None:
        return 0.0
    settings = context.settings
    ground = grid.reachable[context.worldmap.cell(goal.place)] - grid.costs[grid.cell(goal.place)]
    creeping = settings.explorer.nook_depth / settings.driving.creep_speed
    return creeping if goal.kind == "nook" else min(creeping, max(0.0, float(ground)) / settings.explorer.cruise_speed)


def _charge_for_momentum(trips: Trips, goals: list[TourGoal], context: NavigationContext) -> None:
    """The first trip begins at the rover's present heading and speed."""
    pose = context.pose
    pace = min(1.0, max(0.0, context.speed) / TOP_SPEED)
    overshoot = 1 + pace / 3
    for b in range(1, len(goals) + 2):
        turn = float(trips.arriving[b, 0] + math.pi - pose.yaw)
        trips.seconds[0, b] += turn_seconds(turn, pace, trips.stop_cost) * overshoot
    too_near = context.speed**2 / (2 * context.settings.driving.braking) + 2 * pace
    for b, goal in enumerate(goals, 1):
        if goal.sample and pose.distance_to(goal.place) < too_near:
            trips.seconds[0, b] += context.settings.explorer.late_sample_cost * pace


def _direction(start: Point | Array, end: Point | Array) -> float:
    return math.atan2(end[1] - start[1], end[0] - start[0])
