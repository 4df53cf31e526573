"""Greedy set cover: a few viewpoints, on the ways to which the camera passes all the targets."""

import math

import numpy as np

from blackboard.geometry import Array, Point
from blackboard.plans import Tour, TourGoal
from blackboard.worldmap import CELL, FREE
from navigation.compiled import compiled
from navigation.context import NavigationContext
from navigation.exploration.coarse_grid import CoarseGrid
from navigation.exploration.frontiers import ESSENTIAL, FRONTIER, KINDS, Targets
from navigation.planning.costmap import CostMap, cell_at, in_sight

UNDER_CAMERA = 1.25  # metres; anything nearer is out of the picture
_FRONTIER_SIGHT, _UNSURE_SIGHT, _NEW_GROUND_SIGHT = 6.0, 3.0, 10.0
_STAND_OFF = 3.5  # metres from a frontier, a nook or a lead
_HALF_VIEW = 1.15  # metres to the side for each of depth, a little inside the frame's edge
_LAST_STRETCH = 6  # metres of the way to a viewpoint that no other trip would share
_MOST_VIEWPOINTS = 40
_DIRECTIONS = 24
_WIDE = 1.75  # metres from a frontier to any wall
_UNMOVED = 0.8  # metres; a frontier that recedes further between two tours is being seen
_UNDERFOOT = 2.5  # metres; a target this near is better seen on a later pass than by turning round for it now
_AWKWARDNESS = 2.0  # metres of detour to stand on ground whose cost is 1 less
_OFF_THE_LINE = 60.0  # metres of detour to look a radian nearer to a target's heading
_NEARNESS = 30.0  # metres added to each trip in ranking by reward per metre, so that the nearest do not always win


def choose_viewpoints(
    targets: Targets, sight: float, context: NavigationContext, grid: CoarseGrid, errands: list[Point], previous: Tour
) -> list[TourGoal]:
    """Essential targets come first, from the furthest in, since the way to a far one shows many nearer ones.

    So does the way to each of the `errands`, where the rover will go in any case.
    """
    cover = _Cover(targets, sight, context, grid)
    essential = targets.rewards >= ESSENTIAL
    underfoot = cover.distances < _UNDERFOOT
    if any(grid.is_on_way_home_from(place) for place in cover.places_of(essential & ~underfoot)):
        cover.uncovered[underfoot] = False

    rank = cover.trip_costs - _AWKWARDNESS * cover.ground_costs()
    if previous.goals:
        # With two ways round a loop, each trip could leave the current target to the other. So it is covered first.
        rank[np.hypot(*(targets.points - previous.goals[0].target).T) < _UNMOVED] = np.inf
    for index in np.argsort(-rank, kind="stable").tolist():
        if cover.uncovered[index] and essential[index]:
            cover.add(index, whole_trip=True)
    for errand in errands:
        cover.uncovered[cover.seen_along(grid.way_to(errand))] = False
    for index in np.argsort(-targets.rewards / (cover.trip_costs + _NEARNESS), kind="stable").tolist():
        if cover.uncovered[index] and len(cover.goals) < _MOST_VIEWPOINTS:
            cover.add(index, whole_trip=False)
    return cover.goals


class _Cover:
    """Each target's best viewpoint, the viewpoints chosen so far, and the targets that none of those shows."""

    def __init__(self, targets: Targets, sight: float, context: NavigationContext, grid: CoarseGrid) -> None:
        self._targets = targets
        self._grid = grid
        self._worldmap = context.worldmap
        self._costmap = context.costmap
        # For each kind of target: from how far it shows, and how far back to stand.
        sights = sight - 0.4, _FRONTIER_SIGHT, UNDER_CAMERA, _NEW_GROUND_SIGHT, UNDER_CAMERA
        self._sights = np.array(sights)[targets.kinds]
        # Passing as far off again would leave an unsure frontier as unsure as it was.
        is_unsure = (targets.kinds == FRONTIER) & (targets.rewards == context.settings.explorer.unsure_reward)
        self._sights[is_unsure] = _UNSURE_SIGHT
        stand_offs = np.array([sight - 0.5, min(sight, _STAND_OFF), _STAND_OFF, sight, _STAND_OFF])[targets.kinds]
        self._places, self.trip_costs = _best_viewpoints(
            targets.points, targets.headings, stand_offs, self._costmap, grid.reachable, grid.from_rover.cost
        )
        self.distances = np.hypot(*(targets.points - context.pose.point).T)
        # With no room to stand back from a frontier close by, the rover can still turn to it where it is.
        from_here = np.isinf(self.trip_costs) & (targets.kinds == FRONTIER) & (self.distances < UNDER_CAMERA)
        self._places[from_here] = context.pose.point
        self.trip_costs[from_here] = 0
        self.uncovered = np.isfinite(self.trip_costs)
        self.goals: list[TourGoal] = []

    def ground_costs(self) -> Array:
        """The cost of the ground at each viewpoint."""
        columns, rows = ((self._places - (self._costmap.west, self._costmap.south)) / CELL).astype(int).T
        return np.asarray(self._grid.reachable[rows, columns])

    def places_of(self, chosen: Array) -> list[Point]:
        """The viewpoints of these targets, where they have one."""
        return [(x, y) for x, y in self._places[chosen & self.uncovered].tolist()]

    def seen_along(self, way: Array) -> Array:
        return _seen_along(way, self._targets.points, self._sights, self.uncovered, self._costmap)

    def add(self, index: int, whole_trip: bool) -> None:
        """Choose a target's viewpoint. It earns the rewards of all that the rover sees on its account."""
        targets = self._targets
        place = tuple(self._places[index].tolist())
        target = tuple(targets.points[index].tolist())
        way = self._grid.way_to(place)
        facing_the_target = np.linspace(place, target, 4)[1:3]
        seen = self.seen_along(np.vstack([way if whole_trip else way[-_LAST_STRETCH:], facing_the_target]))
        if whole_trip:  # what hides behind a corner on the way out shows on the way back
            seen |= self.seen_along(self._grid.way_home(place))
        seen[index] = True
        self.uncovered[seen] = False
        reward = min(ESSENTIAL, float(targets.rewards[seen].sum()))
        openings = targets.points[seen & (targets.rewards >= ESSENTIAL)].tolist()
        wide_open = any(self._worldmap.clearance_at(point) >= _WIDE for point in openings)
        self.goals.append(TourGoal(place, target, KINDS[targets.kinds[index]], reward, wide_open=wide_open))


@compiled
def _best_viewpoints(
    points: Array, headings: Array, stand_offs: Array, costmap: CostMap, reachable: Array, from_rover: Array
) -> tuple[Array, Array]:
    """For each point, the handiest place in sight of it, and the cost of getting there: infinite if there is none."""
    places = points.copy()
    trip_costs = np.full(len(points), np.inf)
    for index in range(len(points)):
        best_score = np.inf
        for ray in range(_DIRECTIONS):
            cos, sin = math.cos(ray * math.tau / _DIRECTIONS), math.sin(ray * math.tau / _DIRECTIONS)
            askew = abs((ray * math.tau / _DIRECTIONS - headings[index]) % math.tau - math.pi)
            ray_cost = 0.0 if math.isnan(askew) else _OFF_THE_LINE * askew
            for step in range(2, int(max(UNDER_CAMERA, stand_offs[index]) / CELL) + 1):
                x = points[index, 0] + step * CELL * cos
                y = points[index, 1] + step * CELL * sin
                row, column = cell_at(costmap, x, y)
                if costmap.state[row, column] != FREE:
                    break
                if step * CELL >= UNDER_CAMERA and reachable[row, column] > 0:
                    trip = from_rover[int(row * CELL), int(column * CELL)]
                    score = trip + _AWKWARDNESS * reachable[row, column] - 0.3 * step * CELL  # further back is better
                    score += ray_cost
                    if score < best_score:
                        best_score = score
                        places[index, 0], places[index, 1] = x, y
                        trip_costs[index] = trip
    return places, trip_costs


@compiled
def _seen_along(way: Array, points: Array, sights: Array, wanted: Array, costmap: CostMap) -> Array:
    """Which of the wanted points the camera would see, driving along `way`."""
    seen = np.zeros(len(points), np.bool_)
    for i in range(len(way) - 1):
        ahead = min(i + 3, len(way) - 1)
        yaw = math.atan2(way[ahead, 1] - way[i, 1], way[ahead, 0] - way[i, 0])
        cos, sin = math.cos(yaw), math.sin(yaw)
        for k in range(len(points)):
            if wanted[k] and not seen[k]:
                east = points[k, 0] - way[i, 0]
                north = points[k, 1] - way[i, 1]
                depth = east * cos + north * sin
                left = north * cos - east * sin
                if 1 < depth < sights[k] and abs(left) < _HALF_VIEW * depth:
                    seen[k] = in_sight(costmap, way[i, 0], way[i, 1], points[k, 0], points[k, 1])
    return seen
