"""The one tree that no file can replace: the way home, for when the operator asks for it."""

from behaviours.composites import Sequence
from behaviours.conditions import Stuck
from behaviours.node import Node
from behaviours.repetition import Recovery
from behaviours.return_home import ReturnHome
from behaviours.unstuck_backoff import UnstuckBackoff
from trees.mission import NodeSpec


def _plain(node: type[Node], *children: NodeSpec) -> NodeSpec:
    return NodeSpec(node, node.Params(), node.kind, children)


HOMING = NodeSpec(
    Recovery,
    Recovery.Params(times=30),
    "sent home",
    (_plain(ReturnHome), _plain(Sequence, _plain(Stuck), _plain(UnstuckBackoff))),
)
