"""The nodes of a mission. Built-in ones are used by their names in YAML; these are the bases for your own."""

from py_trees.common import Status
from pydantic import Field

from behaviours.driving import DrivingLeaf
from behaviours.leaf import Condition, Leaf
from behaviours.node import LeafParams

__all__ = ["Condition", "DrivingLeaf", "Field", "Leaf", "LeafParams", "Status"]
