"""Multi-target tracking of samples: gated nearest-neighbour association, and an information filter for each track.

A sighting's bearing is sharp. Its range is poor, and wrong in the same way from frame to frame. So tracks are matched
and merged along the line of sight, and their positions come mostly from where the bearings cross.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from blackboard import Point, Sample, Sighting
from blackboard.geometry import Array
from blackboard.samples import CERTAIN, WORTH_A_VISIT
from blackboard.settings.perception import TrackerSettings
from perception.camera import Camera
from perception.ground import Rays

_MOST_BELIEF = 2 * CERTAIN  # bounded, so that a sample that has gone is soon unwanted
_MOST_FROM_TINTS = 0.9 * CERTAIN  # ochre can keep a tint for many frames, so tints alone earn a look, and no report
_FULL_SIGHTING_DEPTH = 5.0  # a sighting from here adds 1 to the belief, and others by their area in the frame
_MOST_PER_SIGHTING = 1.5
_BLIND_DEPTH = 0.5  # nearer ground is below the frame
_EDGE_RAYS = 30  # a sample so near the frame's edge may be cut by it
_LEAST_RANGE_SHARE = 0.35  # of a sighting's range; a buried sample seems up to twice as far as it is
_FELT_ERROR = 0.5  # the arm's reach


class _Fix(NamedTuple):
    """A sighting in the world's frame."""

    position: Array
    covariance: Array
    """Long along the line of sight, and narrow across it."""
    information: Array
    """What it adds to a track."""
    belief: float
    most_belief: float
    viewpoint: Point


class Tracker:
    """Keeps a list of samples up to date, in place."""

    def __init__(self, samples: list[Sample], settings: TrackerSettings) -> None:
        self._samples = samples
        self._settings = settings

    def observe(self, sightings: tuple[Sighting, ...], camera: Camera, rays: Rays, weight: float) -> None:
        """Take in one frame. `weight` is how new its view is, up to 1."""
        tracks = self._on_ground()
        matched = self._associate(sightings, tracks, camera)
        seen = []
        for index, sighting in enumerate(sightings):
            track = matched.get(index)
            seen.append(self._fuse(track, self._fix(sighting, camera, track), weight))
        for one, other in itertools.permutations(seen, 2):
            one.seen_with[other] = one.seen_with.get(other, 0.0) + weight
        for track in tracks:
            if track not in seen and track in self._samples:
                self._explain_absence(track, seen, camera, rays, weight)

    def feel(self, hand: Point) -> Sample:
        """The sample that the arm feels at `hand`. It may be one that the camera never saw."""
        sample = min(self._on_ground(), key=lambda track: math.dist(track.point, hand), default=None)
        if sample is None or math.dist(sample.point, hand) >= self._settings.felt_within:
            covariance = np.eye(2) * _FELT_ERROR**2
            sample = Sample(*hand, information=np.linalg.inv(covariance), covariance=covariance)
            self._samples.append(sample)
        sample.belief = max(sample.belief, CERTAIN)
        return sample

    def take_aboard(self, hand: Point) -> None:
        """Any other track of the same sample goes with it."""
        taken = self.feel(hand)
        taken.collected = True
        taken.given_up = ""
        if math.dist(taken.point, hand) > _FELT_ERROR:
            taken.x, taken.y = hand
        for track in self._on_ground():
            if self._could_be_one(track, taken):
                self._samples.remove(track)

    def limit_to(self, samples_left: int) -> None:
        """Count no more as found than the simulator says there are. With none left, every track is a phantom."""
        for rank, track in enumerate(sorted(self._on_ground(), key=_unlikeliness)):
            track.surplus = rank >= samples_left
            if samples_left == 0:
                self._samples.remove(track)

    def _on_ground(self) -> list[Sample]:
        return [sample for sample in self._samples if not sample.collected]

    def _fix(self, sighting: Sighting, camera: Camera, track: Sample | None) -> _Fix:
        settings = self._settings
        # Errors grow with the true range. A sighting that falls short must not pass for a precise one.
        distance = max(sighting.range, camera.pose.distance_to(track.point) if track else 0.0)
        heading = camera.pose.yaw + sighting.bearing
        along = np.array([math.cos(heading), math.sin(heading)])
        across = np.array([-along[1], along[0]])
        range_variance = (settings.least_error + distance * sighting.range_error) ** 2
        bearing_variance = (settings.least_error + distance * math.radians(settings.bearing_error)) ** 2
        lengthways, sideways = np.outer(along, along), np.outer(across, across)
        covariance = lengthways * range_variance + sideways * bearing_variance
        information = lengthways * settings.range_weight / range_variance + sideways / bearing_variance

        depth = distance * math.cos(sighting.bearing)
        belief = sighting.confidence * min(_MOST_PER_SIGHTING, (_FULL_SIGHTING_DEPTH / depth) ** 2)
        position = camera.pose.point + along * sighting.range
        most_belief = _MOST_BELIEF if sighting.confidence == 1 else _MOST_FROM_TINTS
        return _Fix(position, covariance, information, belief, most_belief, camera.pose.point)

    def _associate(self, sightings: tuple[Sighting, ...], tracks: list[Sample], camera: Camera) -> dict[int, Sample]:
        """The track of each sighting that has one, closest pairs first. No track gets two, so twins stay apart."""
        pairs = []
        for (index, sighting), track in itertools.product(enumerate(sightings), tracks):
            if self._may_match(sighting, track, camera):
                fix = self._fix(sighting, camera, track)
                pairs.append((self._separation(track, fix.position, fix.covariance), index, track))
        matched: dict[int, Sample] = {}
        for separation, index, track in sorted(pairs, key=lambda pair: pair[0]):
            if separation < self._settings.gate and index not in matched and track not in matched.values():
                matched[index] = track
        return matched

    def _may_match(self, sighting: Sighting, track: Sample, camera: Camera) -> bool:
        """A tint fits almost any range. One of another sample must not drag a certain track onto its line of sight."""
        distance = camera.pose.distance_to(track.point)
        aside = distance * abs(math.sin(camera.pose.bearing_to(track.point) - sighting.bearing))
        if sighting.confidence < 1 and track.belief >= CERTAIN and aside > self._settings.same_place:
            return False
        return distance < sighting.range + self._settings.furthest_match

    def _separation(self, track: Sample, position: Array, covariance: Array) -> float:
        """The Mahalanobis distance."""
        offset = position - track.point
        if offset @ offset > self._settings.furthest_match**2:
            return math.inf
        spread = covariance + track.covariance + np.eye(2) * self._settings.slack**2
        return math.sqrt(offset @ np.linalg.solve(spread, offset))

    def _fuse(self, track: Sample | None, fix: _Fix, weight: float) -> Sample:
        """Add the fix to its track, or begin one."""
        if track is None:
            x, y = fix.position.tolist()
            track = Sample(x, y, belief=0.0, peak_belief=0.0, information=np.zeros((2, 2)))
            track.covariance = fix.covariance
            track.nearest_sighting = math.inf
            track.furthest_sighting = 0.0
            self._samples.append(track)
        _pool(track, fix.position, fix.information * weight)
        if _falls_short(track, fix):
            track.x, track.y = fix.position.tolist()
            track.information = fix.information * weight
        track.covariance = min(track.covariance, fix.covariance, key=np.trace)
        distance = math.dist(fix.viewpoint, track.point)
        track.nearest_sighting = min(track.nearest_sighting, distance)
        track.furthest_sighting = max(track.furthest_sighting, distance)
        track.belief = max(track.belief, min(fix.most_belief, track.belief + fix.belief * weight))
        if track.peak_belief < CERTAIN <= track.belief:
            track.given_up = ""  # a glimpse gets one try; now that it is certain, it gets the rest
        track.peak_belief = max(track.peak_belief, track.belief)
        return track

    def _explain_absence(self, track: Sample, seen: list[Sample], camera: Camera, rays: Rays, weight: float) -> None:
        """A track with no sighting is out of view, or a double of one that was seen, or not there."""
        distance = camera.pose.distance_to(track.point)
        if track.peak_belief < WORTH_A_VISIT and distance > self._settings.forget_beyond:
            self._samples.remove(track)
            return
        original = next((other for other in seen if self._is_double(track, other, camera, rays)), None)
        if original is not None:
            # The tree may be on its way to the better known of the two, so that one lives on.
            double, kept = sorted((track, original), key=lambda one: one.peak_belief)
            _merge(kept, double)
            self._samples.remove(double)
            seen[seen.index(original)] = kept
        elif self._should_show(track, camera, rays):
            if any(self._in_line(track, other, camera) and self._is_behind(other, track, camera) for other in seen):
                self._samples.remove(track)  # it would have hidden that one, so it is that one, misjudged
                return
            track.belief = max(0.0, track.belief - self._settings.miss_penalty * weight)
            # One that was seen from nearer than this was real. It is hidden now, or somebody has taken it.
            if track.belief == 0 and (not track.found or distance < track.nearest_sighting):
                self._samples.remove(track)

    def _is_double(self, unseen: Sample, seen: Sample, camera: Camera, rays: Rays) -> bool:
        """They may be one sample, and where both should show, one blob does."""
        if not self._could_be_one(unseen, seen):
            return False
        return self._in_line(unseen, seen, camera) or self._should_show(unseen, camera, rays)

    def _could_be_one(self, track: Sample, other: Sample) -> bool:
        distance = math.dist(track.point, other.point)
        if distance > self._settings.slack and track.seen_with.get(other, 0.0) >= self._settings.twin_frames:
            return False
        if distance < self._settings.same_place:
            return True
        return self._separation(track, np.array(other.point), other.covariance) < self._settings.gate

    def _in_line(self, track: Sample, other: Sample, camera: Camera) -> bool:
        """Whether `track` lies on the line of sight to `other`."""
        angle = camera.pose.bearing_to(track.point) - camera.pose.bearing_to(other.point)
        aside = camera.pose.distance_to(track.point) * math.sin(angle)
        return math.cos(angle) > 0 and abs(aside) < self._settings.slack

    def _is_behind(self, track: Sample, other: Sample, camera: Camera) -> bool:
        return camera.pose.distance_to(track.point) > camera.pose.distance_to(other.point) + self._settings.same_place

    def _should_show(self, track: Sample, camera: Camera, rays: Rays) -> bool:
        depth, left = camera.pose.to_local(track.point)
        if math.hypot(depth, left) > max(track.furthest_sighting, self._settings.close_view):
            return False
        if not _BLIND_DEPTH < depth < self._settings.plain_view:
            return False
        ray = int(np.searchsorted(rays.right, -left / depth))
        if not _EDGE_RAYS <= ray < len(rays.right) - _EDGE_RAYS or rays.depth[ray] == 0:
            return False
        # A sample shows on a wall's foot, a little beyond the sand. A boulder hides what is behind it.
        beyond = 0.0 if rays.sheer[ray] else self._settings.wall_foot
        return bool(depth < rays.depth[ray] + beyond)


def _unlikeliness(track: Sample) -> tuple[bool, float, float]:
    return track.peak_belief < CERTAIN, -track.belief, track.nearest_sighting


def _falls_short(track: Sample, fix: _Fix) -> bool:
    """Bearings that disagree cross at the camera, and can draw a track there. A range is never that far wrong."""
    sighted = fix.position - fix.viewpoint
    return bool((np.array(track.point) - fix.viewpoint) @ sighted < _LEAST_RANGE_SHARE * (sighted @ sighted))


def _pool(track: Sample, position: Array, information: Array) -> None:
    """Move the track to the weighted mean of its position and another."""
    total = track.information + information
    track.x, track.y = np.linalg.solve(total, track.information @ track.point + information @ position).tolist()
    track.information = total


def _merge(kept: Sample, double: Sample) -> None:
    _pool(kept, np.array(double.point), double.information)
    kept.given_up = kept.given_up or (double.given_up if double.found else "")
    kept.belief = max(kept.belief, double.belief)
    kept.nearest_sighting = min(kept.nearest_sighting, double.nearest_sighting)
    kept.failed_from = double.failed_from + kept.failed_from
    kept.put_off_until = max(kept.put_off_until, double.put_off_until)
