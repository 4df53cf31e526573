"""A coarse cost grid of the ground that the rover can reach. Dijkstra on it is quick enough to compare many trips."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from blackboard.geometry import Array, Point
from blackboard.worldmap import CELL
from navigation.compiled import compiled
from navigation.context import NavigationContext
from navigation.planning.astar import Cell, Search, dijkstra
from navigation.planning.costs import travel_costs

_FINE = round(1 / CELL)  # the worldmap's cells along one coarse cell, which is a metre
_TRIP_LIFE = 6.0  # seconds; a short cut may be found meanwhile
_PASSING = 30.0  # metres of open ground: a shorter detour counts as passing by
_BESIDE = 3  # metres from a point that cannot be reached itself


class Trip(NamedTuple):
    cost: float
    way: Array

    def reversed(self) -> "Trip":
        return Trip(self.cost, self.way[::-1])


TripMemory = dict[tuple[Cell, Cell], tuple[float, Trip]]
"""By the squares at their two ends: when each trip was found, and the trip."""


class CoarseGrid:
    def __init__(self, context: NavigationContext, home: Point, memory: TripMemory | None = None) -> None:
        self._time = context.time
        self._memory = {} if memory is None else memory
        for ends in [ends for ends, (found_at, _) in self._memory.items() if context.time - found_at > _TRIP_LIFE]:
            del self._memory[ends]
        self.origin = context.worldmap.origin
        # A sample is gone before the rover drives on, so it is in the way of no trip.
        costs = travel_costs(replace(context, speed=0.0, previous_plan=None, samples=np.zeros((0, 2))))
        self.reachable, self.costs = _flood(costs, *context.worldmap.cell(context.pose.point))
        """The fine cells' costs where they can be reached, else 0; and the coarse cells' costs."""
        self.home = self.nearest_reachable(home)
        """None if no way leads there."""
        self._rover = self.cell(context.pose.point)
        self.from_rover = dijkstra(self.costs, self._rover)
        self._from_home = dijkstra(self.costs, self.cell(self.home)) if self.home else self.from_rover

    def cell(self, point: Point) -> Cell:
        return math.floor(point[1] - self.origin[1]), math.floor(point[0] - self.origin[0])

    def cost_to(self, point: Point) -> float:
        return self.from_rover.cost[self.cell(point)]  # type: ignore[no-any-return]

    def can_reach(self, point: Point) -> bool:
        return bool(self.reachable[int((point[1] - self.origin[1]) / CELL), int((point[0] - self.origin[0]) / CELL)])

    def is_on_way_home_from(self, point: Point) -> bool:
        """Whether the way home from there passes near the rover."""
        from_home = self._from_home.cost
        return bool(self.cost_to(point) + from_home[self._rover] - from_home[self.cell(point)] < _PASSING)

    def way_to(self, point: Point) -> Array:
        return self._points(self.from_rover.path_to(self.cell(point)))

    def way_home(self, point: Point) -> Array:
        return self._points(self._from_home.path_to(self.cell(point))[::-1])

    def trips_from_rover(self, ends: Sequence[Point]) -> list[Trip]:
        return [self._trip(self.from_rover, end) for end in ends]

    def trips_from(self, start: Point, ends: Sequence[Point]) -> list[Trip]:
        """The cheapest trip to each end. Most goals outlast a tour, so the trips between them are remembered."""
        trips = [self._recall(start, end) for end in ends]
        missing = [end for end, trip in zip(ends, trips, strict=True) if trip is None]
        if missing:
            search = dijkstra(self.costs, self.cell(start))
            for end in missing:
                self._memory[_square(start), _square(end)] = self._time, self._trip(search, end)
        return [trip or self._memory[_square(start), _square(end)][1] for end, trip in zip(ends, trips, strict=True)]

    def _trip(self, search: Search, end: Point) -> Trip:
        """A search charges for the last cell and not for the first. Half of each makes it the same either way."""
        cells = search.path_to(self.cell(end))
        first, last = self.costs[tuple(cells[0])], self.costs[tuple(cells[-1])]
        cost = search.cost[self.cell(end)] + ((first - last) / 2 if len(cells) > 1 else 0.0)
        return Trip(float(cost), self._points(cells))

    def _recall(self, start: Point, end: Point) -> Trip | None:
        if end == self.home:
            return self._trip(self._from_home, start).reversed()
        if there := self._memory.get((_square(start), _square(end))):
            return there[1]
        back = self._memory.get((_square(end), _square(start)))
        return back[1].reversed() if back else None

    def nearest_reachable(self, point: Point) -> Point | None:
        row, column = self.cell(point)
        top, left = max(0, row - _BESIDE), max(0, column - _BESIDE)
        around = self.costs[top : max(0, row + _BESIDE + 1), left : max(0, column + _BESIDE + 1)]
        points = self._points(np.argwhere(np.isfinite(around)) + np.array([top, left]))
        return min(map(tuple, points.tolist()), key=lambda near: math.dist(near, point), default=None)

    def _points(self, cells: Array) -> Array:
        return np.asarray(cells[:, ::-1] + 0.5 + self.origin)


def _square(point: Point) -> Cell:
    """Unlike a cell of the grid, it stays the same when the map grows."""
    return math.floor(point[1]), math.floor(point[0])


@compiled
def _flood(costs: Array, row: int, column: int) -> tuple[Array, Array]:
    """A scanline flood fill from the rover. A coarse cell costs what its cheapest fine cell does."""
    fine = np.zeros(costs.shape, np.float32)
    coarse = np.full((costs.shape[0] // _FINE, costs.shape[1] // _FINE), np.inf, np.float32)
    waiting = [(row, column)]
    while waiting:
        i, first = waiting.pop()
        if fine[i, first]:
            continue
        last = first
        while costs[i, first - 1] < np.inf:
            first -= 1
        while costs[i, last + 1] < np.inf:
            last += 1
        for j in range(first, last + 1):
            fine[i, j] = costs[i, j]
            coarse[i // _FINE, j // _FINE] = min(coarse[i // _FINE, j // _FINE], costs[i, j])
        for k in i - 1, i + 1:
            for j in range(first - 1, last + 2):
                if fine[k, j] == 0 and costs[k, j] < np.inf and (j == first - 1 or costs[k, j - 1] == np.inf):
                    waiting.append((k, j))
    return fine, coarse
