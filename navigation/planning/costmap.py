"""The cost map: the worldmap's distance fields, and the queries that compiled loops make of them."""

import math
from typing import NamedTuple

import numpy as np

from blackboard.geometry import Array
from blackboard.settings import Settings
from blackboard.settings.driving import DrivingSettings
from blackboard.settings.planning import PlannerSettings
from blackboard.worldmap import CELL, FREE, WorldMap
from navigation.compiled import borrowing, inlined
from navigation.records import as_record
from navigation.vehicle import TOP_SPEED

SAMPLE_BERTH = 0.65  # metres from the rover's centre to a sample that it passes
UNDER_OVERHANG = -0.1  # metres of margin; with less, a boulder is as likely as not to stop the rover


class CostMap(NamedTuple):
    """`west` and `south` place the corner of cell (0, 0). The layers are the worldmap's own."""

    west: float
    south: float
    state: Array
    clearance: Array
    boulder_clearance: Array
    room: Array
    driven: Array
    samples: Array
    """Those on the ground, as rows of x and y. They are solid."""
    driving: DrivingSettings
    tuning: PlannerSettings


def costmap_of(worldmap: WorldMap, samples: Array, settings: Settings) -> CostMap:
    return CostMap(
        float(worldmap.origin[0]),
        float(worldmap.origin[1]),
        worldmap.state,
        worldmap.clearance,
        worldmap.boulder_clearance,
        worldmap.room,
        worldmap.driven,
        samples,
        as_record(settings.driving),
        as_record(settings.planner),
    )


@inlined
def cell_at(costmap: CostMap, x: float, y: float) -> tuple[int, int]:
    """The cell under a point; off the map, the nearest cell at the rim, which is unknown."""
    rows, columns = costmap.state.shape
    row = int((y - costmap.south) / CELL)
    column = int((x - costmap.west) / CELL)
    return min(rows - 2, max(1, row)), min(columns - 2, max(1, column))


@borrowing
def interpolate(costmap: CostMap, layer: Array, x: float, y: float) -> float:
    """The layer at a point, by bilinear interpolation."""
    row, column = cell_at(costmap, x - CELL / 2, y - CELL / 2)
    across = min(1.0, max(0.0, (x - costmap.west) / CELL - 0.5 - column))
    up = min(1.0, max(0.0, (y - costmap.south) / CELL - 0.5 - row))
    lower = layer[row, column] * (1 - across) + layer[row, column + 1] * across
    upper = layer[row + 1, column] * (1 - across) + layer[row + 1, column + 1] * across
    return float(lower * (1 - up) + upper * up)


@borrowing
def margin_at(costmap: CostMap, x: float, y: float) -> float:
    """Metres to the nearest thing that the rover might touch, allowing for overhangs."""
    boulder = interpolate(costmap, costmap.boulder_clearance, x, y) - costmap.driving.overhang
    return min(interpolate(costmap, costmap.clearance, x, y), boulder)


@borrowing
def sample_distance(costmap: CostMap, x: float, y: float) -> float:
    """Metres to the nearest sample on the ground."""
    squared = np.inf
    for index in range(len(costmap.samples)):
        squared = min(squared, (costmap.samples[index, 0] - x) ** 2 + (costmap.samples[index, 1] - y) ** 2)
    return math.sqrt(squared)


@inlined
def safe_speed(margin: float, driving: DrivingSettings, tuning: PlannerSettings) -> float:
    """From a creep where the rover may touch something, up to top speed in the open."""
    share = (margin - tuning.creep_margin) / (tuning.full_speed_margin - tuning.creep_margin)
    return driving.creep_speed + (TOP_SPEED - driving.creep_speed) * min(1.0, max(0.0, share))


@borrowing
def in_sight(costmap: CostMap, x: float, y: float, to_x: float, to_y: float) -> bool:
    """Whether known ground lies all the way between two points, leaving out the last cell or so."""
    steps = int(math.hypot(to_x - x, to_y - y) / (CELL / 2))
    for step in range(steps - 2):
        if costmap.state[cell_at(costmap, x + (to_x - x) * step / steps, y + (to_y - y) * step / steps)] != FREE:
            return False
    return True
