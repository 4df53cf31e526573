"""The state of the arm."""

import math
from dataclasses import dataclass

_STALE_FLAG_SECONDS = 0.6


@dataclass(slots=True)
class Arm:
    asked_at: float | None = None
    """When a pickup was sent, until it is over."""
    rested_at: float = -math.inf

    def ready(self, time: float) -> bool:
        """Just after a pickup, `near_sample` may still speak of the sample that is gone."""
        return self.asked_at is None and time - self.rested_at > _STALE_FLAG_SECONDS
