"""Ground segmentation by column scan: each column of the levelled frame is walked up to where the sand ends.

The result is a fan of ranges, as from a laser scanner. Thresholds are shares of the frame's own sand, so they follow
the exposure. A row is counted in pixels below the horizon, and ground in that row lies at a depth of `scale / row`.
"""

from typing import NamedTuple

import cv2
import numpy as np

from blackboard import Settings
from blackboard.geometry import Array
from blackboard.messages import FRAME_HEIGHT, FRAME_WIDTH
from blackboard.settings.perception import GroundSettings
from navigation.compiled import borrowing, compiled
from perception.camera import Camera

_HORIZON_ROWS = 0.75  # nearer the horizon than this, a row says nothing about range
_PROBE_ROWS = 2.0  # just beyond the blur of an edge
_SAND_QUANTILE = 0.85
_ROWS_PER_STRIDE = 7  # on even sand, a stride is one row for so many that are left to the horizon
_EVEN_SAND = 0.9  # of the brightness before a stride
_OUTSIDE = -1.0  # the brightness of what is not in the frame


class Rays(NamedTuple):
    """One ray for each column of a levelled frame."""

    right: Array
    """Metres to the right for each metre of depth."""
    depth: Array
    """To the end of clear ground; 0 where the ray shows none."""
    blocked: Array
    """Whether an obstacle ends the ray. If not, the sand merely grows too dim to trust."""
    sheer: Array
    """Whether that obstacle rises straight from the sand, as a boulder does."""


class _Scan(NamedTuple):
    """What the compiled loop needs of the camera and the settings. The levels are this frame's, from 0 to 255."""

    focal_length: float
    scale: float
    sand_level: float
    ground_level: float
    rock_level: float
    sheer_level: float
    slope_level: float
    edge_brightness: float
    widest_track: float
    fade: float
    far_fade: float
    far_rows: float
    slope_fade: float
    longest_fade: float
    slope_evenness: float
    dim_floor: float


def ground_brightness(frame: Array, settings: GroundSettings) -> Array:
    """The frame in grey; or its blue, where red and green have burnt out."""
    if sand_brightness(frame[..., 0], settings) >= settings.burnt_out:
        return cv2.extractChannel(frame, 0)
    return cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY)


def sand_brightness(grey: Array, settings: GroundSettings) -> float:
    """The level that thresholds are shares of. It is bounded, so that rock alone never passes for sand."""
    return max(settings.darkest_sand, _quantile(grey[FRAME_HEIGHT // 2 :: 6, ::12], _SAND_QUANTILE))


@compiled
def _quantile(levels: Array, share: float) -> float:
    """By a histogram, since np.quantile takes a hundred times as long."""
    counts = np.zeros(256, np.int64)
    for level in levels.flat:
        counts[level] += 1
    at_most = np.cumsum(counts)
    rank = share * (levels.size - 1)
    lower, upper = np.count_nonzero(at_most <= int(rank)), np.count_nonzero(at_most <= int(rank) + 1)
    return float(lower + (upper - lower) * (rank - int(rank)))


def trace_ground(grey: Array, sand: float, camera: Camera, settings: Settings, mask: Array | None = None) -> Rays:
    """With a `mask`, that says what is ground, and the picture only tells boulders from walls."""
    everyday, tuning = settings.perception, settings.ground
    floor = grey
    if mask is not None:  # as dim as a wheel track, so that a few stray pixels do not end the floor
        floor = np.where(mask, np.uint8(sand), np.uint8(sand * everyday.rock_brightness + 1))
    scan = _Scan(
        focal_length=camera.focal_length,
        scale=camera.height * camera.focal_length,
        sand_level=sand,
        ground_level=sand * everyday.ground_brightness,
        rock_level=sand * everyday.rock_brightness,
        sheer_level=sand * tuning.sheer_brightness,
        slope_level=sand * tuning.slope_brightness,
        edge_brightness=everyday.edge_brightness,
        widest_track=tuning.widest_track,
        fade=tuning.fade,
        far_fade=tuning.far_fade,
        far_rows=tuning.far_rows,
        slope_fade=tuning.slope_fade,
        longest_fade=tuning.longest_fade,
        slope_evenness=tuning.slope_evenness,
        dim_floor=tuning.dim_floor,
    )
    right = (np.arange(FRAME_WIDTH) - (FRAME_WIDTH - 1) / 2) / camera.focal_length
    rows, blocked, sheer = _scan_columns(floor, grey, camera.to_pixels, right, scan)
    depth = np.where(rows > 0, scan.scale / np.maximum(rows, _HORIZON_ROWS), 0.0)
    return Rays(right, depth, blocked, sheer)


@compiled
def _scan_columns(
    floor: Array, grey: Array, to_pixels: Array, rights: Array, scan: _Scan
) -> tuple[Array, Array, Array]:
    """For each ray: the row where the floor ends, whether an obstacle ends it, and whether that is sheer."""
    rows = np.zeros(len(rights))
    blocked = np.zeros(len(rights), np.bool_)
    sheer = np.zeros(len(rights), np.bool_)
    column = np.zeros(FRAME_HEIGHT // 2 + 1)
    probe = _PROBE_ROWS / scan.focal_length
    for ray, right in enumerate(rights):
        last_sand, brightest = _walk_up(floor, to_pixels, right, column, scan)
        if last_sand <= 0:
            continue
        # Sand that climbs a wall shows above the horizon too. A far wall behind a dim floor is much darker there.
        above = _look(floor, to_pixels, right, -probe)
        on_slope = above > max(scan.slope_level, scan.slope_evenness * _look(floor, to_pixels, right, probe))
        fade_row = _fade_row(column, last_sand, brightest, on_slope, scan)
        if on_slope and fade_row < _PROBE_ROWS and above >= scan.ground_level:
            continue  # floor and slope are one shade, so nothing tells where they meet

        # Sand on a wall looks like floor far beyond it, so the floor ends soon after the sand begins to fade.
        edge_row = _edge(column, last_sand, max(scan.ground_level, brightest * scan.edge_brightness))
        furthest = scan.scale / max(fade_row, _HORIZON_ROWS) + scan.longest_fade
        rows[ray] = max(edge_row, scan.scale / furthest)
        blocked[ray] = on_slope or scan.scale / last_sand < scan.scale / rows[ray] + scan.dim_floor
        just_beyond = _look(grey, to_pixels, right, (rows[ray] - _PROBE_ROWS) / scan.focal_length)
        sheer[ray] = 0 <= just_beyond < scan.sheer_level
    return rows, blocked, sheer


@borrowing
def _walk_up(grey: Array, to_pixels: Array, right: float, column: Array, scan: _Scan) -> tuple[int, float]:
    """Fill `column` from the bottom of the frame to the first obstacle. Give its last and its brightest sand."""
    last_sand = -1
    brightest = 0.0
    per_row = 1 / scan.focal_length
    step = FRAME_HEIGHT // 2 + 1
    striding = True
    while True:
        # An obstacle rises from the ground, so no stride passes over one. Where the sand ends, every row counts.
        stride = max(1, step // _ROWS_PER_STRIDE) if striding and last_sand == step else 1
        level = _look(grey, to_pixels, right, (step - stride - 0.5) * per_row)
        if stride > 1 and level < max(scan.ground_level, _EVEN_SAND * column[step]):
            striding = False
            continue
        for skipped in range(step - stride, step):
            column[skipped] = level
        step -= stride
        row = step - 0.5
        striding = striding or step % _ROWS_PER_STRIDE == 0
        if step == 0 or (level == _OUTSIDE and last_sand > 0):
            break
        if level >= scan.ground_level:
            last_sand = step
            brightest = max(brightest, level)
            continue
        dim_for = scan.scale / row - scan.scale / last_sand if last_sand > 0 else 0.0  # metres
        if 0 <= level < scan.rock_level or dim_for > scan.widest_track:
            break
    return last_sand, brightest


@borrowing
def _fade_row(column: Array, last_sand: int, brightest: float, on_slope: bool, scan: _Scan) -> float:
    """Where the sand begins to fade into a wall."""
    sunlit = min(brightest, scan.sand_level)  # the brightest pixel is partly noise
    row = _edge(column, last_sand, brightest * scan.slope_fade if on_slope else sunlit * scan.fade)
    if not on_slope and row < scan.far_rows:
        row = _edge(column, last_sand, sunlit * scan.far_fade)
    return row


@borrowing
def _edge(column: Array, step: int, level: float) -> float:
    """Coming back from `step`, the row where the sand is first as bright as `level`, to a fraction of a pixel."""
    while column[step] < level:
        step += 1
    above = column[step - 1]
    fraction = (column[step] - level) / (column[step] - above) if 0 <= above < level else 0.0
    return float(step - 0.5 - fraction)


@borrowing
def _look(grey: Array, to_pixels: Array, right: float, down: float) -> float:
    """The brightness in one direction, by bilinear interpolation."""
    depth = to_pixels[2, 0] * right + to_pixels[2, 1] * down + to_pixels[2, 2]
    x = (to_pixels[0, 0] * right + to_pixels[0, 1] * down + to_pixels[0, 2]) / depth
    y = (to_pixels[1, 0] * right + to_pixels[1, 1] * down + to_pixels[1, 2]) / depth
    inside = 0 <= x < FRAME_WIDTH - 1 and 0 <= y < FRAME_HEIGHT - 1
    x, y = x * inside, y * inside  # a branch here is slower than a wasted look at the corner
    column, row = np.uint64(int(x)), np.uint64(int(y))  # unsigned indices spare numba a check
    one = np.uint64(1)
    across, below = x - int(x), y - int(y)
    upper = grey[row, column] * (1 - across) + grey[row, column + one] * across
    lower = grey[row + one, column] * (1 - across) + grey[row + one, column + one] * across
    return float(upper * (1 - below) + lower * below) if inside else _OUTSIDE
