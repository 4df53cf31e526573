"""A prize-collecting travelling salesman, by local search: insertion, removal and relocation of goals, and 2-opt."""

import math
from typing import NamedTuple

import numpy as np

from blackboard.geometry import Array
from navigation.compiled import compiled
from navigation.vehicle import SPIN_RATE

_GENTLE, _SHARP = 0.35, 1.25  # radians: turns that cost nothing, and that need a stop
_SIDE_VIEW = 0.8  # radians; a target further to the side is out of the picture
_LEAST_GAIN = 1e-6


class Trips(NamedTuple):
    """Index 0 is the rover, the last is home, and the goals lie between."""

    seconds: Array
    """[a, b] is the time from a to b."""
    arriving: Array
    """[a, b] is the heading on arrival at b from a."""
    facing: Array
    """The heading that looks at each goal's target."""
    halts: Array
    """Whether the rover stands still at each goal in any case."""
    rewards: Array
    stop_cost: float
    """Seconds lost in braking from top speed and regaining it."""
    chances: Array
    """That the last sample is found at each goal, so that only the halts are left to make from there."""
    leads_on: Array
    """Whether each goal is a frontier that will recede as the rover nears it, and so draw it on a long way."""
    later_share: float
    """What is left of a turn's cost after such a trip, which often shows the target in passing."""


@compiled
def turn_seconds(angle: float, pace: float, stop_cost: float) -> float:
    """The time lost to a turn, at a `pace` from 0 (standing) to 1 (top speed)."""
    angle = abs((angle + math.pi) % math.tau - math.pi)
    sharpness = min(1.0, max(0.0, (angle - _GENTLE) / (_SHARP - _GENTLE)))
    slowing = pace * stop_cost * math.pow(sharpness, 1.5)
    spinning = max(0.0, angle - _GENTLE) / SPIN_RATE * max(sharpness, 1 - pace)
    return slowing + spinning


@compiled
def best_order(trips: Trips, guess: Array) -> Array:
    """The goals that repay their detour, in the order of least net cost that improving on `guess` finds."""
    order = [int(goal) for goal in guess]
    least = net_cost(trips, order)
    improved = True
    while improved:
        improved = False
        for goal in range(1, len(trips.rewards) - 1):
            rest = [other for other in order if other != goal]
            for place in range(-1, len(rest) + 1):  # -1 leaves it out
                trial = rest if place < 0 else rest[:place] + [goal] + rest[place:]  # noqa: RUF005 (numba)
                cost = net_cost(trips, trial)
                if cost < least - _LEAST_GAIN:
                    order, least = trial, cost
                    improved = True
        for first in range(len(order)):
            for last in range(first + 2, len(order) + 1):
                trial = order[:first] + order[first:last][::-1] + order[last:]
                cost = net_cost(trips, trial)
                if cost < least - _LEAST_GAIN:
                    order, least = trial, cost
                    improved = True
    return np.array(order)


@compiled
def _seconds_to_finish(trips: Trips, order: list[int], place: int) -> float:
    """From this place in the order to home, by way of the later halts alone."""
    seconds, before = 0.0, order[place]
    for later in range(place + 1, len(order)):
        if trips.halts[order[later]]:
            seconds += trips.seconds[before, order[later]]
            before = order[later]
    return float(seconds + trips.seconds[before, -1])


@compiled
def net_cost(trips: Trips, order: list[int]) -> float:
    """The expected seconds from the rover past these goals to home, with the turns, less the rewards."""
    home = len(trips.rewards) - 1
    cost, before = 0.0, 0
    turn_share = 1.0
    going_on = 1.0  # the chance that the rover is still searching
    for place, goal in enumerate(order):
        after = order[place + 1] if place + 1 < len(order) else home
        arriving = trips.arriving[before, goal]
        leaving = trips.arriving[after, goal] + math.pi
        aside = (trips.facing[goal] - arriving + math.pi) % math.tau - math.pi
        cost += going_on * trips.seconds[before, goal] - trips.rewards[goal]
        if trips.chances[goal]:
            cost += trips.chances[goal] * _seconds_to_finish(trips, order, place)
        if trips.halts[goal]:
            turning = turn_seconds(leaving - arriving, 0.0, trips.stop_cost)
        elif abs(aside) > _SIDE_VIEW:
            turn_to_look = turn_seconds(aside, 0.0, trips.stop_cost)
            turn_to_leave = turn_seconds(leaving - trips.facing[goal], 0.0, trips.stop_cost)
            turning = trips.stop_cost + turn_to_look + turn_to_leave
        else:
            turning = turn_seconds(leaving - arriving, 1.0, trips.stop_cost)
        if trips.leads_on[goal]:
            turn_share = trips.later_share
        cost += going_on * turning * (1.0 if trips.halts[goal] else turn_share)
        going_on -= trips.chances[goal]
        before = goal
    return float(cost + going_on * trips.seconds[before, home])
