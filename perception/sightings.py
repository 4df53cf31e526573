"""Monocular ranging of samples: by apparent width, checked against where the floor ends.

A sample that is partly buried looks small, and so seems far. It cannot lie inside a wall, so where the two ranges
disagree, the floor's is taken, with a large error. The tracker settles it with a second bearing.
"""

import math
import statistics

import numpy as np

from blackboard import Settings, Sighting
from perception.blobs import Blob
from perception.camera import Camera
from perception.ground import Rays

_SMEAR = 2  # pixels beside a blob that its colour spills into
_FLANK = 3  # rays on each side that tell of the floor behind a blob


def locate(blobs: list[Blob], camera: Camera, rays: Rays, settings: Settings) -> tuple[Sighting, ...]:
    # The width of a blob at the frame's edge is no measure.
    sightings = (_locate(blob, camera, rays, settings) for blob in blobs if not blob.cut_by_the_edge)
    return tuple(sighting for sighting in sightings if sighting is not None)


def without_hidden_rays(rays: Rays, blobs: list[Blob], camera: Camera) -> Rays:
    """For the map. A sample is as bright as sand and hides where the floor ends, so rays through one show nothing."""
    depth = rays.depth.copy()
    for blob in blobs:
        depth[_hidden_by(blob, camera, rays)] = 0
    return rays._replace(depth=depth)


def with_hidden_rays_filled(rays: Rays, blobs: list[Blob], camera: Camera) -> Rays:
    """For those who need every ray: the floor behind a sample is taken to reach as far as that beside it."""
    depth, sheer = rays.depth.copy(), rays.sheer.copy()
    for blob in blobs:
        hidden = _hidden_by(blob, camera, rays)
        depth[hidden] = _floor_beside(hidden, rays)
        sheer[hidden] = False
    return rays._replace(depth=depth, sheer=sheer)


def _locate(blob: Blob, camera: Camera, rays: Rays, settings: Settings) -> Sighting | None:
    detector = settings.detector
    right, down = camera.direction(blob.column, blob.row)
    stretch = math.hypot(1, right)  # range for each metre of depth; a ball also looks this much wider
    depth = settings.perception.sample_width * camera.focal_length * stretch / blob.diameter
    error = detector.width_error + detector.blur_error * (1 - blob.clarity)
    floor = _floor_beside(_hidden_by(blob, camera, rays), rays)
    if blob.faint:  # its width says little, and most samples lie where the floor ends
        depth = max(depth, detector.faint_depth, min(floor, detector.usual_faint_depth))
    if floor > 0 and depth > floor + detector.beyond_floor + detector.floor_error * floor:
        depth = floor + detector.into_wall
        error = detector.buried_error
    above_floor = camera.height - down * depth
    if depth > detector.furthest or not detector.lowest < above_floor < detector.highest:
        return None
    return Sighting(-math.atan(right), depth * stretch, blob.box, error, blob.confidence)


def _hidden_by(blob: Blob, camera: Camera, rays: Rays) -> slice:
    edges = blob.left - _SMEAR - 0.5, blob.left + blob.width + _SMEAR - 0.5
    first, last = np.searchsorted(rays.right, [camera.direction(edge, blob.row)[0] for edge in edges]).tolist()
    return slice(first, last)


def _floor_beside(hidden: slice, rays: Rays) -> float:
    """The depth of the floor on whichever side it reaches further; 0 if neither side shows any."""
    before = rays.depth[max(0, hidden.start - _FLANK) : hidden.start]
    after = rays.depth[hidden.stop : hidden.stop + _FLANK]
    return max((float(statistics.median(flank.tolist())) for flank in (before, after) if len(flank)), default=0.0)
