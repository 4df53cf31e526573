"""Whether the rover gets anywhere."""

import math
from dataclasses import dataclass, field

from blackboard.geometry import Point, Pose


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
    """Where those recoveries began from which the rover has not yet got away."""
    anchor: Pose = field(default_factory=Pose)
    effort: float = 0.0
    """Seconds of trying since the rover was at `anchor`."""
    loiter_centre: Point = (0.0, 0.0)
    loiter_gains: float = 0.0
    """What had been mapped and collected when the rover came there."""
    loiter_seconds: float = 0.0
    """Seconds of driving near `loiter_centre` that gained nothing."""
    tilted: bool = False
    """It has run up a wall, and has not come level yet."""
    stuck_place: Point | None = None
    """Where it was at `stuck_at`."""
