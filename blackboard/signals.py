"""Traffic signals."""

import math
from dataclasses import dataclass, field

from blackboard.geometry import Point

SIGNAL_WIDTH, SIGNAL_HEIGHT = 0.5, 1.3  # a signal's housing, in metres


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
