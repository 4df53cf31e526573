"""Searching for samples that exploring did not show."""

from py_trees.common import Status

from behaviours.touring import TouringLeaf
from navigation.tour import Diligence

# Likely places come first. The standard then drops until something is worth a visit.
_FIRST_ZEALS, _LAST_ZEALS = (5.0, 12.0, 40.0), (6.0, 25.0, 100.0, 1000.0)
_SECOND_LOOK = 0.55  # of the usual sight: a half-buried sample shows only from close by


class SearchWalls(TouringLeaf):
    """Look into nooks, and at walls not yet seen from near enough to show a sample; then at all walls more closely.

    It runs until every sample has been seen, and fails then, or when there is nowhere left to look.
    """

    def drive(self) -> Status:
        if not self.samples_to_find():
            return self.fail("every sample has been seen")
        sight = self.board.settings.perception.sample_sight
        rounds = Diligence(sight, _FIRST_ZEALS, looks=2), Diligence(sight * _SECOND_LOOK, _LAST_ZEALS, looks=3)
        self.keep_tour(False, *(diligence for diligence in rounds if diligence.looks >= self.board.tour.looks))
        return self.visit_lookout() if self.board.tour.lookouts else self.fail("there is nowhere left to look")
