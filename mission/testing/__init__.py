"""The test kit: try a leaf or a subtree alone, with no simulator and no real time."""

from blackboard import mock_board
from mission.testing.closed_loop import Drive, drive
from mission.testing.contract import check_leaf
from mission.testing.rig import Rig, Ticked

__all__ = ["Drive", "Rig", "Ticked", "check_leaf", "drive", "mock_board"]
