"""What planning and control need to know in one tick."""

from dataclasses import dataclass

from blackboard import Link, Pose, WorldMap
from blackboard.activity import Controls
from blackboard.settings import DrivingSettings
from navigation.costmap import CostMap, costmap_of
from navigation.vehicle import predict

_BLIND_METRES = 2.4  # the most to travel between a frame and the last of the command that answers it


@dataclass(frozen=True, slots=True)
class Situation:
    """`pose` and `speed` are those that this tick's command will meet, not those of the frame."""

    time: float
    pose: Pose
    speed: float
    interval: float
    top_speed: float
    worldmap: WorldMap
    settings: DrivingSettings
    controls: Controls

    @property
    def costmap(self) -> CostMap:
        return costmap_of(self.worldmap, self.settings)


def assess(
    time: float, pose: Pose, speed: float, link: Link, worldmap: WorldMap, settings: DrivingSettings, controls: Controls
) -> Situation:
    pose, speed = predict(pose, speed, link)
    worldmap.window(pose.point, 1.0)
    top_speed = min(settings.top_speed, _BLIND_METRES / link.reaction_time)
    return Situation(float(time), pose, float(speed), link.interval, top_speed, worldmap, settings, controls)
