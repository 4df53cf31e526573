"""Following up glimpses that no known sample explains: a ray cast along each finds the likeliest place to look.

A far sample shows as a tint in a few frames, which is too little for the tracker. Yet false tints seldom agree.
"""

import math

import numpy as np

from blackboard.geometry import Array
from blackboard.worldmap import CELL, FREE
from navigation.compiled import borrowing
from navigation.context import NavigationContext
from navigation.planning.costmap import CostMap, cell_at

LEAD_SIGHT = 2.5  # metres; from this near the floor's end, the camera sees into whatever gap or shade lies behind it
_TRACK_ERROR = 1.5  # metres by which a sample that is still on the ground may be misplaced
_SAME_LEAD = 8  # cells
_NEAREST, _FURTHEST = 0.6, 2.0  # of a glimpse's range, which mostly falls short


def find_leads(context: NavigationContext, sight: float, looks: int) -> Array:
    """A row for each: its row, its column and its reward."""
    worldmap, costmap, samples = context.worldmap, context.costmap, context.samples.tolist()
    weights: dict[tuple[int, int], float] = {}
    for glimpse in reversed(worldmap.glimpses):  # the latest is likely the nearest, so its place stands for the lead
        if any(glimpse.could_be_of(sample, _TRACK_ERROR) for sample in samples):
            continue
        ray = glimpse.x, glimpse.y, glimpse.heading, glimpse.range
        cell = _place_to_look(costmap, worldmap.seen_from, ray, float(sight))
        if cell != (0, 0) and worldmap.written_off[cell] < looks:
            lead = next((other for other in weights if math.dist(other, cell) < _SAME_LEAD), cell)
            weights[lead] = weights.get(lead, 0.0) + glimpse.weight
    reward = context.settings.explorer.glimpse_reward
    return np.array([(*cell, reward * weight**2) for cell, weight in weights.items()]).reshape(-1, 3)


@borrowing
def _place_to_look(
    costmap: CostMap, seen_from: Array, ray: tuple[float, float, float, float], sight: float
) -> tuple[int, int]:
    """The floor's end, where most samples lie; or else the furthest unsearched floor. (0, 0) if all has been seen."""
    x, y, heading, guess = ray
    last = unsearched = (0, 0)
    for step in range(int(_NEAREST * guess / CELL), int(_FURTHEST * guess / CELL)):
        cell = cell_at(costmap, x + step * CELL * math.cos(heading), y + step * CELL * math.sin(heading))
        if costmap.state[cell] == FREE:
            last = cell
            if seen_from[cell] > sight:
                unsearched = cell
        elif last != (0, 0):
            return last if seen_from[last] > LEAD_SIGHT else unsearched
    return unsearched
