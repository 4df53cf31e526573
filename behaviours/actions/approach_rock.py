"""Getting a sample into the arm's reach: dock along a plan, close in on its bearing, then sweep the arm's reach."""

import math
from dataclasses import dataclass, replace

from py_trees.common import Status
from pydantic import Field, PositiveInt

from behaviours.core.driving import DrivingLeaf
from behaviours.core.node import LeafParams
from blackboard import Point, Pose, Sample, Seconds
from blackboard.body import HAND_AHEAD
from blackboard.plans import Plan
from navigation.context import NavigationContext
from navigation.planning.docking import EASY_REACH
from navigation.planning.polyline import nearest
from navigation.planning.zone_routes import is_cut_off_by_zones

_AT_PLAN_END, _OVERSHOT = 0.5, 0.5  # metres from the plan's end, and from the sample
_MOVED = 0.4  # metres by which a sample's estimate may shift before the way to it is planned anew
_BACKING_SPEED, _SLOWEST = 0.5, 0.3  # m/s
_STEERABLE, _STEERABLE_AT_REST = 0.55, 0.3  # radians; a sample further to the side needs a spin
_ON_THE_WALL = 0.6  # metres before a sample that need not be known ground
_SWEEP = (0.7, -0.7)  # radians to either side, in case the sample is not quite where it seemed


@dataclass
class _Attempt:
    sample: Sample
    began_at: float
    known: int
    """How many samples were wanted then. A new one may lie on the way."""
    closing: bool = False
    swept: int | None = None


@dataclass
class _Memory:
    attempt: _Attempt | None = None


class ApproachRock(DrivingLeaf):
    """Drive to a sample until the arm can reach it: the one that exploring chose next, or else the nearest.

    A sample that does not come into reach is tried from another side, then left until later, and at last given up.
    """

    reads = ("near_sample", "tour")
    writes = ("samples",)

    class Params(LeafParams):
        tries: PositiveInt = Field(default=4, description="How many attempts a sample gets.")
        patience: Seconds = Field(default=25.0, description="How long one attempt may take, once near the sample.")

    params: Params

    def initialise(self) -> None:
        super().initialise()
        self._counted_to = self.board.time

    def drive(self) -> Status:
        board, tuning = self.board, self.board.settings.approach
        if board.near_sample:
            return self.succeed("in reach")
        attempt = self._attempt()
        if attempt is None:
            return self.fail("no sample is known")
        sample = attempt.sample
        distance = board.pose.distance_to(sample.point)
        if distance < tuning.attempt_distance:
            sample.effort += board.time - self._counted_to
        self._counted_to = board.time
        stuck_place = board.progress.stuck_place or board.pose.point
        if board.progress.stuck_at > attempt.began_at and math.dist(stuck_place, sample.point) < tuning.final_distance:
            return self._end_attempt(sample, "is behind an obstacle")
        if sample.effort > self.params.patience:
            return self._end_attempt(sample, "took too long to reach")
        if attempt.closing and distance > tuning.closing_distance + _MOVED:  # it has turned out to lie further off
            attempt.closing, self.navigator.plan = False, None
        attempt.closing = attempt.closing or self._can_close_in(sample, distance)
        return self._close_in(attempt) if attempt.closing else self._dock(sample, distance)

    def _attempt(self) -> _Attempt | None:
        """The attempt under way, unless its sample is no longer wanted or, while it is far, another has been seen."""
        board, memory = self.board, self.remembered(_Memory)
        wanted = [sample for sample in board.samples if sample.wanted]
        attempt = memory.attempt
        if attempt is not None and attempt.sample in wanted:
            is_near = board.pose.distance_to(attempt.sample.point) < board.settings.approach.attempt_distance
            if is_near or len(wanted) <= attempt.known:
                return attempt
        memory.attempt = _Attempt(self._choose(wanted), board.time, len(wanted)) if wanted else None
        self.navigator.plan = None
        return memory.attempt

    def _choose(self, wanted: list[Sample]) -> Sample:
        """The tour's next; or, while that is far, a nearer one that the tour does not know of."""
        pose = self.board.pose
        due = [sample for sample in wanted if sample.due(self.board.time)] or wanted
        toured = [goal.sample for goal in self.board.tour.goals if goal.sample and goal.sample in due]
        if toured and pose.distance_to(toured[0].point) <= self.board.settings.approach.start_distance:
            return toured[0]
        return min((sample for sample in due if sample not in toured[1:]), key=lambda one: pose.distance_to(one.point))

    def _can_close_in(self, sample: Sample, distance: float) -> bool:
        context, plan, tuning = self.navigator.context, self.navigator.plan, self.board.settings.approach
        if plan is not None and _has_driven(plan, context):
            return math.dist(plan.goal, sample.point) <= _MOVED
        if distance > tuning.closing_distance or abs(self.board.speed) > tuning.closing_speed or sample.failed_from:
            return False
        return context.can_see(_facing(context.pose, sample.point).to_world(max(0.0, distance - _ON_THE_WALL)))

    def _dock(self, sample: Sample, distance: float) -> Status:
        navigator = self.navigator
        may_replan = distance > self.board.settings.approach.final_distance
        has_moved = navigator.plan is not None and math.dist(navigator.plan.goal, sample.point) > _MOVED
        if navigator.plan is None or ((may_replan or has_moved) and navigator.needs_plan()):
            navigator.plan_docking(sample, self.board.tour.sight, self.board.tour.way_on_from(sample))
        if not navigator.follow():
            is_fenced_off = is_cut_off_by_zones(sample.point, navigator.context)
            return self._end_attempt(sample, "lies beyond a forbidden zone" if is_fenced_off else "has no way to it")
        return self.running(f"sample {distance:.1f} m away")

    def _close_in(self, attempt: _Attempt) -> Status:
        if attempt.swept is not None:
            return self._sweep(attempt, attempt.swept)
        context, point = self.navigator.context, attempt.sample.point
        distance = context.pose.distance_to(point)
        bearing = context.pose.bearing_to(point)
        if distance < _OVERSHOT:
            self.drive_at(-_BACKING_SPEED)
        elif abs(bearing) > (_STEERABLE if context.speed > _SLOWEST else _STEERABLE_AT_REST):
            self.face(point)
        elif distance > HAND_AHEAD:
            speed = min(self.board.settings.driving.creep_speed, context.stopping_speed(distance - HAND_AHEAD))
            self.drive_at(max(_SLOWEST, speed), curvature=2 * _beyond_easy_reach(context.pose, point) / distance**2)
        else:
            attempt.swept = 0
        return self.running(f"closing in, {distance:.1f} m")

    def _sweep(self, attempt: _Attempt, swept: int) -> Status:
        if swept == len(_SWEEP):
            return self._end_attempt(attempt.sample, "is out of the arm's reach")
        towards = _facing(self.board.pose, attempt.sample.point)
        if self.face(replace(towards, yaw=towards.yaw + _SWEEP[swept]).to_world(5)):
            attempt.swept = swept + 1
        return self.running("feeling for the sample")

    def _end_attempt(self, sample: Sample, reason: str) -> Status:
        board = self.board
        trouble = f"the sample at ({sample.x:.1f}, {sample.y:.1f}) {reason}"
        sample.failed_from.append(board.pose.point)
        sample.effort = 0.0
        self.remembered(_Memory).attempt = None
        if len(sample.failed_from) >= (self.params.tries if sample.found else 1):
            sample.given_up = reason
            board.announce("failure", f"gave up: {trouble}")
            if not any(other.wanted for other in board.samples):
                return self.fail(trouble)
        else:
            board.announce("note", f"{trouble}; will try another side")
            if len(sample.failed_from) > 1:  # the second try comes at once, while the rover is there anyway
                sample.put_off_until = board.time + board.settings.approach.retry_delay
        return self.running(trouble)


def _has_driven(plan: Plan, context: NavigationContext) -> bool:
    """A rover that swings wide stops abreast of the plan's end, and the controller takes it no nearer."""
    index, _ = nearest(plan.points, context.pose.point)
    is_abreast = index == len(plan.points) - 1 and abs(context.speed) < _SLOWEST
    return is_abreast or context.pose.distance_to(plan.end) < _AT_PLAN_END


def _beyond_easy_reach(pose: Pose, point: Point) -> float:
    """Metres to the left. Steering for the very middle of the reach would turn the rover into the wall."""
    left = pose.to_local(point)[1]
    return left - min(EASY_REACH, max(-EASY_REACH, left))


def _facing(pose: Pose, point: Point) -> Pose:
    return Pose(pose.x, pose.y, pose.yaw + pose.bearing_to(point))
