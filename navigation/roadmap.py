"""The ground that the rover can reach, on a grid of one metre: coarse, but quick enough to compare many trips."""

import math
from dataclasses import replace

import numpy as np

from blackboard import Point
from blackboard.compiled import compiled
from blackboard.geometry import Array
from blackboard.worldmap import CELL
from navigation.astar import Cell, Search, dijkstra
from navigation.situation import Situation

_FINE = round(1 / CELL)


class Roadmap:
    def __init__(self, situation: Situation) -> None:
        self.origin = situation.worldmap.origin
        costs = replace(situation, speed=0.0, last_plan=None).costs()
        self.reachable, self.costs = _flood(costs, *situation.worldmap.cell(situation.pose.point))
        """The fine cells' costs where they can be reached, else 0; and the coarse cells' costs."""

    def cell(self, point: Point) -> Cell:
        return math.floor(point[1] - self.origin[1]), math.floor(point[0] - self.origin[0])

    def from_point(self, point: Point) -> Search:
        return dijkstra(self.costs, self.cell(point))

    def way(self, search: Search, point: Point) -> Array:
        return np.asarray(search.path_to(self.cell(point))[:, ::-1] + 0.5 + self.origin)

    def nearest_reachable(self, point: Point, within: int) -> Point | None:
        row, column = self.cell(point)
        top, left = max(0, row - within), max(0, column - within)
        cells = np.argwhere(np.isfinite(self.costs[top : max(0, row + within + 1), left : max(0, column + within + 1)]))
        points = (cells + np.array([top, left]))[:, ::-1] + 0.5 + self.origin
        return min(map(tuple, points.tolist()), key=lambda near: math.dist(near, point), default=None)


@compiled
def _flood(costs: Array, row: int, column: int) -> tuple[Array, Array]:
    fine = np.zeros(costs.shape, np.float32)
    coarse = np.full((costs.shape[0] // _FINE, costs.shape[1] // _FINE), np.inf, np.float32)
    fine[row, column] = costs[row, column]
    waiting = [(row, column)]
    while waiting:
        i, j = waiting.pop()
        coarse[i // _FINE, j // _FINE] = min(coarse[i // _FINE, j // _FINE], costs[i, j])
        for k in range(i - 1, i + 2):
            for m in range(j - 1, j + 2):
                if fine[k, m] == 0 and costs[k, m] < np.inf:
                    fine[k, m] = costs[k, m]
                    waiting.append((k, m))
    return fine, coarse
