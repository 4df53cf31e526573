"""Everything on the live screen, as plain values that can go to another process."""

from dataclasses import dataclass

from blackboard.geometry import Array
from mission.sketch import Sketch


@dataclass(frozen=True)
class Row:
    """One node of the tree."""

    depth: int
    name: str
    status: str
    feedback: str
    folded: bool


@dataclass(frozen=True)
class Snapshot:
    title: str
    state: str
    figures: list[str]
    messages: list[str]
    footer: str
    rows: list[Row]
    sketch: Sketch | None = None
    camera: Array | None = None
