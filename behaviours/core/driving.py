"""The base of the leaves that move the rover."""

from functools import cached_property
from typing import ClassVar

from py_trees.common import Status

from behaviours.core.leaf import Leaf
from blackboard import Board, Point
from navigation import Navigator
from navigation.context import CONTEXT_KEYS
from navigation.planning.zone_routes import WELL_OUTSIDE


class DrivingLeaf(Leaf):
    """A leaf that moves the rover. Write `drive` in place of `update`; the leaf fails if the rover gets stuck."""

    reads: ClassVar[tuple[str, ...]] = (*CONTEXT_KEYS, "progress", "zones", "components")
    writes: ClassVar[tuple[str, ...]] = ("command", "controls", "plan")
    __is_leaving_zone = False

    @cached_property
    def navigator(self) -> Navigator:
        """This leaf's own. Its plan is dropped whenever the leaf starts or resumes."""
        return self.__navigator

    @cached_property
    def __navigator(self) -> Navigator:
        """Under a private name too, since a subclass may use `navigator` for something of its own."""
        return Navigator(self.board)

    def initialise(self) -> None:
        self.__started_at = self.board.time
        self.__navigator.plan = None

    def update(self) -> Status:
        progress = self.board.progress
        if progress.trapped or (progress.stuck and (progress.tilted or progress.stuck_at > self.__started_at)):
            return self.fail(f"stuck at ({self.board.pose.x:.1f}, {self.board.pose.y:.1f}): {progress.stuck}")
        if self.__is_leaving_zone != _is_in_zone(self.board):
            self.__is_leaving_zone = not self.__is_leaving_zone
            self.__navigator.plan = None
        if self.__is_leaving_zone:
            is_on_its_way = self.__navigator.leave_zones()
            return (
                self.running("leaving a forbidden zone") if is_on_its_way else self.fail("no way leads out of the zone")
            )
        return self.drive()

    def drive(self) -> Status:
        raise NotImplementedError("a driving leaf needs a `drive` method")

    def drive_to(self, goal: Point, within: float = 0.5) -> bool:
        """Plan with A* and drive towards `goal`. False if there is no way."""
        return self.__navigator.drive_to(goal, within)

    def drive_at(self, speed: float, curvature: float = 0.0) -> None:
        """Hold a speed (negative in reverse) on an arc (positive to the left), blind to obstacles."""
        self.__navigator.drive_at(speed, curvature)

    def face(self, point: Point, tolerance: float = 0.1) -> bool:
        """Stop and spin towards `point`. True once the rover faces it."""
        return self.__navigator.face(point, tolerance)

    @property
    def at_rest(self) -> bool:
        return self.__navigator.at_rest


def _is_in_zone(board: Board) -> bool:
    """The geofence hands the zones to the map once the rover is well outside them."""
    return bool(board.zones) and not board.worldmap.zones and board.zones.clearance(board.pose.point) < WELL_OUTSIDE
