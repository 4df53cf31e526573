"""Driving from one lookout of the tour to the next."""

import math
from dataclasses import dataclass, replace

from py_trees.common import Status

from behaviours.driving import REPLAN_SECONDS, DrivingLeaf
from blackboard import Point
from blackboard.activity import Plan, Stop
from navigation.costmap import in_sight
from navigation.frontiers import ESSENTIAL, is_unseen
from navigation.planner import plan_past
from navigation.situation import Situation
from navigation.speed_profile import creeping_in
from navigation.tour import Diligence, plan_tour

_AREA_PER_PERIOD = 5000.0  # square metres; a tour of more takes longer to plan, so it is planned less often
_ARRIVED, _FACING = 0.8, 0.35
_UNDER_CAMERA, _GLANCE = 1.25, 4.0
_WALKING = 2.2
_SAME_TARGET, _CLOSE_BY, _PATIENCE = 2.5, 10.0, 20.0
_WRITE_OFF_RADIUS = 1.5
_STRIKES = 2
HAND_OVER = 15.0  # metres from a sample: far enough to choose a side and glide up
_NOOK_DEPTH = 2.5  # metres to creep: a nook may be no more than sand on a wall
_NEWS = 2.0  # square metres
_SECOND_THOUGHTS, _AHEAD = 3, 25.0  # with no news, every third time a stop this near ahead may be put in


@dataclass
class _Attention:
    """How the attempts on one target have gone."""

    target: Point = (math.inf, math.inf)
    close_since: float = math.inf
    facing_since: float = math.inf
    strikes: int = 0
    judged_to: float = math.inf


class TouringLeaf(DrivingLeaf):
    reads = ("home", "samples", "samples_left")
    writes = ("tour",)

    def samples_to_find(self) -> bool:
        left, wanted = self.board.samples_left, (sample for sample in self.board.samples if sample.wanted)
        return left is None or left > sum(sample.found for sample in wanted)

    def initialise(self) -> None:
        super().initialise()
        self._knew: tuple[float, int] | None = None
        self._checked_at = self.board.time

    def keep_tour(self, with_samples: bool, *attempts: Diligence) -> None:
        """Plan anew when something has been learned. Otherwise the rover could turn to and fro between equal choices.

        The first of `attempts` that finds a lookout counts.
        """
        board, old = self.board, self.board.tour
        period = REPLAN_SECONDS * max(1.0, board.worldmap.area / _AREA_PER_PERIOD)
        if self._knew and old.lookouts and board.time - self._checked_at + 1e-9 < period:
            return
        self._checked_at, self._plan = board.time, None
        samples = [sample for sample in board.samples if with_samples and sample.due(board.time)]
        news = self._has_news(len(samples))
        if news or board.time - old.made_at >= _SECOND_THOUGHTS * period:
            for diligence in attempts:
                board.tour = plan_tour(self._situation(), board.home, samples, diligence, old)
                if board.tour.lookouts:
                    break
            if not news and board.tour.stops and not self._lies_ahead(board.tour.stops[0]):
                board.tour = replace(old, made_at=board.time)
            else:
                self._knew = board.worldmap.area, len(samples)

    def _has_news(self, samples: int) -> bool:
        tour, worldmap = self.board.tour, self.board.worldmap
        if self._knew is None or not tour.lookouts or samples != self._knew[1]:
            return True
        grown = abs(worldmap.area - self._knew[0]) > _NEWS and not self.board.controls.spinning
        return grown or not is_unseen(tour.lookouts[0], worldmap, tour.sight)

    def _lies_ahead(self, stop: Stop) -> bool:
        pose = self.board.pose
        return self.board.speed > 2 and pose.distance_to(stop.place) < _AHEAD and abs(pose.bearing_to(stop.place)) < 0.7

    def visit_lookout(self) -> Status:
        """Drive towards the tour's first lookout, and write it off if it shows nothing or takes too long."""
        stop, situation = self.board.tour.lookouts[0], self._situation()
        first = self.board.tour.stops[0]
        if first.sample and situation.pose.distance_to(first.target) > HAND_OVER:
            self._plan = self._plan or plan_past([first.place], situation, self.board.tour.sight)
            if self._follow(situation):
                return self.running(f"sample {situation.pose.distance_to(first.target):.0f} m away")
        attention = self._attend(stop)
        if self._plan is None:
            self._plan = self._plan_visit(stop, situation)
        if self._plan is None or attention.strikes >= _STRIKES or self.board.time - attention.close_since > _PATIENCE:
            self.board.announce("note", f"gave up the {stop.kind} at ({stop.target[0]:.0f}, {stop.target[1]:.0f})")
            return self._write_off(stop)
        if not self._can_look(stop, self._plan, situation):
            self._follow(situation)
            return self.running(f"{stop.kind} {situation.pose.distance_to(stop.target):.0f} m away")
        if self.face(stop.target, _FACING):
            attention.facing_since = min(attention.facing_since, self.board.time)
            if self._checked_at > attention.facing_since:
                return self._write_off(stop)
        return self.running(f"looking at a {stop.kind}")

    def _can_look(self, stop: Stop, plan: Plan, situation: Situation) -> bool:
        """At the plan's end; or sooner, if a turn on the spot would show a minor target as well."""
        pose = situation.pose
        if pose.distance_to(plan.end) <= _ARRIVED and len(plan.points) <= 12:
            return True
        if stop.worth >= ESSENTIAL or stop.kind == "nook" or situation.speed > _WALKING:
            return False
        near = _UNDER_CAMERA < pose.distance_to(stop.target) < min(_GLANCE, self.board.tour.sight or _GLANCE)
        aside = abs(pose.bearing_to(stop.target)) > 1 or self.at_rest
        return near and aside and in_sight(situation.costmap, float(pose.x), float(pose.y), *stop.target)

    def _plan_visit(self, stop: Stop, situation: Situation) -> Plan | None:
        stops, sight = self.board.tour.stops, self.board.tour.sight
        onward = stops[stops.index(stop) :]
        places = [next_stop.place for next_stop in onward[: next((i for i, s in enumerate(onward) if s.sample), None)]]
        if stop.worth < ESSENTIAL and stop.kind != "nook":
            passing = abs(situation.pose.bearing_to(stop.target)) < 1 or situation.pose.distance_to(stop.target) > 6
            return plan_past([*places, self.board.home] if passing else places[:1], situation, sight)
        share = max(0.0, 1 - _UNDER_CAMERA / max(math.dist(stop.place, stop.target), 0.1))
        x, y = (near + (far - near) * share for near, far in zip(stop.place, stop.target, strict=True))
        plan = plan_past(places[:1], situation, sight, towards=(x, y))
        return creeping_in(plan, _NOOK_DEPTH, situation.settings) if plan and stop.kind == "nook" else plan

    def _attend(self, stop: Stop) -> _Attention:
        board, attention = self.board, self.remembered(_Attention)
        if board.progress.stuck_at > attention.judged_to:
            attention.strikes += 1 if board.progress.blocked else _STRIKES
        if math.dist(attention.target, stop.target) > _SAME_TARGET:
            lost_way = attention.strikes >= _STRIKES and board.progress.stuck_at > attention.judged_to
            attention = board.memory[self.id] = _Attention(stop.target, strikes=_STRIKES * lost_way)
        attention.judged_to = board.time
        if board.pose.distance_to(stop.target) < _CLOSE_BY:
            attention.close_since = min(attention.close_since, board.time)
        attention.close_since = max(attention.close_since, self._started_at)
        return attention

    def _write_off(self, stop: Stop) -> Status:
        self.board.worldmap.write_off(stop.target, _WRITE_OFF_RADIUS, self.board.tour.looks)
        self.board.memory[self.id], self._knew = _Attention(), None
        return self.running(f"nothing more to see of that {stop.kind}")
