"""Plan, follow, replan: the loop that takes the rover to a goal."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from blackboard import Board, Point, Sample, wrap_angle
from blackboard.messages import STANDSTILL
from blackboard.plans import Plan
from blackboard.worldmap import CELL
from navigation.context import NavigationContext, predict_context
from navigation.control.controller import PurePursuitController, spin, steering_for
from navigation.control.pid import hold_speed
from navigation.planning.planner import AStarPlanner
from navigation.planning.zone_routes import nearest_exit
from navigation.protocols import Controller, Planner

_FAR_GOAL = 40.0  # metres; for each of these, a plan is dearer to make, and is kept for one more period
_MOST_PERIODS = 4.0
_GOAL_MOVED = 1.0  # metres
HEADING_TOLERANCE = math.radians(1.5)
ROUNDING = 1e-9  # seconds; mission time is a sum of many steps


class Navigator:
    """Keeps one leaf's plan, and writes the command that follows it to the blackboard."""

    def __init__(self, board: Board) -> None:
        self.board = board
        self.plan: Plan | None = None

    @cached_property
    def planner(self) -> Planner:
        planner: Planner = self.board.components.get(Planner.component, AStarPlanner)()
        return planner

    @cached_property
    def controller(self) -> Controller:
        controller: Controller = self.board.components.get(Controller.component, PurePursuitController)()
        return controller

    @property
    def context(self) -> NavigationContext:
        return predict_context(self.board)

    @property
    def at_rest(self) -> bool:
        return abs(self.board.speed) < STANDSTILL / 2

    def needs_plan(self, periods: float = 1.0) -> bool:
        """Whether there is no plan, or it is older than so many of `planner.replan_period`."""
        if self.plan is None:
            return True
        age = self.board.time - self.plan.made_at + ROUNDING
        return age >= self.board.settings.planner.replan_period * periods

    def follow(self, acceleration: float = math.inf) -> bool:
        """Drive along `plan` for this tick, speeding up by no more than `acceleration`. False if there is no plan."""
        self.board.plan = self.plan
        if self.plan is not None:
            self.board.command = self.controller.follow(self.plan, predict_context(self.board, acceleration))
        return self.plan is not None

    def drive_to(self, goal: Point, within: float = 0.5) -> bool:
        """Drive towards `goal` for this tick, and plan anew when that is due. False if there is no way."""
        context = self.context
        periods = min(_MOST_PERIODS, 1 + context.pose.distance_to(goal) / _FAR_GOAL)
        if self.needs_plan(periods) or (self.plan is not None and math.dist(self.plan.goal, goal) > _GOAL_MOVED):
            self._adopt(self.planner.plan_to(goal, within, context))
        return self.follow()

    def leave_zones(self) -> bool:
        """Drive out of the zones by the shortest way, for this tick. False if no way leads out."""
        if self.needs_plan():
            context = self.context
            way_out = nearest_exit(self.board.zones, context)
            self._adopt(way_out and self.planner.plan_to(way_out, CELL, context))
        return self.follow()

    def plan_past(self, places: Sequence[Point], sight: float | None = None, towards: Point | None = None) -> None:
        """Plan to the first place, and on past the others if that takes no sharp turn.

        With a `sight`, the way favours lanes that pass within it of walls still to be searched.
        """
        self._adopt(self.planner.plan_past(places, self.context, sight, towards))

    def plan_docking(self, sample: Sample, sight: float | None = None, onward: Point | None = None) -> None:
        """Plan to where the arm can reach the sample, from a side that has not failed before."""
        self._adopt(self.planner.plan_docking(sample.point, sample.failed_from, self.context, sight, onward))

    def drive_at(self, speed: float, curvature: float = 0.0) -> None:
        """Hold a speed (negative in reverse) on an arc (positive to the left), blind to obstacles."""
        context = self.context
        speed = min(context.top_speed, max(-context.top_speed, speed))
        self.board.command = hold_speed(context, speed, steering_for(curvature, context.speed))

    def spin(self, angle: float) -> None:
        """Stop, and turn on the spot by `angle` to the left of the context's pose."""
        self.board.command = spin(angle, self.context)

    def face_heading(self, yaw: float) -> bool:
        """Stop and spin to a yaw. True once the rover has it."""
        if abs(wrap_angle(yaw - self.board.pose.yaw)) < HEADING_TOLERANCE:
            return True
        self.spin(wrap_angle(yaw - self.context.pose.yaw))
        return False

    def face(self, point: Point, tolerance: float = 0.1) -> bool:
        """Stop and spin towards `point`. True once the rover faces it."""
        bearing = self.context.pose.bearing_to(point)
        if abs(bearing) > tolerance:
            self.spin(bearing)
        return max(abs(bearing), abs(self.board.pose.bearing_to(point))) <= tolerance

    def _adopt(self, plan: Plan | None) -> None:
        self.plan = None if plan is None else replace(plan, made_at=self.board.time)
