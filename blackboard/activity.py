"""What the mission is doing, and how well: the values that leaves keep between ticks."""

import math
from dataclasses import dataclass, field

from blackboard.geometry import Array, Point, Pose
from blackboard.messages import Command
from blackboard.samples import Sample

SIGNAL_WIDTH, SIGNAL_HEIGHT = 0.5, 1.3  # a signal's housing, in metres
_STALE_FLAG_SECONDS = 0.6


@dataclass(frozen=True, slots=True)
class Event:
    """Something worth telling the operator."""

    time: float
    kind: str
    """`pickup`, `recovery`, `failure`, `fault`, `warning` or `note`."""
    text: str


@dataclass(frozen=True, slots=True)
class Link:
    """How quickly the rover hears from us."""

    interval: float = 0.04
    """Seconds between frames, erring on the long side."""
    in_flight: tuple[tuple[Command, float], ...] = ()
    """Commands that will act before this tick's does, each with its duration."""

    @property
    def reaction_time(self) -> float:
        return self.interval + sum(seconds for _, seconds in self.in_flight)


@dataclass(slots=True)
class Controls:
    """The memory of the speed controller and of the steering."""

    time: float = -math.inf
    integral: float = 0.0
    speed: float = 0.0
    acceleration: float = 0.0
    spinning: bool = False


@dataclass(slots=True)
class Arm:
    asked_at: float | None = None
    """When a pickup was sent, until it is over."""
    rested_at: float = -math.inf

    def ready(self, time: float) -> bool:
        """Just after a pickup, `near_sample` may still speak of the sample that is gone."""
        return self.asked_at is None and time - self.rested_at > _STALE_FLAG_SECONDS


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
class Progress:
    """Whether trying to move gets the rover anywhere."""

    stuck: str = ""
    """Why the rover is stuck, if it is."""
    stuck_at: float = -math.inf
    blocked: bool = False
    """Whether it was last stuck against something, or merely going nowhere."""
    direction: int = 1
    """1 if it was last driven forwards, -1 if backwards."""
    trapped: bool = False
    """Every recovery has failed."""
    recoveries: list[Point] = field(default_factory=list)
    """Where the latest recoveries began."""
    anchor: Pose = field(default_factory=Pose)
    effort: float = 0.0
    """Seconds of trying since the rover was at `anchor`."""
    haunt: Point = (0.0, 0.0)
    haunt_gains: float = 0.0
    lingering: float = 0.0
    """Seconds of driving near `haunt` that gained nothing."""


@dataclass(slots=True)
class Signal:
    """A traffic signal. The mission says where it is; the camera says what it shows."""

    position: Point
    stop_line: Point
    height: float = 1.0
    """Of the housing's centre above the ground."""
    red: bool | None = None
    """None while it is out of sight."""
    votes: list[bool] = field(default_factory=list)
    seen_at: float = -math.inf
