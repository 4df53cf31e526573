"""The shipped missions, and the loader that checks and builds them."""

from trees.loader import load_mission
from trees.mission import Mission

__all__ = ["Mission", "load_mission"]
