"""What planning and control know in one tick, with the rover's state predicted over the link's lag."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from blackboard import Board, Point, Pose, Settings, WorldMap
from blackboard.geometry import Array
from blackboard.plans import ControllerState, Plan
from navigation.calibration import calibrated
from navigation.planning.costmap import CostMap, costmap_of, in_sight
from navigation.vehicle import predict

CONTEXT_KEYS = ("pose", "speed", "link", "handling", "worldmap", "samples", "controls", "plan")
"""What `predict_context` reads from the blackboard."""
_DETOUR_ROOM = 14.0  # metres


@dataclass(frozen=True, slots=True)
class NavigationContext:
    """`pose` and `speed` are those that this tick's command will meet, not those of the frame."""

    time: float
    pose: Pose
    speed: float
    measured_speed: float
    interval: float
    """How long this tick's command will be in force."""
    top_speed: float
    """The setting, or less on a slow link or a slope."""
    worldmap: WorldMap
    samples: Array
    """Those believed to be on the ground, as rows of x and y."""
    settings: Settings
    controller_state: ControllerState
    previous_plan: Plan | None
    acceleration: float = math.inf
    """The most by which to speed up."""

    @property
    def costmap(self) -> CostMap:
        return costmap_of(self.worldmap, self.samples, self.settings)

    @property
    def skid_speed(self) -> float:
        """The speed by which to judge a skid. Braking that is still on its way does not count."""
        return max(self.speed, self.measured_speed)

    def can_see(self, point: Point) -> bool:
        """Whether known ground lies all the way from the rover to the point."""
        return in_sight(self.costmap, float(self.pose.x), float(self.pose.y), float(point[0]), float(point[1]))

    def stopping_speed(self, distance: float) -> float:
        """The speed from which gentle braking stops within `distance`."""
        reserve = abs(self.speed) * (self.interval + self.settings.controller.settle_time)
        return math.sqrt(self.settings.driving.braking * max(0.0, distance - reserve))

    def narrowed_to(self, places: Sequence[Point]) -> "NavigationContext":
        """The same, with only the part of the map that holds the rover and these places. Work on it stays small."""
        return replace(self, worldmap=self.worldmap.excerpt([self.pose.point, *places], _DETOUR_ROOM))

    def braking_gently(self, deceleration: float) -> "NavigationContext":
        """The same, for plans that brake no harder than `deceleration`."""
        driving = self.settings.driving
        gentle = driving.model_copy(update={"braking": min(driving.braking, deceleration)})
        return replace(self, settings=self.settings.model_copy(update={"driving": gentle}))


def predict_context(board: Board, acceleration: float = math.inf) -> NavigationContext:
    link, settings = board.link, calibrated(board.settings, board.handling)
    pose, speed = predict(board.pose, board.speed, link)
    board.worldmap.window(pose.point, 1.0)  # grows the map, so that the rover is on it
    top_speed = min(settings.driving.top_speed, settings.controller.blind_distance / link.reaction_time)
    if board.pose.tilt > math.radians(settings.controller.creep_tilt):
        top_speed = min(top_speed, settings.driving.creep_speed)
    samples = [sample.point for sample in board.samples if sample.wanted or (sample.given_up and sample.found)]
    return NavigationContext(
        time=float(board.time),
        pose=pose,
        speed=float(speed),
        measured_speed=float(board.speed),
        interval=link.interval,
        top_speed=top_speed,
        worldmap=board.worldmap,
        samples=np.array(samples, float).reshape(-1, 2),
        settings=settings,
        controller_state=board.controls,
        previous_plan=board.plan,
        acceleration=acceleration,
    )
