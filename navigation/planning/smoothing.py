"""An elastic band: a grid path relaxes towards least bending while obstacles repel it."""

import math

import numpy as np

from blackboard.geometry import Array
from blackboard.worldmap import CELL, OBSTACLE
from navigation.compiled import borrowing
from navigation.planning.costmap import CostMap, cell_at, interpolate, margin_at, sample_distance
from navigation.planning.polyline import resample

SPACING = 0.5  # metres between the points of a plan
_BAND_SPACING = 1.0
_UNKNOWN_ALLOWANCE = 0.7  # metres; unknown ground repels as an obstacle this much further off would
_SAMPLE_ALLOWANCE = 1.4  # a sample repels as an obstacle this many times as far would
_STRONGEST_LACK = 1.5  # metres of lacking room, beyond which the push grows no more


def smooth(
    points: Array, costmap: CostMap, heading: float | None, straight_end: bool = False, most_rounds: float = math.inf
) -> Array:
    """The relaxed path. It leaves along `heading`, and may keep its last stretch as it is."""
    band = resample(points, _BAND_SPACING)
    if len(band) < 3:
        return resample(points, SPACING)
    first_step = band[1] - band[0]
    if heading is not None:
        first_step = math.dist(band[0], band[1]) * np.array([math.cos(heading), math.sin(heading)])
    # One more point beyond each end sets the band's direction there.
    band = np.vstack([band[0] - first_step, band, 2 * band[-1] - band[-2]])
    _relax(band, costmap, heading is None, not straight_end, float(most_rounds))
    return resample(_subdivide(band), SPACING)


def _subdivide(band: Array) -> Array:
    """The four-point scheme puts a point between each two, on a smooth curve through them all."""
    fine = np.repeat(band[1:-1], 2, axis=0)[:-1]
    fine[1::2] = (9 * (band[1:-2] + band[2:-1]) - band[:-3] - band[3:]) / 16
    return fine


@borrowing
def _room(costmap: CostMap, x: float, y: float) -> float:
    """Metres to whatever repels the band."""
    unknown = interpolate(costmap, costmap.room, x, y) + _UNKNOWN_ALLOWANCE
    return min(margin_at(costmap, x, y), unknown, _SAMPLE_ALLOWANCE * sample_distance(costmap, x, y))


@borrowing
def _relax(band: Array, costmap: CostMap, free_start: bool, free_end: bool, most_rounds: float) -> None:
    tuning = costmap.tuning
    for _ in range(int(min(most_rounds, tuning.smoothing_rounds))):
        for axis in range(2):
            if free_start:
                band[0, axis] = 2 * band[1, axis] - band[2, axis]
            if free_end:
                band[-1, axis] = 2 * band[-2, axis] - band[-3, axis]
        for i in range(2, len(band) - 2):
            x, y = band[i, 0], band[i, 1]
            # Where the point would bend the band least, given its four neighbours.
            to_x = (4 * (band[i - 1, 0] + band[i + 1, 0]) - band[i - 2, 0] - band[i + 2, 0]) / 6
            to_y = (4 * (band[i - 1, 1] + band[i + 1, 1]) - band[i - 2, 1] - band[i + 2, 1]) / 6
            room = _room(costmap, x, y)
            if room < tuning.comfortable_margin:
                east = band[i + 1, 0] - band[i - 1, 0]
                north = band[i + 1, 1] - band[i - 1, 1]
                scale = CELL / max(math.hypot(east, north), 1e-6)
                left_x, left_y = -north * scale, east * scale
                slope = (_room(costmap, x + left_x, y + left_y) - _room(costmap, x - left_x, y - left_y)) / (2 * CELL)
                lack = min(_STRONGEST_LACK, tuning.comfortable_margin - room)
                push = tuning.smoothing_push * lack**2 * slope / CELL
                to_x += push * left_x
                to_y += push * left_y
                if _room(costmap, to_x, to_y) < min(room - 0.002, tuning.smoothing_margin):
                    continue
            if costmap.state[cell_at(costmap, to_x, to_y)] != OBSTACLE:
                band[i, 0], band[i, 1] = to_x, to_y
