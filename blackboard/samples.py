"""A sample, as the mission comes to know it."""

from dataclasses import dataclass, field

import numpy as np

from blackboard.geometry import Array, Point

_WORTH_A_VISIT, _CERTAIN = 1.0, 3.0


@dataclass(eq=False, slots=True)
class Sample:
    x: float
    y: float
    belief: float = _CERTAIN
    """Sightings add to it, near ones most; looking and seeing nothing takes from it."""
    peak_belief: float = _CERTAIN
    information: Array = field(default_factory=lambda: np.eye(2) * 100)
    """The inverse of the position's covariance."""
    doubt: Array = field(default_factory=lambda: np.eye(2) / 100)
    """The covariance of its best sighting. Sightings from afar share their error, so many are no surer than one."""
    has_neighbour: bool = False
    """Another sample has been seen beside it, in the same frame."""
    collected: bool = False
    failed_from: list[Point] = field(default_factory=list)
    """Where the rover stood each time that it failed to get the sample in reach."""
    effort: float = 0.0
    """Seconds spent close to it in this attempt."""
    put_off_until: float = 0.0
    given_up: str = ""
    """Why the rover stopped trying, if it has."""

    @property
    def point(self) -> Point:
        return self.x, self.y

    @property
    def found(self) -> bool:
        """Sure enough for the report."""
        return self.collected or self.peak_belief >= _CERTAIN

    @property
    def wanted(self) -> bool:
        """Believed to be on the ground, and not given up."""
        return self.belief >= _WORTH_A_VISIT and not self.collected and not self.given_up

    def due(self, time: float) -> bool:
        """Wanted, and not put off."""
        return self.wanted and time >= self.put_off_until
