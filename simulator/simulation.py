"""One run in a world: telemetry with a picture out, commands in."""

from collections.abc import Sequence
from typing import Any

import cv2
import numpy as np

from blackboard import Command, Signal, Telemetry
from simulator.camera import Camera
from simulator.episode import Conditions, Episode
from simulator.signals import CYCLE, TrafficLight
from simulator.world import World

_JPEG_QUALITY = 75  # Unity's


class Simulation:
    def __init__(self, world: World, seed: int, conditions: Conditions, signals: Sequence[Signal] = ()) -> None:
        self.world, self.episode = world, Episode(world.terrain, *world.draw(seed), conditions)
        phases = np.random.default_rng([seed, 4]).uniform(0, CYCLE, len(signals)).tolist()
        self._lights = [TrafficLight(signal, phase) for signal, phase in zip(signals, phases, strict=True)]
        self._camera = Camera(world)
        self._shown: object = None
        self._jpeg = b""

    def telemetry(self) -> Telemetry:
        episode = self.episode
        scene = episode.rover.pose, len(episode.samples), [light.colour(episode.time) for light in self._lights]
        if scene != self._shown:  # as in Unity, a rover at rest sends the same picture again
            frame = self._camera.frame(episode.rover, episode.samples, self._lights, episode.time)
            self._shown, self._jpeg = scene, cv2.imencode(".jpg", frame, [cv2.IMWRITE_JPEG_QUALITY, _JPEG_QUALITY])[1].tobytes()
        return episode.telemetry(self._jpeg)

    def advance(self, command: Command) -> None:
        self.episode.advance(command)
        for light in self._lights:
            light.watch(self.episode.rover.pose, self.episode.rover.speed, self.episode.time)

    def score(self) -> dict[str, Any]:
        """What only the simulator knows of the run."""
        episode, rover = self.episode, self.episode.rover
        score: dict[str, Any] = {
            "collisions": rover.collisions,
            "contact_seconds": round(rover.contact_seconds, 2),
            "metres": round(rover.metres, 1),
            "from_home": round(rover.pose.distance_to(self.world.start), 2),
            "samples_left": len(episode.samples),
            "arm_frozen": episode.arm_frozen,
            "moving_pickups": episode.moving_pickups,
        }
        if self._lights:
            score["reds_run"] = sum(light.reds_run for light in self._lights)
            score["avoidable_reds_run"] = sum(light.avoidable_reds_run for light in self._lights)
            score["stops_before_line"] = [round(gap, 2) for light in self._lights for gap in light.stops]
        return score
