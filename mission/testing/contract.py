"""What every leaf must hold to."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from py_trees.common import Status

from behaviours import Leaf
from blackboard import Board, Command, Link, Pose, Progress, WorldMap, mock_board
from blackboard.messages import STANDSTILL
from mission.testing.rig import Rig, Ticked

_CORRIDOR = """
    ################
    #......*.....,,
    #H.>.....O...,,
    #............,,
    ################
"""
_TICKS = 4


def check_leaf(leaf: type[Leaf], params: Mapping[str, Any] | None = None) -> None:
    """Put a leaf through a dozen situations. An AssertionError lists each way in which it breaks the contract.

    Its commands are finite and in range, it uses only the keys that it declares, it raises nothing, it asks for a
    pickup only when that is safe, it gives a reason when it fails, it commands nothing from `terminate`, it can start
    again after an interruption, and the same input gives the same output.
    """
    breaches: dict[str, str] = {}
    for (situation, board), (_, twin) in zip(_situations(), _situations(), strict=True):
        found: list[str] = []
        ticks = _exercise(Rig(leaf, board, params=params), found)
        if not found and ticks != _exercise(Rig(leaf, twin, params=params), []):
            found.append("the same input gives another result: does it read a clock, or keep state in its class?")
        for breach in found:
            breaches.setdefault(breach, situation)
    if breaches:
        raise AssertionError(
            f"{leaf.kind} breaks the contract:" + "".join(f"\n- {where}: {what}" for what, where in breaches.items())
        )


def _exercise(rig: Rig, breaches: list[str]) -> list[Ticked]:
    ticks = []
    for round_ in ("", "after an interruption, "):
        for index in range(_TICKS):
            ticks.append(rig.tick(after=(0.04, 0.0, 0.5, 0.04)[index]))
            breaches += (round_ + breach for breach in _breaches(ticks[-1], rig.board) if breach not in breaches)
        marker = rig.board.command = Command(throttle=0.123)
        rig.board.events = []
        rig.interrupt()
        breaches += (event.text for event in rig.board.events if event.kind == "fault")
        if rig.board.command is not marker:
            breaches.append(
                "it commands from `terminate`, which would overwrite the command of the leaf that took over"
            )
    return ticks


def _breaches(ticked: Ticked, board: Board) -> Iterator[str]:
    yield from (event.text for event in ticked.events if event.kind == "fault")
    if not (isinstance(ticked.command, Command) and ticked.command.in_range):
        yield "its command is not finite, or is out of range"
    elif ticked.command.pickup and not (board.near_sample and abs(board.speed) < STANDSTILL and not board.picking_up):
        yield "it asks for a pickup without a standstill, a sample in reach and an idle arm"
    if ticked.status == Status.FAILURE and not ticked.reason:
        yield "it fails without a reason: return self.fail(...)"


def _situations() -> Iterator[tuple[str, Board]]:
    yield "at rest on open ground", mock_board()
    yield "at top speed", mock_board(speed=5.0)
    yield "in reverse", mock_board(speed=-2.0)
    yield "in a corridor with a sample", mock_board(_CORRIDOR, speed=1.0)
    yield "facing a wall", mock_board("###\n#>#\n###")
    yield "with nothing mapped", mock_board(worldmap=WorldMap())
    yield "with a sample in reach", mock_board(_CORRIDOR, near_sample=True)
    yield "passing a sample", mock_board(_CORRIDOR, near_sample=True, speed=2.0)
    yield "during a pickup", mock_board(_CORRIDOR, near_sample=True, picking_up=True)
    yield "when stuck", mock_board(_CORRIDOR, progress=Progress(stuck="blocked"))
    yield "at 2 frames a second", mock_board(speed=2.0, link=Link(0.5, ((Command(throttle=1.0), 0.5),)))
    yield "far out, late and tilted", mock_board(pose=Pose(-900.0, 700.0, math.pi, 0.3, -0.3), time=36_000.0)
