"""How far the sand reaches along each ray of the frame."""

from typing import NamedTuple

import cv2
import numpy as np
from numba import njit

from blackboard.geometry import Array
from blackboard.messages import FRAME_HEIGHT, FRAME_WIDTH
from blackboard.settings import PerceptionSettings
from perception.camera import Camera

_DARKEST_SAND, _BRIGHTEST_SAND = 135.0, 250.0  # shade in a dim picture; sun in a bright one
_HORIZON_ROWS = 0.75  # nearer the horizon than this, a row says nothing about range
_WIDEST_TRACK = 0.6  # metres along a ray; wheel tracks are speckles, so sand soon shows again
_SHEER_ROWS = 2  # a boulder turns from sand to dark within this; a wall's foot fades over many more
_SHEER_BRIGHTNESS = 0.22


class Rays(NamedTuple):
    """One ray for each column of a levelled frame."""

    right: Array
    depth: Array
    """To the end of clear ground; 0 where the ray shows none."""
    sheer: Array


class _Levels(NamedTuple):
    ground: float
    rock: float
    sheer: float
    edge_share: float


def sand_brightness(grey: Array) -> float:
    """The level that thresholds are shares of. It is bounded, so that rock alone never passes for sand."""
    return min(_BRIGHTEST_SAND, max(_DARKEST_SAND, float(np.percentile(grey[FRAME_HEIGHT // 2 :: 6, ::12], 85))))


def ground_brightness(frame: Array) -> Array:
    """The frame in grey, with samples as bright as sand: they lie on the ground and block nothing."""
    grey = cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY)
    blue, green, _ = cv2.split(frame)
    return cv2.add(grey, cv2.threshold(cv2.subtract(green, blue), 60, 0, cv2.THRESH_TOZERO)[1])


def trace_ground(grey: Array, sand: float, camera: Camera, settings: PerceptionSettings) -> Rays:
    right = (np.arange(FRAME_WIDTH) - (FRAME_WIDTH - 1) / 2) / camera.focal_length
    levels = _Levels(
        sand * settings.ground_brightness,
        sand * settings.rock_brightness,
        sand * _SHEER_BRIGHTNESS,
        settings.edge_brightness,
    )
    scale = camera.height * camera.focal_length
    rows, sheer = _trace(grey, camera.to_pixels, right, camera.focal_length, scale, levels)
    return Rays(right, np.where(rows > 0, scale / np.maximum(rows, _HORIZON_ROWS), 0.0), sheer)


@njit(cache=True, inline="always")
def _look(grey: Array, to_pixels: Array, right: float, down: float) -> float:
    """The brightness in one direction, or -1 outside the frame."""
    depth = to_pixels[2, 0] * right + to_pixels[2, 1] * down + to_pixels[2, 2]
    x = (to_pixels[0, 0] * right + to_pixels[0, 1] * down + to_pixels[0, 2]) / depth
    y = (to_pixels[1, 0] * right + to_pixels[1, 1] * down + to_pixels[1, 2]) / depth
    if not (0 <= x < FRAME_WIDTH - 1 and 0 <= y < FRAME_HEIGHT - 1):
        return -1.0
    column, row = int(x), int(y)
    s, t = x - column, y - row
    upper = grey[row, column] * (1 - s) + grey[row, column + 1] * s
    lower = grey[row + 1, column] * (1 - s) + grey[row + 1, column + 1] * s
    return float(upper * (1 - t) + lower * t)


@njit(cache=True)
def _trace(
    grey: Array, to_pixels: Array, rights: Array, focal: float, scale: float, levels: _Levels
) -> tuple[Array, Array]:
    """Walk up each column to the first obstacle; give its row below the horizon, and whether it is sheer."""
    rows, sheer = np.zeros(len(rights)), np.zeros(len(rights), np.bool_)
    column = np.zeros(FRAME_HEIGHT // 2 + 1)
    for ray, right in enumerate(rights):
        last_sand, brightest = -1, 0.0
        for step in range(FRAME_HEIGHT // 2, -1, -1):
            row = step - 0.5
            level = column[step] = _look(grey, to_pixels, right, row / focal)
            if step == 0 or (level < 0 and last_sand > 0):
                break
            if level >= levels.ground:
                last_sand, brightest = step, max(brightest, level)
            elif 0 <= level < levels.rock or (last_sand > 0 and scale / row - scale / last_sand > _WIDEST_TRACK):
                break
        if last_sand > 0:
            rows[ray] = _edge(column, last_sand, max(levels.ground, brightest * levels.edge_share))
            sheer[ray] = 0 <= _look(grey, to_pixels, right, (rows[ray] - _SHEER_ROWS) / focal) < levels.sheer
    return rows, sheer


@njit(cache=True, inline="always")
def _edge(column: Array, step: int, level: float) -> float:
    """Coming back from `step`, the row where the sand is first as bright as `level`, to a fraction of a pixel."""
    while column[step] < level:
        step += 1
    above = column[step - 1]
    return float(step - 0.5 - ((column[step] - level) / (column[step] - above) if 0 <= above < level else 0.0))
