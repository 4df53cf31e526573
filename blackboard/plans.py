"""Where the rover means to go, and what its controller remembers on the way."""

import math
from dataclasses import dataclass, field

from blackboard.geometry import Array, Point
from blackboard.samples import Sample

_WAY_ON_POINTS = 9


@dataclass(frozen=True, slots=True, eq=False)
class Route:
    """Waypoints, as rows of x, y and speed. The speed is NaN where none is given."""

    waypoints: Array


@dataclass(frozen=True, slots=True)
class Plan:
    """A path from the rover, as evenly spaced points, with the greatest speed at each."""

    points: Array
    speeds: Array
    goal: Point
    made_at: float = 0.0

    @property
    def end(self) -> Point:
        return float(self.points[-1, 0]), float(self.points[-1, 1])


@dataclass(frozen=True, slots=True)
class TourGoal:
    """A viewpoint, or a sample to take."""

    place: Point
    """Where to drive."""
    target: Point
    """What to see, or to pick up, from there."""
    kind: str
    """`frontier`, `wall`, `nook`, `new ground`, `glimpse` or `sample`."""
    reward: float = math.inf
    """The longest detour that it deserves, in seconds."""
    sample: Sample | None = None
    way: Array | None = field(default=None, compare=False, repr=False)
    """A rough way to it, as rows of x and y, from the goal before it or from the rover."""
    wide_open: bool = field(default=False, compare=False, repr=False)
    """It shows a broad way into the unknown, so a whole side canyon may lie behind it."""


@dataclass(frozen=True, slots=True)
class Tour:
    """The goals that repay their detour on the way home, in order."""

    goals: tuple[TourGoal, ...] = ()
    made_at: float = -math.inf
    cut_off: bool = False
    """Places bumped into have closed every way home."""
    looks: int = 1
    """How often a place may be looked at in vain. It rises as a search grows more thorough."""
    sight: float | None = None
    """The range within which ground counts as searched for samples; None if the tour only maps."""
    map_size: tuple[float, float] | None = None
    """The square metres of ground and of obstacle that were known when nothing was left to see."""
    way_home: Array | None = field(default=None, compare=False, repr=False)
    """From the last goal."""

    @property
    def viewpoints(self) -> list[TourGoal]:
        return [goal for goal in self.goals if goal.sample is None]

    def way_on_from(self, sample: Sample) -> Point | None:
        """A point a few metres along the way that leads on from this sample, if the tour knows one."""
        ways = [*(goal.way for goal in self.goals[1:]), self.way_home]
        way = next((way for goal, way in zip(self.goals, ways, strict=False) if goal.sample is sample), None)
        if way is None or len(way) < _WAY_ON_POINTS // 2:
            return None
        x, y = way[:_WAY_ON_POINTS][-1].tolist()
        return x, y


@dataclass(slots=True)
class ControllerState:
    """The memory of the speed PID, and whether the rover is turning on the spot."""

    time: float = -math.inf
    integral: float = 0.0
    speed: float = 0.0
    acceleration: float = 0.0
    spinning: bool = False
