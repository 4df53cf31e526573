"""The real executive and the rover's real motion, in a scene drawn as text. Nothing is rendered."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from py_trees.common import Status

from blackboard import Board, Event, Pose, Sample, Telemetry, View, mock_board
from blackboard.geometry import Array
from blackboard.messages import FRAME_WIDTH
from blackboard.mock import Scene
from mission.executive import Executive
from mission.testing.subjects import Scripts, Subject, as_mission
from perception.camera import Camera
from perception.ground import Rays
from perception.mapping import map_rays
from simulator.episode import Conditions, Episode
from simulator.terrain import GRID, Terrain, clearance_of
from trees import Mission
from trees.plugins import Plugin

_YARD = "\n".join(
    ["#" * 41, *("#" + "." * 19 + middle + "." * 19 + "#" for middle in "." * 19 + ">" + "." * 19), "#" * 41]
)
_DEPTHS = np.arange(0.1, 16, 0.1)
_EVERY = 4  # columns of the frame for each ray that is cast
_LOOK_SECONDS = 0.2


@dataclass(frozen=True)
class Drive:
    status: Status
    """RUNNING if the time ran out."""
    reason: str
    seconds: float
    pose: Pose
    speed: float
    collected: int
    collisions: int
    arm_frozen: bool
    path: tuple[Pose, ...]
    events: tuple[Event, ...]
    board: Board


class _Sighted(Executive):
    """Sees the scene itself, in place of a picture of it."""

    def __init__(self, mission: Mission, drawing: str) -> None:
        self._drawing, self.scene = drawing, Scene(drawing)
        super().__init__(mission)
        self._opaque = np.pad(self.scene.mask("#O"), 1, constant_values=True)
        self._boulders = np.pad(self.scene.mask("O"), 1)
        self._hidden, self._looked_at = self.scene.points("?"), -math.inf
        self._all_mapped = not self.scene.mask(" ,").any() and not self.scene.is_open

    def _new_board(self) -> Board:
        board = mock_board(self._drawing)
        self.mission.prepare(board)
        return board

    def _decode(self, telemetry: Telemetry) -> None:
        return None

    def look(self) -> None:
        board, settings = self.board, self.board.settings
        if board.time - self._looked_at < _LOOK_SECONDS - 1e-9:
            return
        self._looked_at, camera = board.time, Camera(settings.camera, board.pose)
        rays = self._cast(camera)
        board.view = View(board.view.frame, -np.arctan(rays.right), rays.depth * np.hypot(1, rays.right))
        if not self._all_mapped:
            map_rays(board.worldmap, camera, rays, 1.0, settings.perception)
        for point in list(self._hidden):
            depth, left = camera.pose.to_local(point)
            ray = round(FRAME_WIDTH / 2 - camera.focal_length * left / max(depth, 1e-3))
            if 0 <= ray < FRAME_WIDTH and 0 < depth < min(settings.perception.sample_sight, rays.depth[ray]):
                self._hidden.remove(point)
                board.samples.append(Sample(*point))

    def _cast(self, camera: Camera) -> Rays:
        right = (np.arange(FRAME_WIDTH) - (FRAME_WIDTH - 1) / 2) / camera.focal_length
        cos, sin, cast = math.cos(camera.pose.yaw), math.sin(camera.pose.yaw), right[_EVERY // 2 :: _EVERY, None]
        rows = np.clip(camera.pose.y + _DEPTHS * (sin - cast * cos) + 1, 0, self._opaque.shape[0] - 1).astype(int)
        columns = np.clip(camera.pose.x + _DEPTHS * (cos + cast * sin) + 1, 0, self._opaque.shape[1] - 1).astype(int)
        hits = self._opaque[rows, columns]
        hits[:, -1] = True
        first = np.arange(len(hits)), hits.argmax(axis=1)
        depth, sheer = _DEPTHS[first[1]] - 0.05, self._boulders[rows[first], columns[first]]
        return Rays(right, depth.repeat(_EVERY), np.ones(FRAME_WIDTH, bool), sheer.repeat(_EVERY))


class ClosedLoop:
    def __init__(self, mission: Mission, drawing: str | None, conditions: Conditions) -> None:
        self.executive = _Sighted(mission, drawing or _YARD)
        scene = self.executive.scene
        solid, snags = (_fine(scene.mask(marks)) for marks in ("#O!", "_"))
        terrain = Terrain(np.zeros(solid.shape, np.float32), clearance_of(solid), snags)
        self.episode = Episode(terrain, scene.rover, scene.points("*?"), conditions)
        self._path: list[Pose] = []
        self._events: list[Event] = []

    def step(self, seconds: float | None = None) -> None:
        self.executive.look()
        command = self.executive.tick(self.episode.telemetry())
        self._path.append(self.executive.board.pose)
        self._events += self.executive.events
        self.episode.advance(command, seconds)

    def run(self, seconds: float) -> Drive:
        executive, episode = self.executive, self.episode
        while executive.outcome is None and episode.time < seconds:
            self.step()
        outcome, rover = executive.outcome, episode.rover
        status, reason = Status.RUNNING, (executive.root.tip() or executive.root).feedback_message
        if outcome is not None and outcome.result == "success":
            status = Status.SUCCESS
        elif outcome is not None:
            status, reason = Status.FAILURE, outcome.reason
        facts = episode.collected, rover.collisions, episode.arm_frozen, tuple(self._path), tuple(self._events)
        return Drive(status, reason, executive.board.time, rover.pose, rover.speed, *facts, executive.board)


def drive(
    subject: Subject,
    scene: str | None = None,
    *,
    seconds: float = 120.0,
    fps: float = 10.0,
    params: Mapping[str, Any] | None = None,
    scripted: Scripts | None = None,
    plugins: Iterable[Plugin] = (),
) -> Drive:
    """Run the subject until it ends, or for `seconds`. With no scene, the rover is at (20.5, 20.5) in an empty yard."""
    return ClosedLoop(as_mission(subject, params, scripted, plugins), scene, Conditions(fps)).run(seconds)


def _fine(squares: Array) -> Array:
    return np.asarray(squares.repeat(round(1 / GRID), axis=0).repeat(round(1 / GRID), axis=1))
