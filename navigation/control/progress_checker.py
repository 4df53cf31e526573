"""The progress checker: from its motion alone, it notices that the rover is blocked, up a wall, or going nowhere."""

import math

from blackboard import Board, Command, wrap_angle
from blackboard.body import BUMPER

_BUMP_SIDES, _BUMP_RADIUS = (-0.2, 0.2), 0.2  # two marks cover the bumper's width
_ROLLING = 0.25  # m/s


def watch_progress(board: Board, tried: Command, seconds: float) -> None:
    """Judge the last `seconds`, in which the rover was told `tried`."""
    progress, pose, tuning = board.progress, board.pose, board.settings.progress
    pushing = abs(tried.throttle) >= tuning.least_throttle and tried.brake == 0
    if pushing:
        progress.direction = 1 if tried.throttle > 0 else -1
    _watch_tilt(board)
    _count_effort(board, seconds if pushing or tried.spins else 0.0)
    if progress.stuck and pose.distance_to(progress.loiter_centre) > tuning.loiter_radius / 2:
        progress.stuck, progress.trapped = "", False
    # A recovery from which the rover has got away has worked, and is not held against the place.
    progress.recoveries = [at for at in progress.recoveries if pose.distance_to(at) <= tuning.loiter_radius / 2]
    _count_loitering(board, seconds if tried.throttle or tried.spins or abs(board.speed) > _ROLLING else 0.0)

    if progress.effort > tuning.blocked_time + board.link.reaction_time:
        if pushing and not progress.stuck and not progress.tilted:
            for left in _BUMP_SIDES:
                board.worldmap.mark_bump(pose.to_world(BUMPER * progress.direction, left), _BUMP_RADIUS)
        _declare_stuck(board, "blocked", blocked=True)
    elif progress.loiter_seconds > tuning.loiter_time:
        progress.loiter_seconds = 0.0
        _declare_stuck(board, "going nowhere", blocked=False)


def _count_effort(board: Board, seconds_trying: float) -> None:
    progress, pose, tuning = board.progress, board.pose, board.settings.progress
    moved = pose.distance_to(progress.anchor) > tuning.distance
    turned = abs(wrap_angle(pose.yaw - progress.anchor.yaw)) > math.radians(tuning.angle)
    if moved or turned:
        progress.anchor = pose
        progress.effort = 0.0
    else:
        progress.effort += seconds_trying


def _count_loitering(board: Board, seconds_driving: float) -> None:
    progress, tuning = board.progress, board.settings.progress
    gains = board.worldmap.area + board.collected * tuning.loiter_gain
    has_left = board.pose.distance_to(progress.loiter_centre) > tuning.loiter_radius
    if has_left or gains >= progress.loiter_gains + tuning.loiter_gain:
        progress.loiter_centre = board.pose.point
        progress.loiter_gains = gains
        progress.loiter_seconds = 0.0
    else:
        progress.loiter_seconds += seconds_driving


def _watch_tilt(board: Board) -> None:
    """Walls are ramps. A sample may lie a little way up one, so the rover may stand there to pick it up."""
    progress, pose, tuning = board.progress, board.pose, board.settings.progress
    if pose.tilt > math.radians(tuning.steep_tilt) and not board.near_sample:
        uphill = math.atan2(-pose.roll, -pose.pitch)
        wall = pose.to_world(BUMPER * math.cos(uphill), BUMPER * math.sin(uphill))
        if board.worldmap.clearance_at(wall) > 0 or not progress.tilted:
            board.worldmap.mark_bump(wall)
        if not progress.stuck:
            _declare_stuck(board, "up a slope", blocked=True)
        progress.tilted = True
    elif pose.tilt < math.radians(tuning.level_tilt) or not progress.stuck:
        progress.tilted = False


def _declare_stuck(board: Board, why: str, blocked: bool) -> None:
    progress = board.progress
    progress.stuck = why
    progress.blocked = blocked
    progress.stuck_at = board.time
    progress.stuck_place = board.pose.point
    progress.effort = 0.0
    progress.loiter_centre = board.pose.point
