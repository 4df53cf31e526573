"""An occupancy grid that grows with the canyon, and the distance transforms that are derived from it."""

import copy
import math
from collections import deque
from collections.abc import Sequence

import cv2
import numpy as np

from blackboard.geometry import Array, Point
from blackboard.glimpses import Glimpse
from blackboard.zones import Zones

CELL = 0.25
UNKNOWN, FREE, OBSTACLE = 0, 1, 2
FAR_CLEARANCE = 3.0  # more room than this changes no decision, so clearance can be updated locally
NEVER_SEEN = 1000.0
SURE_RANGE = 3.5  # metres; a wall that is seen from further off may be floor in deep shade

_PER_METRE = round(1 / CELL)
_CLEARANCE_CELLS = round(FAR_CLEARANCE / CELL)
_GROWTH = 24  # metres added beyond what is asked for, so that copying is rare
_GROWTH_STEP = 5  # metres: a whole number of the explorer's tiles, so that they stay where they are
_SEAM = np.ones((3, 3), np.uint8)  # closes gaps of up to two cells
_BUMP_BLOCK = 8  # cells; bumps in one block share a refresh
_MOST_GLIMPSES = 200
_FELT_BOULDER = 100.0  # what was felt may reach further than the mark, whatever the camera says later
_ZONE_MARGIN = 0.5  # metres added round a zone, so that the body's corners keep out where its centre keeps clear

Window = tuple[slice, slice]


class WorldMap:
    """Layers indexed [row, column], that is [y, x], with cell (0, 0)'s corner at `origin`."""

    evidence: Array
    """Above 0 for ground, below for an obstacle. It is bounded, so later views can overturn it."""
    prior: Array
    """The same, from a saved map. It is added to `evidence`, and never changes."""
    boulder: Array
    """Above 0 where an obstacle rises sheer from the sand, and so may overhang."""
    seen_from: Array
    """The least depth at which the camera has seen each cell."""
    driven: Array
    bumped: Array
    written_off: Array
    """How often the rover has come to look at the cell, and could not see it."""
    glanced: Array
    """Where a sample would have shown in a search's glance, though the floor may not have."""
    state: Array
    """UNKNOWN, FREE or OBSTACLE; `refresh` derives it and the three below."""
    clearance: Array
    """Metres to the nearest obstacle."""
    boulder_clearance: Array
    room: Array
    """Metres to the nearest cell that is not known to be free."""
    zone_clearance: Array
    """Metres to the nearest zone's margin. `clearance` counts that as an obstacle, and ground there stays UNKNOWN."""

    _BLANK = (
        ("evidence", np.float32(0)),
        ("prior", np.float32(0)),
        ("boulder", np.float32(0)),
        ("seen_from", np.float32(NEVER_SEEN)),
        ("driven", np.False_),
        ("bumped", np.False_),
        ("written_off", np.uint8(0)),
        ("glanced", np.False_),
        ("state", np.uint8(UNKNOWN)),
        ("clearance", np.float32(FAR_CLEARANCE)),
        ("boulder_clearance", np.float32(FAR_CLEARANCE)),
        ("room", np.float32(0)),
        ("zone_clearance", np.float32(FAR_CLEARANCE)),
    )

    def __init__(self, centre: Point = (0.0, 0.0)) -> None:
        self.origin = (math.floor(centre[0]) - _GROWTH, math.floor(centre[1]) - _GROWTH)
        self.area = 0.0
        """Square metres of ground seen."""
        self.zones = Zones()
        self.glimpses: deque[Glimpse] = deque(maxlen=_MOST_GLIMPSES)
        """The latest far sightings, less those of the samples aboard."""
        for name, blank in self._BLANK:
            setattr(self, name, np.full((2 * _GROWTH * _PER_METRE,) * 2, blank))

    def cell(self, point: Point) -> tuple[int, int]:
        return math.floor((point[1] - self.origin[1]) / CELL), math.floor((point[0] - self.origin[0]) / CELL)

    def point(self, row: int, column: int) -> Point:
        return self.origin[0] + (int(column) + 0.5) * CELL, self.origin[1] + (int(row) + 0.5) * CELL

    def contains(self, point: Point) -> bool:
        row, column = self.cell(point)
        return bool(0 <= row < self.state.shape[0] and 0 <= column < self.state.shape[1])

    def is_free(self, point: Point) -> bool:
        """Whether the point is known to be ground."""
        return self.contains(point) and bool(self.state[self.cell(point)] == FREE)

    def clearance_at(self, point: Point) -> float:
        """Metres to the nearest known obstacle, up to `FAR_CLEARANCE`."""
        return float(self.clearance[self.cell(point)]) if self.contains(point) else FAR_CLEARANCE

    def belief(self, cells: Window = (slice(None), slice(None))) -> Array:
        """Above 0 for ground, and below for an obstacle, by the camera and the saved map together."""
        return np.asarray(self.evidence[cells] + self.prior[cells])

    def window(self, centre: Point, radius: float) -> Window:
        """The cells round `centre`. The map grows to hold them, which outdates earlier windows and cells."""
        self._grow(centre, radius + 2 * FAR_CLEARANCE + 2)
        row, column = self.cell(centre)
        reach = math.ceil(radius / CELL)
        return slice(row - reach, row + reach + 1), slice(column - reach, column + reach + 1)

    def excerpt(self, points: Sequence[Point], margin: float) -> "WorldMap":
        """A copy of the rectangle round these points, as far as the map goes. Its corners are on whole metres."""
        offsets = np.array(points) - self.origin
        west, south = np.maximum(0, np.floor(offsets.min(axis=0) - margin)).astype(int).tolist()
        east, north = np.ceil(offsets.max(axis=0) + margin).astype(int).tolist()
        cells = slice(south * _PER_METRE, north * _PER_METRE), slice(west * _PER_METRE, east * _PER_METRE)
        excerpt = copy.copy(self)
        excerpt.origin = (self.origin[0] + west, self.origin[1] + south)
        for name, _ in self._BLANK:
            setattr(excerpt, name, getattr(self, name)[cells].copy())
        return excerpt

    def disc(self, centre: Point, radius: float) -> tuple[Array, Array]:
        """The rows and columns of the cells within `radius` of `centre`."""
        rows, columns = self.window(centre, radius)
        x, y = self.point(rows.start, columns.start)
        steps = np.arange(rows.stop - rows.start) * CELL
        east = x + steps - centre[0]
        north = y + steps - centre[1]
        inside = np.nonzero(np.hypot(east, north[:, None]) <= radius)
        return inside[0] + rows.start, inside[1] + columns.start

    def mark_bump(self, point: Point, radius: float = 0.3) -> None:
        """Remember an obstacle that was felt, whatever the camera says of the place."""
        cells = self.disc(point, radius)
        self.bumped[cells] = True
        self.boulder[cells] = _FELT_BOULDER
        self.refresh(point, radius)

    def forget_bumps(self) -> None:
        """Give every place that was bumped into another chance. They are still passed slowly."""
        blocks = np.unique(np.argwhere(self.bumped) // _BUMP_BLOCK, axis=0) * _BUMP_BLOCK
        self.bumped[:] = False
        for point in [self.point(row, column) for row, column in blocks]:
            self.refresh(point, _BUMP_BLOCK * CELL)

    def write_off(self, centre: Point, radius: float, times: int) -> None:
        """Note that looking at this ground has failed so many times."""
        cells = self.disc(centre, radius)
        self.written_off[cells] = np.maximum(self.written_off[cells], times * (self.state[cells] == FREE))

    def restrict(self, zones: Zones) -> None:
        """Treat these zones as walls, in place of any earlier ones."""
        self.zones = zones
        self.clearance[:] = FAR_CLEARANCE
        self._mark_zones()
        column, row, width, height = cv2.boundingRect(((self.belief() != 0) | self.driven | self.bumped).view(np.uint8))
        self.refresh(self.point(row + height // 2, column + width // 2), max(width, height) / 2 * CELL + 1)

    def refresh(self, centre: Point, radius: float) -> None:
        """Derive `state` and the clearances anew, after a change within `radius` of `centre`."""
        self.refresh_window(self.window(centre, radius))

    def refresh_window(self, changed: Window) -> None:
        """The same, after a change within a `window`, or a part of one."""
        self._classify(changed, _widened(changed, _SEAM.shape[0]))
        affected = _widened(changed, _CLEARANCE_CELLS)
        self._measure_clearances(affected, _widened(affected, _CLEARANCE_CELLS))

    def _classify(self, cells: Window, around: Window) -> None:
        # A seam between two views would cut the floor in two for the planner, so it is taken for floor.
        seen = (self.belief(around) > 0) | self.driven[around]
        floor = cv2.morphologyEx(seen.view(np.uint8), cv2.MORPH_CLOSE, _SEAM)
        state = floor[_within(cells, around)] * np.uint8(FREE)
        if self.zones:
            state[self.zone_clearance[cells] == 0] = UNKNOWN
        state[(self.belief(cells) < 0) & ~self.driven[cells]] = OBSTACLE
        state[self.bumped[cells]] = OBSTACLE
        gained = np.count_nonzero(state == FREE) - np.count_nonzero(self.state[cells] == FREE)
        self.area += gained * CELL**2
        self.state[cells] = state

    def _measure_clearances(self, cells: Window, around: Window) -> None:
        obstacle = self.state[around] == OBSTACLE
        for layer, solid in (
            (self.clearance, obstacle),
            (self.boulder_clearance, obstacle & (self.boulder[around] > 0)),
            (self.room, self.state[around] != FREE),
        ):
            distances = cv2.distanceTransform((~solid).view(np.uint8), cv2.DIST_L2, 5)
            layer[cells] = np.minimum(distances[_within(cells, around)] * CELL, FAR_CLEARANCE)
        if self.zones:
            self.clearance[cells] = np.minimum(self.clearance[cells], self.zone_clearance[cells])

    def _mark_zones(self) -> None:
        forbidden = self.zones.raster(self.origin, self.state.shape, CELL, _ZONE_MARGIN)
        cells = cv2.distanceTransform((~forbidden).view(np.uint8), cv2.DIST_L2, 5)
        self.zone_clearance = np.minimum(cells * CELL, FAR_CLEARANCE)
        np.minimum(self.clearance, self.zone_clearance, out=self.clearance)

    def _grow(self, centre: Point, radius: float) -> None:
        rows, columns = self.state.shape
        x, y = centre[0] - self.origin[0], centre[1] - self.origin[1]
        west = _margin(radius - x)
        east = _margin(x + radius - columns * CELL)
        south = _margin(radius - y)
        north = _margin(y + radius - rows * CELL)
        if west or east or south or north:
            padding = np.array([[south, north], [west, east]]) * _PER_METRE
            for name, blank in self._BLANK:
                setattr(self, name, np.pad(getattr(self, name), padding, constant_values=blank))
            self.origin = (self.origin[0] - west, self.origin[1] - south)
            if self.zones:
                self._mark_zones()


def _margin(shortfall: float) -> int:
    """The metres to add on one side of the map."""
    return math.ceil((shortfall + _GROWTH) / _GROWTH_STEP) * _GROWTH_STEP if shortfall > 0 else 0


def _widened(window: Window, cells: int) -> Window:
    rows, columns = window
    return slice(rows.start - cells, rows.stop + cells), slice(columns.start - cells, columns.stop + cells)


def _within(inner: Window, outer: Window) -> Window:
    """`inner` as a part of `outer`, which has the same centre."""
    rim = inner[0].start - outer[0].start
    return slice(rim, -rim), slice(rim, -rim)
