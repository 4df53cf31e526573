"""Following up glimpses that no known sample explains: a ray cast along each finds the likeliest place to look.

A far sample shows as a tint in a few frames, which is too little for the tracker. Yet false tints seldom agree.
"""

import math

import numpy as np

from blackboard.geometry import Array
from blackboard.glimpses import Glimpse
from blackboard.worldmap import CELL, FREE, WorldMap
from navigation.compiled import borrowing
from navigation.context import NavigationContext
from navigation.planning.costmap import CostMap, cell_at

_CLOSE_BY = 2.5  # metres; from this near the floor's end, the camera sees into whatever gap or shade lies behind it
_TRACK_ERROR = 1.5  # metres by which a sample that is still on the ground may be misplaced
_SAME_LEAD = 8  # cells
_NEAREST, _FURTHEST = 0.6, 2.0  # of a glimpse's range, which mostly falls short


def find_leads(context: NavigationContext, sight: float, looks: int) -> Array:
    """A row for each: its row, its column, its reward, and the heading of its line of sight."""
    worldmap, costmap, samples = context.worldmap, context.costmap, context.samples.tolist()
    leads: dict[tuple[int, int], list[Glimpse]] = {}
    for glimpse in reversed(worldmap.glimpses):  # the latest is likely the nearest, so it stands for the lead
        if any(glimpse.could_be_of(sample, _TRACK_ERROR) for sample in samples):
            continue
        ray = glimpse.x, glimpse.y, glimpse.heading, glimpse.range
        cell = _place_to_look(costmap, worldmap.seen_from, ray, float(sight))
        if cell != (0, 0) and worldmap.written_off[cell] < looks:
            lead = next((other for other in leads if math.dist(other, cell) < _SAME_LEAD), cell)
            leads.setdefault(lead, []).append(glimpse)
    reward = context.settings.explorer.glimpse_reward
    rows = [(*cell, reward * sum(one.weight for one in lead) ** 3, lead[0].heading) for cell, lead in leads.items()]
    return np.array(rows).reshape(-1, 4)


def is_open_lead(worldmap: WorldMap, row: int, column: int) -> bool:
    """Whether this cell, or what ends the floor beside it, is still to be seen from close by."""
    return bool(worldmap.seen_from[row - 1 : row + 2, column - 1 : column + 2].max() > _CLOSE_BY)


@borrowing
def _place_to_look(
    costmap: CostMap, seen_from: Array, ray: tuple[float, float, float, float], sight: float
) -> tuple[int, int]:
    """The floor's end, where most samples lie; or else the furthest unsearched floor. (0, 0) if all has been seen.

    The known floor may end only because a boulder hides the rest. So it is the cell beyond that must have been seen.
    """
    x, y, heading, guess = ray
    last = unsearched = (0, 0)
    for step in range(int(_NEAREST * guess / CELL), int(_FURTHEST * guess / CELL)):
        cell = cell_at(costmap, x + step * CELL * math.cos(heading), y + step * CELL * math.sin(heading))
        if costmap.state[cell] == FREE:
            last = cell
            if seen_from[cell] > sight:
                unsearched = cell
        elif last != (0, 0):
            return last if seen_from[cell] > _CLOSE_BY else unsearched
    return unsearched
