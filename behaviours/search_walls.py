"""Searching for samples that exploring did not show."""

from py_trees.common import Status

from behaviours.touring import TouringLeaf
from navigation.tour import Diligence

_ZEALS = (4.0, 12.0, 40.0, 400.0)  # likely places come first; the standard drops until something is worth a visit
_SECOND_LOOK = 0.55  # of the usual sight: a half-buried sample shows only from close by


class SearchWalls(TouringLeaf):
    """Look at the walls and pockets not yet seen from near enough to show a sample, then at all of them more closely.

    It runs until every sample has been seen, and fails then, or when there is nowhere left to look.
    """

    def drive(self) -> Status:
        if not self.samples_to_find():
            return self.fail("every sample has been seen")
        if self.tour_is_stale():
            sight = self.board.settings.perception.sample_sight
            if not self.new_tour(False, Diligence(sight, _ZEALS, looks=2)).lookouts:
                self.new_tour(False, Diligence(sight * _SECOND_LOOK, _ZEALS, looks=3))
        return self.visit() if self.board.tour.lookouts else self.fail("there is nowhere left to look")
