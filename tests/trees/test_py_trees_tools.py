"""py_trees' own tools on our trees: visitors, tick handlers and the activity stream."""

import py_trees
from py_trees.blackboard import Blackboard

from behaviours import Status
from mission.testing import Rig

R = Status.RUNNING


def test_a_visitor_sees_every_node_that_is_ticked():
    rig = Rig("explore", scripted={"go_to_frontier": R})
    visitor = py_trees.visitors.SnapshotVisitor()
    rig.tree.add_visitor(visitor)
    rig.tick()
    assert set(visitor.visited) == {node.id for node in rig.tree.nodes if node.status != Status.INVALID}
    assert len(visitor.visited) == 10
    assert any(key.endswith("/near_sample") for key in visitor.visited_blackboard_keys)
    assert "-^- explore [*]" in py_trees.display.ascii_tree(rig.tree.root, show_status=True)


def test_a_full_visitor_sees_every_node_and_tick_handlers_are_called():
    rig = Rig("explore", scripted={"go_to_frontier": R})
    visitor, counts = py_trees.visitors.SnapshotVisitor(), []
    visitor.full = True
    rig.tree.add_visitor(visitor)
    rig.tick()
    assert set(visitor.visited) == {node.id for node in rig.tree.nodes}
    rig.tree.visitors.remove(visitor)
    rig.tree.add_post_tick_handler(lambda tree: counts.append(tree.count))
    rig.tick()
    assert counts == [1]


def test_the_activity_stream_shows_our_nodes_reads_and_writes():
    rig = Rig("sequence: [stop, set: {variable: n, to: 1}]")
    Blackboard.enable_activity_stream()
    try:
        rig.tick()
        stream = Blackboard.activity_stream.data
        assert "speed" in py_trees.display.unicode_blackboard_activity_stream()
    finally:
        Blackboard.disable_activity_stream()
    seen = {(item.client_name, item.activity_type, item.key.rpartition("/")[2]) for item in stream}
    assert seen >= {("stop", "READ", "speed"), ("stop", "WRITE", "command"), ("set", "INITIALISED", "n")}
