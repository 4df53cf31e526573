"""Reading traffic signals."""

import cv2
import numpy as np

from blackboard import Signal
from blackboard.geometry import Array
from blackboard.signals import SIGNAL_HEIGHT, SIGNAL_WIDTH
from perception.camera import Camera

_RANGE = 15.0  # further off, a lamp is under three pixels wide
_AGREEING_FRAMES = 3
_FORGET_SECONDS = 1.0
_CROP = (16, 32)
_LAMPS, _TOP_LAMP, _MIDDLE_LAMP, _BOTTOM_LAMP = slice(4, 12), slice(2, 16), slice(10, 22), slice(14, 30)
_AXIS, _LAMP_CENTRES = slice(6, 10), (slice(4, 11), slice(13, 19), slice(21, 28))
_LIGHTNESS_SHARE = 0.15
_LEAST_LEAD = 3.0  # in CIELAB units: low, since a missed red is worse than a needless stop


def is_red(bgr_crop: Array) -> bool:
    """Whether an upright traffic light, cropped to its housing, shows red."""
    if bgr_crop.ndim != 3 or bgr_crop.shape[2] != 3 or bgr_crop.size == 0 or bgr_crop.dtype != np.uint8:
        raise ValueError(f"is_red needs an 8-bit BGR picture, not {bgr_crop.dtype} of shape {bgr_crop.shape}")
    lab = cv2.cvtColor(cv2.resize(bgr_crop, _CROP, interpolation=cv2.INTER_AREA), cv2.COLOR_BGR2LAB).astype(np.float32)
    # Colour is measured from the crop's median, so a blue housing or a warm sky counts as grey.
    redness, yellowness = (cv2.blur(lab[..., axis] - np.median(lab[..., axis]), (3, 3))[:, _LAMPS] for axis in (1, 2))
    red = (redness - 0.6 * np.maximum(yellowness, 0))[_TOP_LAMP].max()
    yellow, green = (yellowness - np.abs(redness) / 2)[_MIDDLE_LAMP].max(), -redness[_BOTTOM_LAMP].min()
    # Far off, JPEG leaves little colour and rings it with false colour. Which lamp is brightest survives.
    top, *lower = (cv2.blur(lab[..., 0], (3, 3))[rows, _AXIS].mean(axis=1).max() for rows in _LAMP_CENTRES)
    return bool(red - max(yellow / 2, green) + _LIGHTNESS_SHARE * (top - max(lower)) > _LEAST_LEAD)


def watch_signals(signals: list[Signal], frame: Array, camera: Camera, time: float) -> None:
    for signal in signals:
        crop = _crop(signal, frame, camera)
        if crop is not None:
            signal.votes, signal.seen_at = [*signal.votes, is_red(crop)][-_AGREEING_FRAMES:], time
            if len(signal.votes) == _AGREEING_FRAMES and len(set(signal.votes)) == 1:
                signal.red = signal.votes[0]
        elif time - signal.seen_at > _FORGET_SECONDS:
            signal.red, signal.votes = None, []


def _crop(signal: Signal, frame: Array, camera: Camera) -> Array | None:
    """The signal's housing, if all of it is in the picture and near enough."""
    centre = camera.project(signal.position, signal.height)
    if centre is None or camera.pose.distance_to(signal.position) > _RANGE:
        return None
    column, row, depth = centre
    width, height = (metres * camera.focal_length / depth for metres in (SIGNAL_WIDTH, SIGNAL_HEIGHT))
    if not (width / 2 <= column < frame.shape[1] - width / 2 and height / 2 <= row < frame.shape[0] - height / 2):
        return None
    return cv2.getRectSubPix(frame, (round(width) + 1, round(height) + 1), (column, row))
