"""Driving to a point, and parking there."""

from dataclasses import dataclass

from py_trees.common import Status
from pydantic import Field

from behaviours.driving import DrivingLeaf
from behaviours.node import LeafParams
from blackboard import Coordinate, Metres, Point

_SECOND_CHANCES = 2


@dataclass
class _Trip:
    second_chances: int = 0


class _Parking(DrivingLeaf):
    def park_at(self, goal: Point, within: float, where: str) -> Status:
        distance, trip = self.board.pose.distance_to(goal), self.remembered(_Trip)
        if distance <= within:
            return self.succeed(f"parked at {where}") if self.at_rest else self.running("parking")
        if self.drive_to(goal, within * 0.6):
            return self.running(f"{distance:.0f} m to {where}")
        if self.board.worldmap.bumped.any() and trip.second_chances < _SECOND_CHANCES:
            trip.second_chances += 1
            self.board.worldmap.forget_bumps()
            self.board.announce("recovery", f"no way to {where}: trying the places bumped into again")
            return self.running("looking for a way")
        return self.fail(f"no way leads to {where}")


class GoTo(_Parking):
    """Drive to a point with A*, through unknown ground if need be, and stop there."""

    class Params(LeafParams):
        x: Coordinate = Field(description="East.")
        y: Coordinate = Field(description="North.")
        within: Metres = Field(default=1.0, ge=0.3, description="How near is there.")

    params: Params

    def drive(self) -> Status:
        x, y = self.params.x, self.params.y
        return self.park_at((x, y), self.params.within, f"({x:g}, {y:g})")


class ReturnHome(_Parking):
    """Drive to where the mission began, and park."""

    reads = ("home",)

    class Params(LeafParams):
        within: Metres = Field(default=2.0, ge=0.3, description="How near is home.")

    params: Params

    def drive(self) -> Status:
        return self.park_at(self.board.home, self.params.within, "home")
