"""The perception pipeline: one frame's way onto the blackboard.

Segment the ground and the samples, publish the view, then track the samples and update the occupancy grid.
"""

import math

import numpy as np

from blackboard import Board, Pose, Sighting, View, wrap_angle
from blackboard.body import HAND_AHEAD
from blackboard.geometry import Array
from blackboard.glimpses import Glimpse
from blackboard.worldmap import FREE
from perception.blobs import blobs_in_mask, find_blobs
from perception.camera import Camera
from perception.ground import Rays, ground_brightness, sand_brightness, trace_ground
from perception.mapping import map_rays
from perception.segmenter import CheckedSegmenter, Segmenter
from perception.sightings import locate, with_hidden_rays_filled, without_hidden_rays
from perception.signals import watch_signals
from perception.tracking import Tracker

_UNDER_THE_BODY = 0.4  # half the rover's width, less a little
_TRAIL_STEP = 0.25
_BLIND_RADIUS = 0.95  # the ground at the start is below the camera's view
_PRESUMED_FREE = 0.01  # so little evidence that any view overturns it
_PICKUP_LOST_SECONDS = 10.0
_NEAREST_GLIMPSE = 3.5  # metres; a sample that is nearer shows plainly enough for the tracker
_ROUND_THE_HAND = 1.0  # metres


class Perception:
    """Updates the view, the worldmap, the samples and the signals from the frame and the pose."""

    def __init__(self, board: Board) -> None:
        self._board = board
        self._mapped_from: Pose | None = None
        self._tracked_from: Pose | None = None
        self._seen_from: Pose | None = None
        own = board.components.get(Segmenter.component)
        self._segmenter = CheckedSegmenter(own) if own else None

    def update(self, frame: Array | None) -> None:
        """A user's segmenter may make it raise a `SegmenterError`. The same array again is not segmented twice."""
        board = self._board
        self._note_place()
        if board.near_sample and not board.picking_up and board.arm.ready(board.time):
            self._tracker.feel(board.pose.to_world(HAND_AHEAD))
        if frame is None:
            return
        if frame is board.view.frame and board.pose == self._seen_from and not board.picking_up:
            watch_signals(board.signals, frame, Camera(board.settings.camera, board.pose), board.time)
            return
        self._seen_from = None
        board.view = View(frame)
        if not board.picking_up and board.pose.tilt <= math.radians(board.settings.perception.max_tilt):
            self._see(frame)
            self._seen_from = board.pose

    def feel_arm(self, picking_up: bool, samples_left: int | None) -> None:
        """A sample is aboard when the count drops round a pickup; with no count, when the arm comes to rest."""
        board, arm = self._board, self._board.arm
        finished = board.picking_up and not picking_up
        taken = finished
        if samples_left is not None and board.samples_left is not None:
            arm_at_work = picking_up or finished or not arm.ready(board.time)
            taken = samples_left < board.samples_left and arm_at_work
        if taken:
            self._note_pickup()
        if finished or taken:
            arm.asked_at = None
            arm.rested_at = board.time
        elif arm.asked_at is not None and not picking_up and board.time - arm.asked_at > _PICKUP_LOST_SECONDS:
            arm.asked_at = None
        board.picking_up = picking_up
        if samples_left is not None:
            board.samples_left = samples_left
        self._count_samples()

    @property
    def _tracker(self) -> Tracker:
        return Tracker(self._board.samples, self._board.settings.tracker)

    def _see(self, frame: Array) -> None:
        board, settings = self._board, self._board.settings
        camera = Camera(settings.camera, board.pose)
        grey = ground_brightness(frame, settings.ground)
        sand = sand_brightness(grey, settings.ground)
        ground, samples = self._segmenter.masks(frame) if self._segmenter else (None, None)
        traced = trace_ground(grey, sand, camera, settings, ground)
        blobs = find_blobs(frame, sand, settings) if samples is None else blobs_in_mask(samples, frame, settings)

        sightings = locate(blobs, camera, traced, settings)
        rays = with_hidden_rays_filled(traced, blobs, camera)
        ranges = rays.depth * np.hypot(1, rays.right)
        board.view = View(frame, -np.arctan(rays.right), ranges, _outline(camera, rays), sightings)
        watch_signals(board.signals, frame, camera, board.time)

        if (novelty := self._novelty(self._tracked_from)) >= settings.tracker.least_novelty:
            self._tracked_from = board.pose
            self._tracker.observe(sightings, camera, rays, novelty)
            self._count_samples()
            self._note_glimpses(sightings, camera.pose, novelty)
        if (novelty := self._novelty(self._mapped_from)) >= settings.mapper.least_novelty:
            self._mapped_from = board.pose
            map_rays(board.worldmap, camera, without_hidden_rays(traced, blobs, camera), novelty, settings)

    def _novelty(self, last: Pose | None) -> float:
        """How much a frame counts, up to 1. The same view again is no evidence, so the frame rate does not matter."""
        if last is None:
            return 1.0
        pose, tuning = self._board.pose, self._board.settings.mapper
        moved = pose.distance_to(last)
        turned = abs(wrap_angle(pose.yaw - last.yaw))
        return min(1.0, (moved + turned * tuning.turn_radius) / tuning.new_view_distance)

    def _note_glimpses(self, sightings: tuple[Sighting, ...], camera: Pose, novelty: float) -> None:
        self._board.worldmap.glimpses.extend(
            Glimpse(camera.x, camera.y, camera.yaw + sighting.bearing, sighting.range, sighting.confidence * novelty)
            for sighting in sightings
            if sighting.range > _NEAREST_GLIMPSE
        )

    def _count_samples(self) -> None:
        if self._board.samples_left is not None:
            self._tracker.limit_to(self._board.samples_left)

    def _note_pickup(self) -> None:
        board = self._board
        hand, glimpses = board.pose.to_world(HAND_AHEAD), board.worldmap.glimpses
        self._tracker.take_aboard(hand)
        for glimpse in [glimpse for glimpse in glimpses if glimpse.could_be_of(hand, _ROUND_THE_HAND)]:
            glimpses.remove(glimpse)
        # The view has changed, though the rover has not moved.
        self._mapped_from = self._tracked_from = self._seen_from = None
        board.collected += 1
        board.announce("pickup", f"sample {board.collected} aboard")

    def _note_place(self) -> None:
        """Where the rover has stood level is floor, whatever the camera says."""
        board, worldmap = self._board, self._board.worldmap
        here = board.pose.point
        if not board.trail:
            around = worldmap.disc(here, _BLIND_RADIUS)
            worldmap.evidence[around] = _PRESUMED_FREE
            worldmap.refresh(here, _BLIND_RADIUS)
        elif math.dist(here, board.trail[-1]) < _TRAIL_STEP:
            return
        if board.pose.tilt < math.radians(board.settings.mapper.wall_tilt):
            board.trail.append(here)
            under = worldmap.disc(here, _UNDER_THE_BODY)
            worldmap.driven[under] = True
            if (worldmap.state[under] != FREE).any():
                worldmap.refresh(here, _UNDER_THE_BODY)


def _outline(camera: Camera, rays: Rays) -> Array:
    """The pixel where each ray ends."""
    seen = rays.depth > 0
    return camera.pixels(rays.right[seen], camera.height / rays.depth[seen])
