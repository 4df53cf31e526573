"""Blob detection by colour: connected components of yellow, tested against their surroundings.

A sample in the open is plain yellow. A far one, or the cap of a buried one, is a few pixels wide, and JPEG leaves it
only a tint. So there are two thresholds, and what passes only the lower one is weak evidence.
"""

import math
import statistics
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import cv2
import numpy as np

from blackboard import Settings
from blackboard.geometry import Array, Point
from blackboard.messages import FRAME_WIDTH
from blackboard.settings.perception import DetectorSettings
from navigation.compiled import compiled

_TOP_ROW = 56  # the horizon is never higher at a tilt that is trusted
_SAND_TINT = 0.066  # by this share of its green, sand is yellower than grey
_JPEG_BLOCK = 16  # pixels; false colour rings through the block that holds a strong one
_LEAST_RIM = 4  # pixels from a blob to what counts as its surroundings
_ARM_ROWS, _ARM_PIXELS = 4, 25
_MOST_BLOBS = 12  # so that a frame full of noise cannot stall the tick

Box = tuple[int, int, int, int]
"""Left, top, width and height."""


@dataclass(frozen=True, slots=True)
class Blob:
    """A patch of the frame that may be a sample. All measures are in pixels."""

    left: int
    top: int
    width: int
    height: int
    column: float
    row: float
    diameter: float
    """The width that it would have without blur."""
    clarity: float = 1.0
    """Below 1, its colour has been smeared."""
    faint: bool = False
    """It is a mere tint."""
    confidence: float = 1.0

    @property
    def box(self) -> Box:
        return self.left, self.top, self.width, self.height

    @property
    def cut_by_the_edge(self) -> bool:
        return self.left == 0 or self.left + self.width == FRAME_WIDTH

    @property
    def area(self) -> int:
        return self.width * self.height

    def is_beside(self, other: "Blob") -> bool:
        """Near enough to be false colour that JPEG has made of the other."""
        across = abs(self.column - other.column) - (self.width + other.width) / 2
        down = abs(self.row - other.row) - (self.height + other.height) / 2
        return max(across, down) <= _JPEG_BLOCK


def find_blobs(frame: Array, sand: float, settings: Settings) -> list[Blob]:
    """`sand` is the brightness that thresholds are shares of."""
    if _arm_in_view(frame):
        return []
    colours = _Colours(frame, sand, settings.detector)
    blobs = _without_specks(colours.plain_blobs(settings.perception.sample_yellowness * sand), settings.detector)
    for blob in sorted(colours.faint_blobs(), key=lambda blob: -blob.clarity):
        if not any(blob.is_beside(other) for other in blobs):
            blobs.append(blob)
    return blobs


def blobs_in_mask(mask: Array, frame: Array, settings: Settings) -> list[Blob]:
    """The same, where a user's segmenter has said which pixels are samples."""
    if _arm_in_view(frame):
        return []
    blobs = (
        Blob(left, top + _TOP_ROW, width, height, column, row + _TOP_ROW, diameter=width)
        for (left, top, width, height), (column, row) in _components(mask[_TOP_ROW:])
    )
    return _without_specks(blobs, settings.detector)


def _without_specks(candidates: Iterable[Blob], settings: DetectorSettings) -> list[Blob]:
    """Non-maximum suppression: a speck beside a larger blob belongs to it."""
    blobs: list[Blob] = []
    for blob in sorted(candidates, key=lambda blob: -blob.area)[:_MOST_BLOBS]:
        if not any(blob.is_beside(other) and blob.area < settings.ringing * other.area for other in blobs):
            blobs.append(blob)
    return blobs


class _Colours:
    """The part of a frame where samples can be."""

    def __init__(self, frame: Array, sand: float, settings: DetectorSettings) -> None:
        self._sand = sand
        self._settings = settings
        blue, self._green, self._red = cv2.split(frame[_TOP_ROW:])
        self._yellowness = cv2.subtract(cv2.min(self._green, self._red), blue)

    def plain_blobs(self, threshold: float) -> Iterator[Blob]:
        for box, centre in self._patches(self._yellowness, threshold, self._settings.green_to_red, 1):
            peak, backdrop = _peak_and_backdrop(self._yellowness, box)
            if peak - backdrop > self._settings.contrast * max(threshold, 2 * backdrop):
                yield self._measure(box, centre)

    def faint_blobs(self) -> Iterator[Blob]:
        settings = self._settings
        tint = cv2.addWeighted(self._yellowness, 1, self._green, -_SAND_TINT, 0)
        threshold = settings.faint_tint * self._sand
        for box, centre in self._patches(tint, threshold, settings.faint_green_to_red, settings.faint_pixels):
            # The foot of an ochre face is wider than JPEG can smear a sample, or has more tint beside it.
            if box[2] <= _JPEG_BLOCK and _stands_alone(tint, box, settings.faint_contrast):
                confidence = 1.0 if self._is_bright_speck(box) else settings.faint_confidence
                yield replace(self._measure(box, centre), faint=True, confidence=confidence)

    def _patches(
        self, layer: Array, threshold: float, green_to_red: float, least_pixels: int
    ) -> Iterator[tuple[Box, Point]]:
        """The box and the centre of each patch where the layer is above the threshold."""
        mask = layer > int(threshold)  # against a float, numpy would convert every pixel
        if np.count_nonzero(mask) >= least_pixels:
            mask &= self._green > cv2.convertScaleAbs(self._red, alpha=green_to_red)
            yield from _components(mask, least_pixels)

    def _is_bright_speck(self, box: Box) -> bool:
        """JPEG keeps brightness better than colour. False tints lie on the edge of the sand, which is as bright."""
        left, top, width, height = box
        column, row = cv2.minMaxLoc(self._green[top : top + height, left : left + width])[3]
        return _stands_alone(self._green, (left + column, top + row, 1, 1), self._settings.speck_brightness)

    def _measure(self, box: Box, centre: Point) -> Blob:
        left, top, width, height = box
        patch = self._yellowness[top : top + height, max(0, left - 2) : left + width + 2]
        clarity = min(1.0, float(patch.max()) / (self._settings.full_yellow * self._sand))
        # JPEG smears a small blob wider and fainter, and keeps the sum of its colour.
        diameter = _width_at_half_peak(patch) * math.sqrt(clarity)
        column, row = centre
        return Blob(left, top + _TOP_ROW, width, height, column, row + _TOP_ROW, diameter, clarity)


def _components(mask: Array, least_pixels: int = 1) -> Iterator[tuple[Box, Point]]:
    """The box and the centre of each connected component."""
    x, y, width, height = cv2.boundingRect(mask.view(np.uint8))
    if width:
        part = mask.view(np.uint8)[y : y + height, x : x + width]  # labelling is dear, so only this
        _, _, stats, centres = cv2.connectedComponentsWithStats(part, connectivity=8)
        for (left, top, *size, pixels), (column, row) in zip(stats[1:].tolist(), centres[1:].tolist(), strict=True):
            if pixels >= least_pixels:
                yield (x + left, y + top, *size), (x + column, y + row)


@compiled
def _surroundings(layer: Array, box: Box) -> Array:
    left, top, width, height = box
    rim = _LEAST_RIM + max(width, height) // 2
    return layer[max(0, top - rim) : top + height + rim, max(0, left - rim) : left + width + rim]


@compiled
def _stands_alone(layer: Array, box: Box, ratio: float) -> bool:
    """Whether the peak is `ratio` times anything on a ring round the box."""
    around = _surroundings(layer, box)
    ring = max(around[0].max(), around[-1].max(), around[:, 0].max(), around[:, -1].max())
    return bool(around.max() > ratio * ring)


def _peak_and_backdrop(yellowness: Array, box: Box) -> tuple[float, float]:
    """A sample is far yellower than what is above and beside it. A bright speck on an ochre face is not."""
    left, top, width, height = box
    around = _surroundings(yellowness, box)
    backdrop = statistics.median(np.concatenate([around[0], around[:, 0], around[:, -1]]).tolist())
    return float(yellowness[top : top + height, left : left + width].max()), float(backdrop)


def _width_at_half_peak(yellowness: Array) -> float:
    """To a fraction of a pixel: a column near half the peak counts in part."""
    profile = yellowness.max(axis=0).astype(float)
    return float(np.clip((profile / profile.max() - 0.35) / 0.4, 0, 1).sum())


@compiled
def _arm_in_view(frame: Array) -> bool:
    """The red arm comes down from the top of the frame, and what it holds is not on the ground."""
    red_pixels = 0
    for row in range(_ARM_ROWS):
        for column in range(frame.shape[1]):
            red_pixels += frame[row, column, 2] > max(70, 3 * int(frame[row, column, 1]))
    return red_pixels >= _ARM_PIXELS
