"""System identification: how hard this rover brakes and how well it grips, from how it answers the controls.

Each short stretch of steady braking or steering gives a reading, and the median of the latest readings is the estimate,
so a bump or a skid does not count. Readings go by distance, since Unity's frames carry no time.
"""

import math
import statistics
from collections import deque

from blackboard import FULL_STEERING, Command, Telemetry, wrap_angle
from blackboard.handling import Handling
from navigation.vehicle import DRAG, tightest_curve

_STRETCH = 0.4  # metres
_FEWEST_READINGS, _MOST_READINGS = 5, 101
_LEAST_BRAKE, _LEAST_LOCK = 0.25, 0.3  # less of either is lost in the noise
_GENTLE_LOCK = 0.7
_ROLLING = 0.6  # m/s
_LEVEL = math.radians(5)
_LONGEST_STEP = 2.5  # metres between frames; over more, the controls may have been anything


class HandlingEstimator:
    def __init__(self) -> None:
        self._last: Telemetry | None = None
        self._braking, self._grip = _Gain(), _Gain()

    def update(self, telemetry: Telemetry) -> Handling:
        last, self._last = self._last, telemetry
        if last is not None and last.pose.point != telemetry.pose.point:
            self._measure(last, telemetry)
        return Handling(self._braking.estimate, self._grip.estimate)

    def _measure(self, start: Telemetry, end: Telemetry) -> None:
        metres, speed = start.pose.distance_to(end.pose.point), (start.speed + end.speed) / 2
        before, after = start.controls or Command(), end.controls or Command()
        is_usable = min(start.speed, end.speed) > _ROLLING and end.pose.tilt < _LEVEL and metres < _LONGEST_STEP

        if is_usable and _only_brakes(before) and _only_brakes(after):
            slowing = (start.speed**2 - end.speed**2) / 2 - DRAG * speed * metres
            self._braking.add(metres, max(before.brake, after.brake) * metres, slowing)
        else:
            self._braking.interrupt()

        if is_usable and _steers_freely(before) and _steers_freely(after) and before.steering * after.steering > 0:
            lock = (before.steering + after.steering) / 2 / FULL_STEERING
            turn_at_full_grip = lock * tightest_curve(float(speed), 1.0, False) * metres
            turn = wrap_angle(end.pose.yaw - start.pose.yaw)
            self._grip.add(metres, abs(turn_at_full_grip), turn * math.copysign(1, lock))
        else:
            self._grip.interrupt()


def _only_brakes(controls: Command) -> bool:
    """A tight turn slows the rover too, and so does reverse throttle."""
    is_gentle_turn = abs(controls.steering) <= _GENTLE_LOCK * FULL_STEERING
    return controls.throttle == 0 and controls.brake >= _LEAST_BRAKE and is_gentle_turn


def _steers_freely(controls: Command) -> bool:
    """The brake takes grip away, and reverse throttle turns the wheels further."""
    return controls.brake == 0 and controls.throttle > 0 and abs(controls.steering) >= _LEAST_LOCK * FULL_STEERING


class _Gain:
    """The ratio of an effect to its cause."""

    def __init__(self) -> None:
        self.estimate: float | None = None
        self._readings: deque[float] = deque(maxlen=_MOST_READINGS)
        self._metres = self._cause = self._effect = 0.0

    def add(self, metres: float, cause: float, effect: float) -> None:
        self._metres += metres
        self._cause += cause
        self._effect += effect
        if self._metres >= _STRETCH:
            self._readings.append(self._effect / self._cause)
            self.interrupt()
            if len(self._readings) >= _FEWEST_READINGS:
                self.estimate = round(statistics.median(self._readings), 2)

    def interrupt(self) -> None:
        self._metres = self._cause = self._effect = 0.0
