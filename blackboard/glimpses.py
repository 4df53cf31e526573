"""A line of sight along which a sample has shown. From afar its bearing is sharp, and its range little but a guess."""

import math
from typing import NamedTuple

from blackboard.geometry import Point

_AHEAD = 25.0  # metres; no sample shows from further off
_BEARING_ERROR = 0.02  # radians


class Glimpse(NamedTuple):
    x: float
    y: float
    """Where the camera was."""
    heading: float
    range: float
    weight: float
    """Up to 1, for a plain sighting from a new viewpoint."""

    def could_be_of(self, sample: Point, error: float) -> bool:
        """Whether the line passes through a sample, whose place is known to within `error`."""
        east, north = sample[0] - self.x, sample[1] - self.y
        along = east * math.cos(self.heading) + north * math.sin(self.heading)
        aside = north * math.cos(self.heading) - east * math.sin(self.heading)
        return 0 < along < _AHEAD and abs(aside) < error + _BEARING_ERROR * along
