"""The rover's camera: a level view is ray-marched column by column, then tilted by a homography."""

import math
from typing import NamedTuple

import cv2
import numpy as np

from blackboard import Point, Pose, Signal
from blackboard.geometry import Array
from blackboard.messages import FRAME_HEIGHT, FRAME_WIDTH
from blackboard.signals import SIGNAL_HEIGHT, SIGNAL_WIDTH
from navigation.compiled import approximate
from simulator.contact import WHEELS
from simulator.ray_march import FOCAL, TALL, TRACK_CELL, WIDE, march
from simulator.terrain import sample_at
from simulator.world import World

_AHEAD = 0.429
_ABOVE = 0.215
_LOWEST_EYE = 0.05  # above the ground, when the nose digs into a slope
_SAMPLE_RADIUS = 0.078
_BURIED_DEPTH = 0.05  # of a buried sample's centre
_SAMPLE_BGR = (0.05, 0.84, 1.0)
_TRACK_SECONDS = 60
_LAMP_RADIUS = 0.19
_POLE_RADIUS = 0.04
_LAMP_HEIGHTS = {"red": 0.42, "yellow": 0.0, "green": -0.42}
_LAMP_BGR = {"red": (70, 60, 255), "yellow": (60, 215, 255), "green": (190, 245, 60)}
_POLE_GREY, _HOUSING_GREY, _UNLIT_GREY = 150, 32, 50


class Shot(NamedTuple):
    """What a picture shows, besides the world."""

    pose: Pose
    z: float
    """The height of the ground under the rover."""
    samples: tuple[Point, ...] = ()
    lights: tuple[tuple[Signal, str], ...] = ()
    """Each with its colour."""
    time: float = 0.0


class _Sprite(NamedTuple):
    """The pixels round a small object, which is drawn flat."""

    pixels: Array
    right: Array
    """Each pixel's offset from the object's centre, in metres."""
    down: Array
    visible: Array


class Camera:
    def __init__(self, world: World) -> None:
        self._world = world
        grain = cv2.blur(np.random.default_rng(0).normal(size=(256, 256)).astype(np.float32), (3, 3))
        self._grain = grain / grain.std()
        self._tracks = np.zeros([2 * side for side in world.sand.shape], np.int32)  # when each wheel track fades
        self._wheels: list[Point] = []
        self._view = np.zeros((WIDE, TALL), np.uint32)
        self._depth = np.zeros((WIDE, TALL), np.float32)

    def frame(self, shot: Shot) -> Array:
        """The BGR picture."""
        world, height, pose = self._world, self._world.terrain.height, shot.pose
        self.leave_tracks(shot)
        eye = Pose(*pose.to_world(_AHEAD), pose.yaw)
        z = max(shot.z + _ABOVE - _AHEAD * math.sin(pose.pitch), sample_at(height, eye.x, eye.y) + _LOWEST_EYE)
        layers = height, world.sand, world.light, world.boulders_low, world.boulders_high
        # The less the tilt, the less of the level view can come into the frame.
        margin = max(0, (TALL - FRAME_HEIGHT) // 2 - 3 - math.ceil(3 * FOCAL * pose.tilt))
        march(
            *layers,
            world.ochre,
            self._grain,
            self._tracks,
            int(shot.time),
            (eye.x, eye.y, z, eye.yaw),
            margin,
            self._view,
            self._depth,
        )
        for x, y in shot.samples:
            radius = _SAMPLE_RADIUS * (0.84 + 0.32 * ((7 * x + 13 * y) % 1))  # Unity scales each by ±16 %
            ground = sample_at(height, x, y)
            centre = ground - _BURIED_DEPTH if (x, y) in world.buried else max(0.068, ground + 0.03)
            self._draw_sample(*eye.to_local((x, y)), z - centre, radius, sample_at(world.light, x, y))
        for signal, colour in shot.lights:
            self._draw_light(*eye.to_local(signal.position), z - signal.height, colour)
        tilt = _level_to_camera(pose.pitch, pose.roll)
        level = _channels(self._view)
        tilted = cv2.warpPerspective(level, tilt, (FRAME_WIDTH, FRAME_HEIGHT), borderMode=cv2.BORDER_REPLICATE)
        return cv2.cvtColor(tilted, cv2.COLOR_BGRA2BGR)

    def warm_up(self) -> None:
        """Run every compiled loop once."""
        pose = Pose(*self._world.start)
        self.frame(Shot(pose, z=0.0, samples=(pose.to_world(1.0),)))

    def leave_tracks(self, shot: Shot) -> None:
        wheels = [shot.pose.to_world(*wheel) for wheel in WHEELS[2:].tolist()]
        for ends in zip(self._wheels, wheels, strict=False):
            start, end = ((int(x / TRACK_CELL), int(y / TRACK_CELL)) for x, y in ends)
            cv2.line(self._tracks, start, end, (int(shot.time) + _TRACK_SECONDS,), 2)
        self._wheels = wheels

    def _sprite(self, ahead: float, left: float, below: float, half_width: float, half_height: float) -> _Sprite:
        scale = FOCAL / ahead
        column = WIDE / 2 - left * scale
        row = TALL / 2 + below * scale
        window = slice(*_span(column, half_width * scale, WIDE)), slice(*_span(row, half_height * scale, TALL))
        columns, rows = np.mgrid[window] + 0.5
        pixels = _channels(self._view)[window][..., :3]
        visible = self._depth[window] > ahead - _SAMPLE_RADIUS
        return _Sprite(pixels, (columns - column) / scale, (rows - row) / scale, visible)

    def _draw_sample(self, ahead: float, left: float, below: float, radius: float, lit: float) -> None:
        if 0.12 < ahead < 40 and abs(left) < 2 * ahead:
            _draw_ball(_channels(self._view), self._depth, ahead, left, below, radius, 150 + 40 * lit)

    def _draw_light(self, ahead: float, left: float, below: float, colour: str) -> None:
        if 0.3 < ahead < 60 and abs(left) < 2 * ahead:
            pole = _ABOVE - below
            half_width, half_height = SIGNAL_WIDTH / 2, SIGNAL_HEIGHT / 2
            pixels, right, down, visible = self._sprite(ahead, left, below, half_width, max(half_height, pole))
            pixels[visible & (np.abs(right) < _POLE_RADIUS) & (down > 0) & (down < pole)] = _POLE_GREY
            pixels[visible & (np.abs(right) < half_width) & (np.abs(down) < half_height)] = _HOUSING_GREY
            for lamp, up in _LAMP_HEIGHTS.items():
                lens = visible & (right**2 + (down + up) ** 2 < _LAMP_RADIUS**2)
                pixels[lens] = _LAMP_BGR[lamp] if lamp == colour else _UNLIT_GREY


@approximate
def _draw_ball(view: Array, depth: Array, ahead: float, left: float, below: float, radius: float, level: float) -> None:
    scale = FOCAL / ahead
    stretch = math.hypot(1, left / ahead)  # a ball looks wider towards the frame's edge
    middle_column, middle_row = WIDE / 2 - left * scale, TALL / 2 + below * scale
    for column in range(*_span(middle_column, radius * stretch * scale, WIDE)):
        for row in range(*_span(middle_row, radius * scale, TALL)):
            right = (column + 0.5 - middle_column) / (radius * stretch * scale)
            down = (row + 0.5 - middle_row) / (radius * scale)
            if right**2 + down**2 < 1 and depth[column, row] > ahead - _SAMPLE_RADIUS:
                for channel, share in enumerate(_SAMPLE_BGR):
                    view[column, row, channel] = (level - 35 * down) * share


@approximate
def _span(middle: float, half: float, side: int) -> tuple[int, int]:
    """The pixels within `half` of `middle`, and one more each way, as far as the view has them."""
    first = min(side, max(0, int(middle - half - 1)))
    last = min(side, max(0, int(middle + half + 2)))
    return first, last


def _channels(packed: Array) -> Array:
    return packed.view(np.uint8).reshape(*packed.shape, 4)


def _level_to_camera(pitch: float, roll: float) -> Array:
    """The homography to the frame from the level view, which is stored column by column."""
    cos_pitch, sin_pitch = math.cos(pitch), math.sin(pitch)
    cos_roll, sin_roll = math.cos(roll), math.sin(roll)
    pitched = np.array([[1, 0, 0], [0, cos_pitch, -sin_pitch], [0, sin_pitch, cos_pitch]])
    rolled = np.array([[cos_roll, -sin_roll, 0], [sin_roll, cos_roll, 0], [0, 0, 1]])
    from_level = np.array([[0, 1, 0.5 - WIDE / 2], [1, 0, 0.5 - TALL / 2], [0, 0, FOCAL]])
    to_frame = np.array([[FOCAL, 0, FRAME_WIDTH / 2 - 0.5], [0, FOCAL, FRAME_HEIGHT / 2 - 0.5], [0, 0, 1]])
    return np.asarray(to_frame @ (rolled @ pitched) @ from_level)
