"""The rover, its arm and the samples, moving through time. No pictures."""

import math
from collections import deque
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from blackboard import Command, Point, Pose, Telemetry
from blackboard.body import HAND_AHEAD
from simulator.rover import STEP, Handling, Rover
from simulator.terrain import Terrain

_PICKUP_SECONDS, _REACH = 10.0, 0.5
_MOVING = 0.2  # m/s; a pickup any faster is a fault
_SPREAD = 0.25


@dataclass(frozen=True)
class Conditions:
    """What differs from one machine, and one rover, to the next."""

    fps: float = 25.0
    latency: int = 1
    """Frames before a command acts."""
    handling: Handling = field(default_factory=Handling)
    arm_delay: float = 0.0
    """Seconds before `picking_up` rises."""

    @classmethod
    def drawn(cls, seed: int) -> "Conditions":
        """8 to 50 frames a second, 0 to 3 frames of lag, and each figure of the handling within a quarter."""
        random = np.random.default_rng([seed, 1])
        handling = {name: value * random.uniform(1 - _SPREAD, 1 + _SPREAD) for name, value in vars(Handling()).items()}
        fps = round(math.exp(random.uniform(math.log(8), math.log(50))), 1)
        return cls(fps, int(random.integers(0, 4)), Handling(**handling), int(random.integers(0, 4)) / fps)


class Episode:
    def __init__(self, terrain: Terrain, start: Pose, samples: Iterable[Point], conditions: Conditions) -> None:
        self.rover = Rover(terrain, start, conditions.handling)
        self.samples, self.conditions = list(samples), conditions
        self.time = self._stepped_to = 0.0
        self.collected = self.moving_pickups = 0
        self.arm_frozen = False
        self._in_force = Command()
        self._in_flight = deque([Command()] * conditions.latency)
        self._held: Point | None = None
        self._grabbed_at = 0.0

    def telemetry(self, jpeg: bytes = b"") -> Telemetry:
        speed = self.rover.speed if abs(self.rover.speed) >= 0.01 else 0.0
        busy = (self._held is not None or self.arm_frozen) and self.time >= self._grabbed_at + self.conditions.arm_delay
        near = self._in_reach() is not None
        return Telemetry(self.time, self.rover.pose, speed, jpeg, self._in_force, near, busy, len(self.samples))

    def advance(self, command: Command, seconds: float | None = None) -> None:
        """Send a command, and move on by one frame."""
        self._in_flight.append(command)
        command = self._in_flight.popleft()
        if command.pickup:
            self._grab()
        else:
            self._in_force = replace(command, pickup=False)
        self.time += seconds or 1 / self.conditions.fps
        while self._stepped_to + STEP <= self.time + 1e-9:
            self._stepped_to += STEP
            if self._held is None and not self.arm_frozen:
                self.rover.step(self._in_force)
        if self._held is not None and self.time >= self._grabbed_at + _PICKUP_SECONDS:
            self.samples.remove(self._held)
            self._held, self.collected = None, self.collected + 1

    def _in_reach(self) -> Point | None:
        hand = self.rover.pose.to_world(HAND_AHEAD)
        return next((sample for sample in self.samples if math.dist(sample, hand) < _REACH), None)

    def _grab(self) -> None:
        """As in Unity, a pickup with nothing in reach freezes the rover for good."""
        if self._held is None and not self.arm_frozen:
            self.moving_pickups += abs(self.rover.speed) > _MOVING
            self._held, self._grabbed_at = self._in_reach(), self.time
            self.arm_frozen, self.rover.speed = self._held is None, 0.0
