"""Where the rover means to go, and what its controllers remember on the way."""

import math
from dataclasses import dataclass

from blackboard.geometry import Array, Point
from blackboard.samples import Sample


@dataclass(frozen=True, slots=True, eq=False)
class Route:
    """Waypoints, as rows of x, y and speed. The speed is NaN where none is given."""

    waypoints: Array


@dataclass(frozen=True, slots=True)
class Plan:
    """A path from the rover, with the greatest speed at each point."""

    points: Array
    speeds: Array
    goal: Point
    made_at: float = 0.0

    @property
    def end(self) -> Point:
        return float(self.points[-1, 0]), float(self.points[-1, 1])


@dataclass(frozen=True, slots=True)
class Stop:
    """A place to look from, or a sample to take."""

    place: Point
    target: Point
    kind: str
    """`frontier`, `wall`, `nook` or `sample`."""
    worth: float = math.inf
    """The longest detour that it deserves, in seconds."""
    sample: Sample | None = None


@dataclass(frozen=True, slots=True)
class Tour:
    """The stops that are worth making on the way home, in order."""

    stops: tuple[Stop, ...] = ()
    made_at: float = -math.inf
    cut_off: bool = False
    """Places bumped into have closed every way home."""
    looks: int = 1
    """How often a place may be looked at in vain. It rises as a search grows more thorough."""
    sight: float | None = None
    """Ground seen only from further off was still to be searched."""

    @property
    def lookouts(self) -> list[Stop]:
        return [stop for stop in self.stops if stop.sample is None]


@dataclass(slots=True)
class Controls:
    """The memory of the speed controller and of the steering."""

    time: float = -math.inf
    integral: float = 0.0
    speed: float = 0.0
    acceleration: float = 0.0
    spinning: bool = False
