"""The explorer's protocol, and the built-in one: receding-horizon exploration, which drives to a tour's first goal."""

import copy
import math
from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import ClassVar, Protocol

import numpy as np

from blackboard import Board, Point, Sample, WorldMap
from blackboard.plans import Tour, TourGoal
from blackboard.worldmap import CELL, OBSTACLE
from navigation.context import NavigationContext, predict_context
from navigation.exploration.coarse_grid import CoarseGrid, TripMemory
from navigation.exploration.frontiers import is_unseen
from navigation.exploration.glance import GLANCING_LOOKS, note_glance, proven_sight
from navigation.exploration.local_tour import plan_local_tour
from navigation.exploration.search import LastLeg, samples_to_find, search_levels
from navigation.exploration.tour import SearchLevel, plan_tour
from navigation.exploration.visits import can_look, is_glancing, plan_towards, plan_visit
from navigation.navigator import ROUNDING, Navigator
from navigation.time_slicing import Steps, advance, finish

_LARGE_MAP = 3500.0  # square metres; a whole tour of more takes long to plan, so it is planned less often
_WHOLE_TOUR_PERIOD = 12.0  # seconds, while exploring such a map; it grows with the map's width
_REVIEW_PERIODS = 3  # with nothing new known, a goal that lies ahead may still be put first this often
_REVIEW_SECONDS = 0.18  # for which the old tour may be followed while a new one is planned, a step in each tick
_AHEAD_METRES, _AHEAD_ANGLE, _UNDER_WAY = 25.0, 0.7, 2.0
_HAND_OVER = 1.0  # metres that the explorer drives on towards a sample, for an approach to take over
_FACING = 0.35  # radians
_SAME_TARGET, _CLOSE_BY, _WRITE_OFF_RADIUS = 2.5, 10.0, 1.5  # metres


class Explorer(Protocol):
    """Chooses where to look next. Each method drives for one tick and says what it does; or gives None when done."""

    component: ClassVar[str] = "explorer"

    def resume(self, navigator: Navigator) -> None:
        """The leaf starts, or goes on after an interruption."""

    @abstractmethod
    def explore(self, navigator: Navigator, samples: bool) -> str | None:
        """Map the canyon. With `samples`, look out for those too."""

    def search(self, navigator: Navigator) -> str | None:
        """Look for samples that exploring did not show."""
        return self.explore(navigator, samples=True)


@dataclass
class _Visit:
    """How the attempts on one target have gone."""

    target: Point = (math.inf, math.inf)
    close_since: float = math.inf
    facing_since: float = math.inf
    strikes: int = 0
    """How often the rover has been stuck on the way."""
    judged_at: float = math.inf


@dataclass(frozen=True)
class _Review:
    """A tour that is being planned, and what was known when that began."""

    steps: Steps[Tour]
    needed_by: float
    has_learned: bool
    area: float
    samples: int


@dataclass
class _State:
    """Only `visit` and `last_leg` outlast an interruption. The tour itself is on the blackboard."""

    resumed_at: float = 0.0
    checked_at: float = 0.0
    """When it was last asked whether the tour still holds."""
    toured_at: float = 0.0
    whole_tour_at: float = -math.inf
    known_area: float | None = None
    """What the tour was planned on; None has it planned anew."""
    known_samples: int = 0
    review: _Review | None = None
    handed_over: set[Sample] = field(default_factory=set)
    trips: TripMemory = field(default_factory=dict)
    visit: _Visit = field(default_factory=_Visit)
    last_leg: LastLeg = field(default_factory=LastLeg)


class TourExplorer(Explorer):
    def __init__(self) -> None:
        self._state = _State()

    def resume(self, navigator: Navigator) -> None:
        now, old = navigator.board.time, self._state
        self._state = _State(resumed_at=now, checked_at=now, toured_at=now, visit=old.visit, last_leg=old.last_leg)

    def explore(self, navigator: Navigator, samples: bool) -> str | None:
        board = navigator.board
        sight = board.settings.perception.sample_sight if samples and samples_to_find(board) else None
        due = [sample for sample in board.samples if samples and sample.due(board.time)]
        levels = [SearchLevel(sight)] if sight is None else self._state.last_leg.levels(board, has_samples=bool(due))
        self._update_tour(navigator, due, levels)
        return self._follow_tour(navigator)

    def search(self, navigator: Navigator) -> str | None:
        tour, levels = navigator.board.tour, search_levels(navigator.board)
        if tour.looks > 1:  # a round that has come to its end is not begun again
            levels = [level for level in levels if (level.sight or 0) <= (tour.sight or 0)]
        self._update_tour(navigator, [], levels)
        return self._follow_tour(navigator)

    def _update_tour(self, navigator: Navigator, samples: list[Sample], levels: Sequence[SearchLevel]) -> None:
        """Plan anew when something has been learned. Otherwise the rover could turn to and fro between equal choices.

        The first of the `levels` that finds a viewpoint counts.
        """
        board, state = navigator.board, self._state
        has_no_tour = state.known_area is None or not board.tour.viewpoints
        period = board.settings.planner.replan_period
        if not _can_be_local(levels, board):
            period *= max(1.0, board.worldmap.area / _LARGE_MAP)
        due_at = state.checked_at + period
        if has_no_tour or (state.review is None and board.time + ROUNDING >= due_at):
            state.checked_at = board.time
            has_learned = self._has_learned(board, samples)
            if not has_learned and board.time - board.tour.made_at < _REVIEW_PERIODS * period:
                navigator.plan = None
                return
            steps = self._new_tour(board, navigator.context, samples, levels)
            state.review = _Review(steps, due_at + _REVIEW_SECONDS, has_learned, board.worldmap.area, len(samples))
        if state.review is not None:
            is_urgent = has_no_tour or board.time + board.link.interval > state.review.needed_by
            tour = finish(state.review.steps) if is_urgent else advance(state.review.steps)
            if tour is not None:
                self._adopt(tour, state.review, navigator)

    def _adopt(self, tour: Tour, review: _Review, navigator: Navigator) -> None:
        board, state = navigator.board, self._state
        state.review = None
        navigator.plan = None
        if review.has_learned or not tour.goals or _lies_ahead(tour.goals[0], board):
            # `go_to_frontier` knows that a last tour is this explorer's by its being from this tick.
            board.tour = tour if tour.viewpoints else replace(tour, made_at=board.time)
            state.known_area = review.area
            state.known_samples = review.samples
            state.toured_at = tour.made_at
        else:
            board.tour = replace(board.tour, made_at=tour.made_at)

    def _new_tour(
        self, board: Board, context: NavigationContext, samples: list[Sample], levels: Sequence[SearchLevel]
    ) -> Steps[Tour]:
        state, previous = self._state, board.tour
        # If the map grows between two steps, the copy keeps the old layers, which the grid's cells refer to.
        context = replace(context, worldmap=copy.copy(context.worldmap))
        period = _WHOLE_TOUR_PERIOD * math.sqrt(board.worldmap.area / _LARGE_MAP)
        is_recent = state.known_area is not None and board.time - state.whole_tour_at < period
        if board.worldmap.area > _LARGE_MAP and is_recent and _can_be_local(levels, board):
            tour = yield from plan_local_tour(context, samples, levels[0], previous)
            if tour.viewpoints:
                return tour
        state.whole_tour_at = context.time
        grid = CoarseGrid(context, board.home, state.trips)
        yield
        tour = previous
        for level in levels:
            tour = yield from plan_tour(context, grid, samples, level, previous)
            if tour.viewpoints:
                break
        else:
            tour = replace(tour, map_size=map_size(board.worldmap))
        return _samples_first(tour, grid) if board.home_by.seconds < math.inf else tour

    def _has_learned(self, board: Board, samples: list[Sample]) -> bool:
        state, tour = self._state, board.tour
        if state.known_area is None or not tour.viewpoints or len(samples) != state.known_samples:
            return True
        has_grown = abs(board.worldmap.area - state.known_area) > board.settings.explorer.new_area
        if has_grown and not board.controls.spinning:
            return True
        return not is_unseen(tour.viewpoints[0], board.worldmap, tour.sight, board.settings.explorer)

    def _follow_tour(self, navigator: Navigator) -> str | None:
        """A far sample is driven towards here, so that the tour keeps up with what is seen on the way."""
        board = navigator.board
        tour = board.tour
        if not tour.viewpoints:
            return None
        first = tour.goals[0]
        if first.sample and first.sample not in self._state.handed_over:
            distance = navigator.context.pose.distance_to(first.target)
            if distance > board.settings.approach.start_distance - _HAND_OVER:
                if navigator.plan is None:
                    plan_towards([first], navigator)
                if navigator.follow():
                    return f"sample {distance:.0f} m away"
            self._state.handed_over.add(first.sample)  # if no leaf takes over, the tour goes on without it
        return self._visit(tour.viewpoints[0], navigator)

    def _visit(self, goal: TourGoal, navigator: Navigator) -> str:
        """Drive to a viewpoint, and write its target off if that shows nothing or takes too long."""
        board, state = navigator.board, self._state
        tuning = board.settings.explorer
        visit = self._judge_visit(goal, board)
        if navigator.plan is None:
            plan_visit(goal, navigator)
        if navigator.plan is None and state.toured_at < board.time:
            state.known_area = None
            return "the map has changed"
        is_hopeless = visit.strikes >= tuning.strikes or board.time - visit.close_since > tuning.patience
        if navigator.plan is None or is_hopeless:
            board.announce("note", f"gave up the {goal.kind} at ({goal.target[0]:.0f}, {goal.target[1]:.0f})")
            return self._write_off(goal, board)
        context = navigator.context
        if board.tour.looks == GLANCING_LOOKS and is_glancing(goal, context):
            sight = proven_sight(board.samples, board.settings.perception.sample_sight)
            note_glance(board.worldmap, board.pose, sight)
            return self._write_off(goal, board, radius=0.0)
        if not can_look(goal, board.tour.sight, navigator.plan, context):
            navigator.follow()
            return f"{goal.kind} {context.pose.distance_to(goal.target):.0f} m away"
        if navigator.face(goal.target, _FACING):
            visit.facing_since = min(visit.facing_since, board.time)
            is_still_unseen = state.review is None and state.checked_at > visit.facing_since
            if is_still_unseen:
                return self._write_off(goal, board)
        return f"looking at the {goal.kind}"

    def _judge_visit(self, goal: TourGoal, board: Board) -> _Visit:
        state = self._state
        got_stuck = board.progress.stuck_at > state.visit.judged_at
        if math.dist(state.visit.target, goal.target) > _SAME_TARGET:
            state.visit = _Visit(goal.target)
        elif got_stuck:
            state.visit.strikes += 1
        visit = state.visit
        is_close = board.pose.distance_to(goal.target) < _CLOSE_BY
        is_going_nowhere = not board.progress.blocked  # perhaps to and fro between two targets
        is_too_tight = goal.kind == "nook" and is_close and visit.strikes > 0
        if got_stuck and (is_going_nowhere or is_too_tight):
            visit.strikes = board.settings.explorer.strikes
        visit.judged_at = board.time
        if is_close:
            visit.close_since = min(visit.close_since, board.time)
        visit.close_since = max(visit.close_since, state.resumed_at)  # an interruption does not count against it
        return visit

    def _write_off(self, goal: TourGoal, board: Board, radius: float = _WRITE_OFF_RADIUS) -> str:
        worldmap, looks = board.worldmap, board.tour.looks
        worldmap.write_off(goal.target, radius, looks)
        target = worldmap.cell(goal.target)  # it may pass for a wall by now, which `write_off` leaves out
        worldmap.written_off[target] = max(worldmap.written_off[target], looks)
        self._state.visit = _Visit()
        self._state.known_area = None
        return f"nothing more to see of that {goal.kind}"


def new_explorer(board: Board) -> Explorer:
    """The mission's own explorer, or else the built-in one."""
    explorer: Explorer = board.components.get(Explorer.component, TourExplorer)()
    return explorer


def _can_be_local(levels: Sequence[SearchLevel], board: Board) -> bool:
    """A search ranks places all over the map, and a deadline puts every sample first."""
    return bool(levels) and levels[0].looks == 1 and board.home_by.seconds == math.inf


def _samples_first(tour: Tour, grid: CoarseGrid) -> Tour:
    """A deadline may call the rover straight home, so no sample is left for the way back."""
    samples = sorted((goal for goal in tour.goals if goal.sample), key=lambda goal: grid.cost_to(goal.place))
    goals = tuple(replace(goal, way=None) for goal in (*samples, *tour.viewpoints)) if samples else tour.goals
    return replace(tour, goals=goals)


def _lies_ahead(goal: TourGoal, board: Board) -> bool:
    pose = board.pose
    ahead = pose.distance_to(goal.place) < _AHEAD_METRES and abs(pose.bearing_to(goal.place)) < _AHEAD_ANGLE
    return ahead and board.speed > _UNDER_WAY


def map_size(worldmap: WorldMap) -> tuple[float, float]:
    """Square metres of ground, and of obstacle. They tell whether the map has changed."""
    return worldmap.area, np.count_nonzero(worldmap.state == OBSTACLE) * CELL**2


def count_frontiers(board: Board) -> int:
    """How many frontiers a tour that only maps would visit now."""
    context = predict_context(board)
    level = SearchLevel(looks=board.tour.looks)
    return len(finish(plan_tour(context, CoarseGrid(context, board.home), [], level, Tour())).viewpoints)
