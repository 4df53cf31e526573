"""Occupancy grid mapping, with an inverse sensor model for the fan of rays.

Each cell in view polls the rays that cross it, so it is counted once in a frame. Its evidence is bounded and weighted
by range, so that a near view overturns many far ones.
"""

import math
from typing import NamedTuple

import cv2
import numpy as np

from blackboard import Settings
from blackboard.geometry import Array
from blackboard.worldmap import CELL, WorldMap
from navigation.compiled import borrowing, inlined
from perception.camera import Camera
from perception.ground import Rays

_POLLED = 0.35  # of a cell's side: rays that pass this near its centre cross it
_SEAM_REACH = 2  # cells beside a new one whose state may change with it, as a seam closes
_CLEARING_RATE = 3  # weak floor behind a wall is cleared so many times as fast as it was gained


class _Model(NamedTuple):
    """What the compiled loop needs of the camera and the settings."""

    focal_length: float
    obstacle_range: float
    ground_range: float
    most_evidence: float
    thickness: float
    sharp_range: float
    sheer_range: float
    far_evidence: float
    clearing_range: float
    clearing_depth: float


def map_rays(worldmap: WorldMap, camera: Camera, rays: Rays, weight: float, settings: Settings) -> None:
    """Add one frame. `weight` is how new its view is, up to 1."""
    tuning = settings.mapper
    model = _Model(
        focal_length=camera.focal_length,
        obstacle_range=settings.perception.obstacle_range,
        ground_range=settings.perception.ground_range,
        most_evidence=tuning.most_evidence,
        thickness=tuning.thickness,
        sharp_range=tuning.sharp_range,
        sheer_range=tuning.sheer_range,
        far_evidence=tuning.far_evidence,
        clearing_range=tuning.clearing_range,
        clearing_depth=tuning.clearing_depth,
    )
    centre = camera.pose.to_world(model.ground_range / 3)
    window = worldmap.window(centre, model.ground_range)
    corner = camera.pose.to_local(worldmap.point(window[0].start, window[1].start))
    layers = worldmap.evidence[window], worldmap.prior[window], worldmap.boulder[window], worldmap.seen_from[window]
    changed = np.zeros(layers[0].shape, np.uint8)
    _update_cells(*layers, changed, corner, camera.pose.yaw, rays.depth, rays.blocked, rays.sheer, weight, model)
    # Most evidence confirms what was known, and distance transforms are dear, so only what has changed is refreshed.
    left, top, width, height = cv2.boundingRect(changed)
    if width:
        row, column = window[0].start + top - _SEAM_REACH, window[1].start + left - _SEAM_REACH
        worldmap.refresh_window(
            (slice(row, row + height + 2 * _SEAM_REACH), slice(column, column + width + 2 * _SEAM_REACH))
        )


@borrowing
def _update_cells(
    evidence: Array,
    prior: Array,
    boulder: Array,
    seen_from: Array,
    changed: Array,
    corner: tuple[float, float],
    yaw: float,
    depths: Array,
    blocked: Array,
    sheer: Array,
    weight: float,
    model: _Model,
) -> None:
    """Add the evidence, and mark in `changed` each cell whose class it changes.

    `corner` is how far ahead of the camera, and to its left, the first cell lies.
    """
    cos, sin = math.cos(yaw) * CELL, math.sin(yaw) * CELL
    for row in range(evidence.shape[0]):
        for column in range(evidence.shape[1]):
            depth = corner[0] + column * cos + row * sin
            left = corner[1] + row * cos - column * sin
            if depth < CELL:
                continue
            middle = len(depths) / 2 - model.focal_length * left / depth
            distance = math.sqrt(depth**2 + left**2)
            if not 0 <= middle < len(depths) or distance > model.ground_range or depths[int(middle)] == 0:
                continue

            polled, clear, hit, sheer_hit = _poll(depth, distance, middle, depths, blocked, sheer, model)
            blur = 1 + (depth / model.sharp_range) ** 2
            trust = weight / (blur * math.sqrt(blur))
            known = evidence[row, column]
            old_class = _class_of(known + prior[row, column], boulder[row, column])
            if 3 * hit >= polled:  # a third of the rays make an obstacle
                evidence[row, column] = max(-model.most_evidence, known - trust)
                seen_from[row, column] = min(seen_from[row, column], depth)
                if depth < model.sheer_range:
                    boulder[row, column] += trust if 2 * sheer_hit >= hit else -trust
            elif 3 * clear > 2 * polled:
                evidence[row, column] = min(model.most_evidence, known + trust)
                seen_from[row, column] = min(seen_from[row, column], depth)
            elif clear == 0 and 0 < known < model.far_evidence:
                ray = int(middle)
                is_wall = blocked[ray] and not sheer[ray] and depths[ray] < model.clearing_range
                if is_wall and distance * (1 - depths[ray] / depth) < model.clearing_depth:
                    evidence[row, column] = max(0.0, known - _CLEARING_RATE * trust)
            new_class = _class_of(evidence[row, column] + prior[row, column], boulder[row, column])
            changed[row, column] = new_class != old_class


@inlined
def _class_of(belief: float, boulder: float) -> int:
    """A number for each of unknown, floor, wall and boulder."""
    return (belief > 0) + (belief < 0) * (2 + (boulder > 0))


@borrowing
def _poll(
    depth: float, distance: float, middle: float, depths: Array, blocked: Array, sheer: Array, model: _Model
) -> tuple[int, int, int, int]:
    """How many rays cross a cell; and how many of them pass on, end at an obstacle there, and at a sheer one."""
    stretch = distance / depth
    spread = _POLLED * CELL * model.focal_length * stretch / depth
    polled = clear = hit = sheer_hit = 0
    for ray in range(max(0, int(middle - spread)), min(len(depths), int(middle + spread) + 1)):
        if depths[ray] > 0:
            polled += 1
            behind = (depth - depths[ray]) * stretch
            if behind < 0:
                clear += 1
            elif behind < model.thickness and depths[ray] < model.obstacle_range and blocked[ray]:
                hit += 1
                sheer_hit += sheer[ray]
    return polled, clear, hit, sheer_hit
