"""Searching for samples that exploring did not show."""

from py_trees.common import Status

from behaviours.core.driving import DrivingLeaf
from navigation.exploration.explorer import new_explorer
from navigation.exploration.search import samples_to_find


class SearchWalls(DrivingLeaf):
    """Search for samples that exploring missed: in tight corners, along walls seen only from afar, then along all.

    It never succeeds. It fails, and so gives way to the next child of a selector, once every sample has been seen or
    there is nowhere left to look.
    """

    reads = ("home", "home_by", "samples_left")
    writes = ("tour", "worldmap")

    def initialise(self) -> None:
        super().initialise()
        self._explorer = self.remembered(lambda: new_explorer(self.board))
        self._explorer.resume(self.navigator)

    def drive(self) -> Status:
        if not samples_to_find(self.board):
            return self.fail("every sample has been seen")
        doing = self._explorer.search(self.navigator)
        return self.fail("there is nowhere left to look") if doing is None else self.running(doing)
