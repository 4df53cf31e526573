"""Height-field ray marching ("voxel space" rendering), one column of the level view at a time.

This is the simulator's hot loop.
"""

import math

import numpy as np

from blackboard.geometry import Array
from navigation.compiled import approximate, inlined
from simulator.terrain import GRID, blend

FOCAL = 80 / math.tan(math.radians(35))
WIDE, TALL = 352, 200  # the frame, with a margin for the tilt
TRACK_CELL = 0.05
_NOTHING = 1e9
_RISE = (TALL / 2 - np.arange(TALL) - 0.5) / FOCAL  # of each row's ray, for each metre of depth
_RUN = 1 / _RISE


@inlined
def _index(place: float) -> np.uint64:
    """Unsigned, to spare numba a check; and by way of int, which the processor converts in one step."""
    return np.uint64(int(place))


@inlined
def _packed(blue: float, green: float, red: float) -> int:
    return int(min(255.0, blue)) | int(min(255.0, green)) << 8 | int(min(255.0, red)) << 16


@approximate
def march(
    height: Array,
    sand: Array,
    light: Array,
    low: Array,
    high: Array,
    ochre: Array,
    grain: Array,
    tracks: Array,
    now: int,
    eye: tuple[float, float, float, float],
    margin: int,
    view: Array,
    depth: Array,
) -> None:
    """From near to far, each step paints the rows that rise above all that was nearer. `margin` rows stay unpainted.

    Only every other column is marched. The ground changes little from one to the next, so the rest are interpolated.
    """
    eye_x, eye_y, eye_z, yaw = eye
    east_edge, north_edge = (height.shape[1] - 2) * GRID, (height.shape[0] - 2) * GRID
    first_column, last_column = margin // 4 * 2, WIDE - 2 - margin // 4 * 2
    for column in range(first_column, last_column + 1, 2):
        side = (column + 0.5 - WIDE / 2) / FOCAL
        east = math.cos(yaw) + side * math.sin(yaw)
        north = math.sin(yaw) - side * math.cos(yaw)
        pixels, depths = view[column], depth[column]
        depths[:] = _NOTHING
        painted = TALL - margin  # the topmost row that has its ground
        near, far = 0.12, 0.2  # the depths of the last step and of this one
        while painted > margin:
            x, y = eye_x + east * far, eye_y + north * far
            if not (0.2 < x < east_edge and 0.2 < y < north_edge):
                break
            u, v = x / GRID - 0.5, y / GRID - 0.5
            i, j = _index(v), _index(u)
            across, up = u - int(u), v - int(v)
            ground = blend(height, i, j, across, up)
            top = max(margin, int(TALL / 2 + 0.499 + FOCAL * (eye_z - ground) / far))
            if top < painted:
                # The ground's colour is a blend of sand and rock.
                sandy = blend(sand, i, j, across, up)
                lit = blend(light, i, j, across, up)
                tint = ochre[min(int(y), ochre.shape[0] - 1), min(int(x), ochre.shape[1] - 1)]
                bright = sandy * (200 + 46 * lit)
                dark = (1 - sandy) * (42 + 24 * lit)
                blue = dark * (0.55 + 0.1 * tint)
                green = dark * (0.65 + 0.6 * tint)
                red = dark * (1 + 0.75 * tint)
                shows_tracks = sandy > 0.3 and far < 8
                for signed_row in range(top, painted):
                    row = np.uint64(signed_row)
                    if depths[row] < _NOTHING / 2:
                        continue
                    hit = min(far, max(near, (ground - eye_z) * _RUN[row])) if signed_row >= TALL // 2 else far
                    hit_x, hit_y = eye_x + east * hit, eye_y + north * hit
                    hit_z = eye_z + _RISE[row] * hit
                    speck = grain[int((hit_y + hit_z) * 30) & 255, int((hit_x - hit_z) * 30) & 255]
                    pale = bright + 3 * sandy * speck
                    rough = max(0.0, 1 + 0.2 * speck)
                    if shows_tracks and tracks[_index(hit_y / TRACK_CELL), _index(hit_x / TRACK_CELL)] > now:
                        pale *= 0.72 if speck > -0.3 else 1.0
                    pixels[row] = _packed(pale * 0.84 + blue * rough, pale * 0.91 + green * rough, pale + red * rough)
                    depths[row] = hit
                painted = top
            i, j = _index(y / GRID), _index(x / GRID)
            if high[i, j] > ground:  # a boulder, under which further ground may show
                first = max(margin, int(TALL / 2 + FOCAL * (eye_z - high[i, j]) / far))
                last = int(TALL / 2 + FOCAL * (eye_z - low[i, j]) / far)
                for signed_row in range(first, min(painted, last + 1)):
                    row = np.uint64(signed_row)
                    if depths[row] > _NOTHING / 2:
                        z = eye_z + _RISE[row] * far
                        shade = max(3.0, 20 + 8 * grain[int((y + z) * 9) & 255, int((x - z) * 9) & 255])
                        pixels[row] = _packed(shade * 0.7, shade * 0.8, shade)
                        depths[row] = far
            near = far
            far += 0.03 + far * (0.025 if far < 16 else 0.08)
        for sky_row in range(margin, painted):
            if depths[sky_row] > _NOTHING / 2:
                sky = 75 + 0.7 * sky_row
                pixels[sky_row] = _packed(sky * 0.88, sky * 0.92, sky)
    for column in range(first_column + 1, last_column + 2, 2):
        after = min(column + 1, last_column)
        _mean_colours(view[column - 1], view[after], view[column])
        _further(depth[column - 1], depth[after], depth[column])


@approximate
def _mean_colours(left: Array, right: Array, mean: Array) -> None:
    for row in range(len(mean)):
        mean[row] = (left[row] & right[row]) + ((left[row] ^ right[row]) >> 1 & 0x7F7F7F)


@approximate
def _further(left: Array, right: Array, further: Array) -> None:
    for row in range(len(further)):
        further[row] = max(left[row], right[row])
