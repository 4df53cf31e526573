"""One run in a world: telemetry with a picture out, commands in."""

from collections import deque
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from blackboard import Command, Signal, Telemetry
from blackboard.plans import Route
from simulator.camera import Camera, Shot
from simulator.episode import Conditions, Episode
from simulator.renderer import Renderer
from simulator.scoring import route_rms
from simulator.signals import CYCLE, TrafficLight
from simulator.world import World

_TRACK_STEP = 0.5
_TRACK_POINTS = 20_000


class Simulation:
    def __init__(
        self,
        world: World,
        seed: int,
        conditions: Conditions,
        signals: Sequence[Signal] = (),
        renderer: Renderer | None = None,
    ) -> None:
        self.world = world
        self.episode = Episode(world.terrain, *world.draw(seed), conditions)
        phases = np.random.default_rng([seed, 4]).uniform(0, CYCLE, len(signals)).tolist()
        self._lights = [
            TrafficLight(_placed(signal, world), phase) for signal, phase in zip(signals, phases, strict=True)
        ]
        self._renderer = renderer or Renderer(world)
        self._track = deque([world.start], maxlen=_TRACK_POINTS)
        self._shown: object = None
        self._jpeg = b""
        self._is_rendering = False

    def telemetry(self) -> Telemetry:
        episode = self.episode
        if not self._is_rendering:
            self._request_picture()
        if self._is_rendering:
            self._jpeg = self._renderer.result()
            self._is_rendering = False
        telemetry = episode.telemetry(self._jpeg)
        x, y = self.world.to_mission(telemetry.pose.point)
        return replace(telemetry, pose=replace(telemetry.pose, x=x, y=y))

    def render_ahead(self) -> None:
        """Between `telemetry` and `advance`: have the next picture rendered meanwhile, if it is known already."""
        if self.episode.move_early():
            self._request_picture()

    def advance(self, command: Command) -> None:
        self.episode.advance(command)
        if self.episode.rover.pose.distance_to(self._track[-1]) >= _TRACK_STEP:
            self._track.append(self.episode.rover.pose.point)
        for light in self._lights:
            light.watch(self.episode.rover.pose, self.episode.rover.speed, self.episode.time)

    def warm_up(self) -> None:
        """Run every compiled loop once. It moves the rover, so do it with a spare simulation."""
        Camera(self.world).warm_up()
        self.episode.rover.step(Command())

    def score(self, route: Route | None = None) -> dict[str, Any]:
        """What only the simulator knows of the run."""
        episode, rover = self.episode, self.episode.rover
        score: dict[str, Any] = {
            "collisions": rover.collisions,
            "contact_seconds": round(rover.contact_seconds, 2),
            "metres": round(rover.metres, 1),
            "from_home": round(rover.pose.distance_to(self.world.start), 2),
            "samples_left": len(episode.samples),
            "arm_frozen": episode.arm_frozen,
            "samples_run_over": episode.samples_run_over,
            "moving_pickups": episode.moving_pickups,
            "conditions": asdict(episode.conditions),
        }
        if route is not None:
            waypoints = route.waypoints[:, :2] - self.world.origin
            score["route_rms"] = route_rms(np.array(self._track), waypoints, self.world.terrain)
        if self._lights:
            score["reds_run"] = sum(light.reds_run for light in self._lights)
            score["avoidable_reds_run"] = sum(light.avoidable_reds_run for light in self._lights)
            score["stops_before_line"] = [round(gap, 2) for light in self._lights for gap in light.stops]
        return score

    def _request_picture(self) -> None:
        episode, rover = self.episode, self.episode.rover
        lights = tuple((light.signal, light.colour(episode.time)) for light in self._lights)
        shot = Shot(rover.pose, rover.z, tuple(episode.samples), lights, episode.time)
        scene = shot.pose, shot.samples, shot.lights
        if scene != self._shown:  # as in Unity, a rover at rest sends the same picture again
            self._renderer.request(shot)
            self._shown = scene
            self._is_rendering = True


def _placed(signal: Signal, world: World) -> Signal:
    return replace(signal, position=world.from_mission(signal.position), stop_line=world.from_mission(signal.stop_line))
