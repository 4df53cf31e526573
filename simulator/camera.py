"""The rover's camera: a level view is ray-marched column by column, then tilted by a homography."""

import math
from collections.abc import Sequence

import cv2
import numpy as np
from numba import njit

from blackboard import Point, Pose
from blackboard.activity import SIGNAL_HEIGHT, SIGNAL_WIDTH
from blackboard.geometry import Array
from blackboard.messages import FRAME_HEIGHT, FRAME_WIDTH
from simulator.rover import WHEELS, Rover
from simulator.signals import TrafficLight
from simulator.terrain import GRID, bilinear, sample_at
from simulator.world import World

_FOCAL = 80 / math.tan(math.radians(35))
_AHEAD, _ABOVE = 0.429, 0.215
_WIDE, _TALL = 352, 200  # the level view, with a margin for the tilt
_SAMPLE_RADIUS = 0.078
_TRACK_CELL, _TRACK_SECONDS = 0.05, 60
_NOTHING = 1e9
_LAMPS = {"red": (0.42, (70, 60, 255)), "yellow": (0.0, (60, 215, 255)), "green": (-0.42, (190, 245, 60))}


class Camera:
    def __init__(self, world: World) -> None:
        self._world = world
        grain = cv2.blur(np.random.default_rng(0).normal(size=(256, 256)).astype(np.float32), (3, 3))
        self._grain = grain / grain.std()
        self._tracks = np.zeros([2 * side for side in world.sand.shape], np.int32)  # when each wheel track fades
        self._wheels: list[Point] = []
        self._view = np.zeros((_WIDE, _TALL, 3), np.uint8)
        self._depth = np.zeros((_WIDE, _TALL), np.float32)

    def frame(self, rover: Rover, samples: Sequence[Point], lights: Sequence[TrafficLight], time: float) -> Array:
        """The BGR picture."""
        world, height = self._world, self._world.terrain.height
        self._leave_tracks(rover.pose, time)
        eye = Pose(*rover.pose.to_world(_AHEAD), rover.yaw)
        z = max(rover.z + _ABOVE - _AHEAD * math.sin(rover.pitch), sample_at(height, eye.x, eye.y) + 0.05)
        layers = height, world.sand, world.light, world.boulders_low, world.boulders_high
        _march(layers, world.ochre, self._grain, self._tracks, int(time), eye.x, eye.y, z, eye.yaw, self._view, self._depth)
        for x, y in samples:
            radius = _SAMPLE_RADIUS * (0.84 + 0.32 * ((7 * x + 13 * y) % 1))  # Unity scales each by ±16 %
            centre = max(0.068, sample_at(height, x, y) + 0.03)  # never buried whole
            self._draw_sample(*eye.to_local((x, y)), z - centre, radius, sample_at(world.light, x, y))
        for light in lights:
            self._draw_light(*eye.to_local(light.signal.position), z - light.signal.height, light.colour(time))
        tilt, size = _level_to_camera(rover.pitch, rover.roll), (FRAME_WIDTH, FRAME_HEIGHT)
        return cv2.warpPerspective(cv2.transpose(self._view), tilt, size, borderMode=cv2.BORDER_REPLICATE)

    def _leave_tracks(self, pose: Pose, time: float) -> None:
        wheels = [pose.to_world(*wheel) for wheel in WHEELS[2:].tolist()]
        for ends in zip(self._wheels, wheels, strict=False):
            start, end = ((int(x / _TRACK_CELL), int(y / _TRACK_CELL)) for x, y in ends)
            cv2.line(self._tracks, start, end, (int(time) + _TRACK_SECONDS,), 2)
        self._wheels = wheels

    def _patch(self, ahead: float, left: float, below: float, wide: float, tall: float) -> tuple[Array, Array, Array, Array]:
        """The pixels round a point, each one's offset right and down from it in metres, and which are not hidden."""
        scale = _FOCAL / ahead
        u, v = _WIDE / 2 - left * scale, _TALL / 2 + below * scale
        window = tuple(
            slice(min(side, max(0, int(middle - half * scale - 1))), min(side, max(0, int(middle + half * scale + 2))))
            for middle, half, side in ((u, wide, _WIDE), (v, tall, _TALL))
        )
        columns, rows = np.mgrid[window] + 0.5
        return self._view[window], (columns - u) / scale, (rows - v) / scale, self._depth[window] > ahead - _SAMPLE_RADIUS

    def _draw_sample(self, ahead: float, left: float, below: float, radius: float, lit: float) -> None:
        if 0.12 < ahead < 40 and abs(left) < 2 * ahead:
            stretch = math.hypot(1, left / ahead)  # a ball looks wider towards the frame's edge
            pixels, right, down, seen = self._patch(ahead, left, below, radius * stretch, radius)
            seen &= (right / stretch) ** 2 + down**2 < radius**2
            pixels[seen] = np.outer((150 + 40 * lit - 35 * down / radius)[seen], (0.05, 0.84, 1.0))

    def _draw_light(self, ahead: float, left: float, below: float, colour: str) -> None:
        if 0.3 < ahead < 60 and abs(left) < 2 * ahead:
            pixels, right, down, seen = self._patch(ahead, left, below, SIGNAL_WIDTH / 2, max(SIGNAL_HEIGHT / 2, _ABOVE - below))
            pixels[seen & (np.abs(right) < 0.04) & (down > 0) & (down < _ABOVE - below)] = 150
            pixels[seen & (np.abs(right) < SIGNAL_WIDTH / 2) & (np.abs(down) < SIGNAL_HEIGHT / 2)] = 32
            for lamp, (up, bgr) in _LAMPS.items():
                pixels[seen & (right**2 + (down + up) ** 2 < 0.19**2)] = bgr if lamp == colour else 50


def _level_to_camera(pitch: float, roll: float) -> Array:
    cp, sp, cr, sr = math.cos(pitch), math.sin(pitch), math.cos(roll), math.sin(roll)
    turn = np.array([[cr, -sr * cp, sr * sp], [sr, cr * cp, -cr * sp], [0, sp, cp]])
    from_level = np.array([[1, 0, 0.5 - _WIDE / 2], [0, 1, 0.5 - _TALL / 2], [0, 0, _FOCAL]])
    return np.asarray(np.array([[_FOCAL, 0, FRAME_WIDTH / 2 - 0.5], [0, _FOCAL, FRAME_HEIGHT / 2 - 0.5], [0, 0, 1]]) @ turn @ from_level)


@njit(cache=True, fastmath=True)
def _march(
    layers: tuple[Array, Array, Array, Array, Array],
    ochre: Array,
    grain: Array,
    tracks: Array,
    now: int,
    eye_x: float,
    eye_y: float,
    eye_z: float,
    yaw: float,
    view: Array,
    depth: Array,
) -> None:
    """From near to far, each step paints the rows that rise above all that was nearer."""
    height, sand, light, low, high = layers
    east_edge, north_edge = (height.shape[1] - 2) * GRID, (height.shape[0] - 2) * GRID
    for column in range(_WIDE):
        side = (column + 0.5 - _WIDE / 2) / _FOCAL
        east, north = math.cos(yaw) + side * math.sin(yaw), math.sin(yaw) - side * math.cos(yaw)
        depth[column, :] = _NOTHING
        painted, far, near = _TALL, 0.12, 0.12
        while painted > 0:
            x, y = eye_x + east * far, eye_y + north * far
            if not (0.2 < x < east_edge and 0.2 < y < north_edge):
                break
            ground = bilinear(height, x, y)
            top = max(0, math.ceil(_TALL / 2 - 0.5 + _FOCAL * (eye_z - ground) / far))
            if top < painted:
                sandy, lit, tint = bilinear(sand, x, y), bilinear(light, x, y), bilinear(ochre, x * GRID, y * GRID)
                for row in range(top, painted):
                    if depth[column, row] < _NOTHING / 2:
                        continue
                    rise = (_TALL / 2 - row - 0.5) / _FOCAL
                    hit = min(far, max(near, (ground - eye_z) / rise)) if rise < 0 else far
                    hit_x, hit_y, hit_z = eye_x + east * hit, eye_y + north * hit, eye_z + rise * hit
                    speck = grain[int((hit_y + hit_z) * 30) & 255, int((hit_x - hit_z) * 30) & 255]
                    bright, dark = sandy * (200 + 46 * lit + 3 * speck), (1 - sandy) * (42 + 24 * lit) * (1 + 0.2 * speck)
                    if hit < 8 and speck > -0.3 and tracks[int(hit_y / _TRACK_CELL), int(hit_x / _TRACK_CELL)] > now:
                        bright *= 0.72
                    view[column, row, 0] = min(255.0, max(0.0, bright * 0.84 + dark * (0.55 + 0.1 * tint)))
                    view[column, row, 1] = min(255.0, max(0.0, bright * 0.91 + dark * (0.65 + 0.6 * tint)))
                    view[column, row, 2] = min(255.0, max(0.0, bright + dark * (1 + 0.75 * tint)))
                    depth[column, row] = hit
                painted = top
            i, j = int(y / GRID), int(x / GRID)
            if high[i, j] > ground:
                first = max(0, int(_TALL / 2 + _FOCAL * (eye_z - high[i, j]) / far))
                for row in range(first, min(painted, int(_TALL / 2 + _FOCAL * (eye_z - low[i, j]) / far) + 1)):
                    if depth[column, row] > _NOTHING / 2:
                        up = eye_z + (_TALL / 2 - row) / _FOCAL * far
                        shade = max(3.0, 20 + 8 * grain[int((y + up) * 9) & 255, int((x - up) * 9) & 255])
                        view[column, row, 0], view[column, row, 1], view[column, row, 2] = shade * 0.7, shade * 0.8, shade
                        depth[column, row] = far
            near, far = far, far + 0.03 + far * (0.025 if far < 20 else 0.06)
        for row in range(painted):
            if depth[column, row] > _NOTHING / 2:
                sky = 75 + 0.7 * row
                view[column, row, 0], view[column, row, 1], view[column, row, 2] = sky * 0.88, sky * 0.92, sky
