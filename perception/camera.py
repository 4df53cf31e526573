"""The pinhole camera model, as a homography that takes out the rover's pitch and roll."""

import math
from functools import cached_property

import numpy as np

from blackboard.geometry import Array, Point, Pose
from blackboard.messages import FRAME_HEIGHT, FRAME_WIDTH
from blackboard.settings.perception import CameraSettings
from navigation.compiled import compiled

_NEAREST = 0.05  # metres in front of the lens


class Camera:
    """The camera at one pose. A direction is (right, down) for each metre of level depth."""

    def __init__(self, settings: CameraSettings, pose: Pose) -> None:
        self.focal_length = settings.focal_length
        self.pose = Pose(*pose.to_world(settings.ahead), pose.yaw)
        # The body pitches about its centre, so the camera dips with the nose.
        self.height = max(settings.height / 2, settings.height - settings.ahead * math.sin(pose.pitch))
        self.to_pixels = _homography(self.focal_length, pose.pitch, pose.roll)
        """The homography from (right, down, 1) to a pixel."""

    @cached_property
    def _from_pixels(self) -> Array:
        return np.linalg.inv(self.to_pixels)

    def direction(self, column: float, row: float) -> Point:
        right, down, depth = (self._from_pixels @ (column, row, 1.0)).tolist()
        return right / depth, down / depth

    def pixels(self, right: Array, down: Array) -> Array:
        return _transformed(self.to_pixels, right, down)

    def project(self, point: Point, height: float = 0.0) -> tuple[float, float, float] | None:
        """The column, row and depth of a point `height` above the ground; None if it is behind the camera."""
        depth, left = self.pose.to_local(point)
        column, row, scale = self.to_pixels @ (-left, self.height - height, depth)
        if min(depth, scale) <= _NEAREST:
            return None
        return float(column / scale), float(row / scale), depth


def _homography(focal_length: float, pitch: float, roll: float) -> Array:
    lens = np.array([[focal_length, 0, (FRAME_WIDTH - 1) / 2], [0, focal_length, (FRAME_HEIGHT - 1) / 2], [0, 0, 1]])
    return np.asarray(lens @ (_rolled(roll) @ _pitched(pitch)))


@compiled
def _transformed(homography: Array, x: Array, y: Array) -> Array:
    points = np.empty((len(x), 2))
    for i in range(len(x)):
        scale = homography[2, 0] * x[i] + homography[2, 1] * y[i] + homography[2, 2]
        for axis in range(2):
            points[i, axis] = (homography[axis, 0] * x[i] + homography[axis, 1] * y[i] + homography[axis, 2]) / scale
    return points


def _rolled(angle: float) -> Array:
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array([[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]])


def _pitched(angle: float) -> Array:
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array([[1, 0, 0], [0, cos, -sin], [0, sin, cos]])
