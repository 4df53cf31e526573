"""The search for samples that exploring did not show: its rounds, and when it is due."""

import math
from dataclasses import replace

from blackboard import Board
from navigation.exploration.glance import GLANCING_LOOKS
from navigation.exploration.tour import SearchLevel

# Each round passes nearer, as a share of the usual sight: a sample in shade shows only from close by.
_ROUNDS = (
    SearchLevel(sight=1.0, reward_scales=(2.5, 5.0, 12.0), looks=GLANCING_LOOKS),
    SearchLevel(sight=0.8, reward_scales=(5.0, 12.0, 40.0), looks=3),
    SearchLevel(sight=0.55, reward_scales=(6.0, 25.0, 100.0, 1000.0), looks=4),
)
_FIND_CHANCE = 0.85  # that a search's next tour shows a given missing sample
_FOUND_PER_MISSING = 2
_DEBOUNCE = 1.5  # seconds; for a moment, a bend can seem narrow and a pale slope wide


class LastLeg:
    """The part of exploring when no side canyon is left. The search begins then, as it costs least in passing."""

    def __init__(self) -> None:
        self._has_begun = False
        self._doubted_since = math.inf

    def levels(self, board: Board, has_samples: bool) -> list[SearchLevel]:
        """For an exploring tour, to be tried in turn. Ask on each tick. `has_samples` if any wait to be fetched."""
        exploring = SearchLevel(board.settings.perception.sample_sight)
        self._update(board)
        if not _few_are_missing(board) or _all_may_have_shown(board):
            return [exploring]
        first_round = search_levels(board)[0]
        in_passing = replace(first_round, reward_scales=first_round.reward_scales[:1])
        if self._has_begun:
            return [in_passing]
        return [exploring, in_passing] if has_samples else [exploring]

    def _update(self, board: Board) -> None:
        tour = board.tour
        seems_to = bool(tour.goals) and not any(goal.wide_open for goal in tour.goals)
        self._doubted_since = math.inf if seems_to == self._has_begun else min(self._doubted_since, board.time)
        if board.time - self._doubted_since > _DEBOUNCE:
            self._has_begun = seems_to


def search_levels(board: Board) -> list[SearchLevel]:
    """The level of each round, in turn."""
    sight = board.settings.perception.sample_sight
    rounds = _ROUNDS[: board.settings.explorer.search_rounds]
    missing = 1 if board.samples_left is None else max(1, board.samples_left - _samples_known(board))
    return [replace(level, sight=sight * (level.sight or 0), chance=_FIND_CHANCE**missing) for level in rounds]


def samples_to_find(board: Board) -> bool:
    """Whether more samples may lie on the ground than have been found."""
    return board.samples_left is None or board.samples_left > _samples_known(board)


def _few_are_missing(board: Board) -> bool:
    """With many missing, a whole side canyon is likelier to hold them than the nooks are."""
    if board.samples_left is None:
        return False
    known = _samples_known(board)
    found = known + sum(sample.collected for sample in board.samples)
    return found >= _FOUND_PER_MISSING * (board.samples_left - known)


def _all_may_have_shown(board: Board) -> bool:
    """A track made of tints is usually true, and a look at it is cheaper than a search."""
    return board.samples_left is not None and sum(sample.wanted for sample in board.samples) >= board.samples_left


def _samples_known(board: Board) -> int:
    return sum(sample.found and sample.wanted for sample in board.samples)
