"""Merging sightings into samples, across frames and passes."""

import itertools
import math

import numpy as np

from blackboard import Point, Sample, Sighting
from blackboard.geometry import Array
from blackboard.messages import FRAME_WIDTH
from perception.camera import Camera
from perception.ground import Rays

_RANGE_ERROR = 0.2  # as a share of range: samples differ in size, so only a new bearing can beat it
_BLUR_ERROR = 0.4
_BEARING_ERROR = 0.02
_LEAST_ERROR = 0.05
_FURTHEST_MATCH = 6.0
_GATE = 2.5  # standard deviations
_SLACK = 0.15  # metres that a sample may be off, however often it was seen
_PLAIN_DEPTH = 3.5  # nearer than this, a sample in clear view is never missed
_MOST_BELIEF = 6.0
_SAME_PLACE = 0.6
_FELT_WITHIN = 1.5
_SIDE_BY_SIDE = 0.15


def track_samples(
    samples: list[Sample], sightings: tuple[Sighting, ...], camera: Camera, rays: Rays, weight: float
) -> None:
    """Update `samples` in place. One sighting feeds one sample, so two side by side stay two."""
    on_ground = [sample for sample in samples if not sample.collected]
    fixes = [_fix(sighting, camera) for sighting in sightings]
    pairs = sorted(
        (_separation(sample, *fix), index, place)
        for index, fix in enumerate(fixes)
        for place, sample in enumerate(on_ground)
    )
    matched: dict[int, Sample] = {}
    for separation, index, place in pairs:
        if separation < _GATE and index not in matched and on_ground[place] not in matched.values():
            matched[index] = on_ground[place]

    for index, (position, covariance) in enumerate(fixes):
        if index not in matched:
            matched[index] = Sample(
                position[0], position[1], belief=0.0, peak_belief=0.0, information=np.eye(2) * 1e-6, doubt=covariance
            )
            samples.append(matched[index])
        matched[index].doubt = min(matched[index].doubt, covariance, key=np.trace)
        depth = sightings[index].range * math.cos(sightings[index].bearing)
        _fuse(matched[index], position, np.linalg.inv(covariance) * weight, weight * min(1.5, (5.0 / depth) ** 2))

    for one, other in itertools.combinations(matched.values(), 2):
        if _SIDE_BY_SIDE < math.dist(one.point, other.point) < 2 * _FELT_WITHIN:
            one.has_neighbour = other.has_neighbour = True

    for sample in on_ground:
        if sample in matched.values():
            continue
        twin = next((seen for seen in matched.values() if _is_twin(sample, seen, camera, rays)), None)
        if twin is not None:
            _absorb(twin, sample)
            samples.remove(sample)
        elif _in_plain_view(sample.point, camera, rays):
            sample.belief = max(0.0, sample.belief - weight / 2)
            if sample.belief == 0 and not sample.found:
                samples.remove(sample)


def sample_in_hand(samples: list[Sample], hand: Point) -> Sample:
    """The sample that the arm feels at `hand`. It may be one that the camera never saw."""
    near = (sample for sample in samples if not sample.collected and math.dist(sample.point, hand) < _FELT_WITHIN)
    sample = min(near, key=lambda sample: math.dist(sample.point, hand), default=None)
    if sample is None:
        sample = Sample(*hand, information=np.eye(2) * 4, doubt=np.eye(2) / 4)
        samples.append(sample)
    sample.belief = max(sample.belief, _MOST_BELIEF / 2)
    return sample


def take_aboard(samples: list[Sample], hand: Point) -> None:
    """Other tracks at the same spot go with the sample, unless they have plainly been seen side by side."""
    taken = sample_in_hand(samples, hand)
    taken.collected, taken.given_up = True, ""
    samples[:] = [s for s in samples if s.collected or (s.has_neighbour and s.found) or not _could_be(s, taken)]


def _could_be(track: Sample, other: Sample) -> bool:
    return (
        math.dist(track.point, other.point) < _SAME_PLACE
        or _separation(track, np.array(other.point), other.doubt) < _GATE
    )


def _fix(sighting: Sighting, camera: Camera) -> tuple[Array, Array]:
    """A sighting's position and its covariance: long along the line of sight, narrow across it."""
    heading = camera.pose.yaw + sighting.bearing
    along = np.array([math.cos(heading), math.sin(heading)])
    across = np.array([-along[1], along[0]])
    shares = _RANGE_ERROR + _BLUR_ERROR * (1 - sighting.clarity), _BEARING_ERROR
    errors = (_LEAST_ERROR + sighting.range * share for share in shares)
    covariance = sum(error**2 * np.outer(axis, axis) for error, axis in zip(errors, (along, across), strict=True))
    return camera.pose.point + along * sighting.range, np.asarray(covariance)


def _separation(sample: Sample, position: Array, covariance: Array) -> float:
    offset = position - sample.point
    if offset @ offset > _FURTHEST_MATCH**2:
        return math.inf
    spread = covariance + sample.doubt + np.eye(2) * _SLACK**2
    return math.sqrt(offset @ np.linalg.solve(spread, offset))


def _fuse(sample: Sample, position: Array, information: Array, belief: float) -> None:
    total = sample.information + information
    sample.x, sample.y = np.linalg.solve(total, sample.information @ sample.point + information @ position).tolist()
    sample.information = total
    sample.belief = min(_MOST_BELIEF, sample.belief + belief)
    doubted, sample.peak_belief = not sample.found, max(sample.peak_belief, sample.belief)
    if doubted and sample.found:  # a glimpse gets one try; now that it is certain, it deserves the rest
        sample.given_up = ""


def _is_twin(unseen: Sample, seen: Sample, camera: Camera, rays: Rays) -> bool:
    """Two tracks of one sample: they lie together, and where both should show, one blob does."""
    return not unseen.has_neighbour and _could_be(unseen, seen) and _in_plain_view(unseen.point, camera, rays)


def _absorb(kept: Sample, twin: Sample) -> None:
    kept.peak_belief = max(kept.peak_belief, twin.peak_belief)
    kept.failed_from = twin.failed_from + kept.failed_from
    kept.put_off_until = max(kept.put_off_until, twin.put_off_until)
    kept.given_up = kept.given_up or (twin.given_up if twin.found else "")


def _in_plain_view(point: Point, camera: Camera, rays: Rays) -> bool:
    depth, left = camera.pose.to_local(point)
    if not 0.5 < depth < _PLAIN_DEPTH:
        return False
    ray = round(FRAME_WIDTH / 2 - camera.focal_length * left / depth)
    if not 30 <= ray < FRAME_WIDTH - 30:
        return False
    # A sample lies up to a metre beyond the sand, on a wall's foot; a boulder hides what is behind it.
    return bool(rays.depth[ray] > 0 and rays.depth[ray] > depth - (0.0 if rays.sheer[ray] else 1.0))
