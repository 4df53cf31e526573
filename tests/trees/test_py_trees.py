"""Trees built in Python, from plain py_trees behaviours and from ours."""

import gc
import json
import operator

import py_trees
import pytest
from py_trees.behaviour import Behaviour
from py_trees.blackboard import Blackboard
from py_trees.common import Access, ComparisonExpression
from py_trees.composites import Parallel, Selector, Sequence

from behaviours import Decorator, Leaf, Status
from behaviours.core.inspection import inspect_node
from blackboard import STOP, Command, Pose, mock_board
from formats import InputError
from mission import Executive, Order
from mission.testing import Rig, check_leaf, drive
from tests.support import read_report, run_program, save_room, telemetry
from trees import Mission, load_mission, mission_from
from trees.plugins import node_catalogue
from trees.reference import reference_page
from trees.rendering import as_text
from trees.schema import mission_schema

R, S, F = Status.RUNNING, Status.SUCCESS, Status.FAILURE


class Roll(Behaviour):
    """Drive east up to a line."""

    def __init__(self, name, line: float = 25.0, throttle=0.5):
        super().__init__(name)
        self.line = line
        self.throttle = throttle
        self.client = self.attach_blackboard_client()
        self.client.register_key("pose", Access.READ)
        self.client.register_key("command", Access.WRITE)

    def update(self):
        if self.client.pose.x >= self.line:
            return S
        self.client.command = Command(throttle=self.throttle)
        return R


class Count(Behaviour):
    """It registers late, with a client of its own, and claims its key."""

    def setup(self, **kwargs):
        self.client = py_trees.blackboard.Client()
        self.client.register_key("/beeps", Access.EXCLUSIVE_WRITE)
        self.client.beeps = 0

    def update(self):
        self.client.beeps += 1
        return S


class Contrary(Decorator):
    def update(self):
        return {S: F, F: S, R: R}[self.child.status]


def notes(result):
    return [event.text for event in result.events if event.kind == "note"]


def test_a_plain_behaviour_drives_with_its_constructor_s_arguments_as_parameters():
    result = drive("sequence: [roll: {line: 24}, stop]", plugins=[Roll], strict=True)
    assert result.status == S
    assert 24 < result.pose.x < 27
    check_leaf(Roll)


def test_its_parameters_are_checked_and_documented():
    with pytest.raises(InputError, match="roll has no 'lnie'; did you mean 'line'"):
        Rig("roll: {lnie: 1}", plugins=[Roll])
    with pytest.raises(InputError, match="roll: line must be a number, not 'far'"):
        Rig("roll: {line: far}", plugins=[Roll])
    assert "| `line` | number |  | `25` |  |" in reference_page(node_catalogue([Roll]))
    assert "throttle" in json.dumps(mission_schema(node_catalogue([Roll]))["$defs"]["node"])


def test_its_parameters_can_come_from_variables():
    tree = "for_each: {variable: power, in: [0.25, 0.5], child: {force_success: {child: {timeout: TIMEOUT}}}}"
    tree = tree.replace("TIMEOUT", "{seconds: 2, child: {roll: {throttle: $power}}}")
    rig = Rig(tree, plugins=[Roll], strict=True)
    assert [rig.tick(1).command.throttle for _ in range(4)] == [0.25, 0.25, 0.5, 0.5]


def test_a_default_that_is_no_plain_value_is_left_to_the_constructor():
    numbers = iter([7])

    class Draw(Roll):
        def __init__(self, name, source=numbers):
            super().__init__(name, line=next(source, None))

    assert Rig(Draw).tree.root.line == 7


def test_it_counts_as_a_driver_under_a_parallel():
    with pytest.raises(InputError, match="both drive the rover: roll and stop"):
        Rig("parallel: [roll, stop]", plugins=[Roll])


def test_two_missions_in_a_process_stay_apart_and_leave_nothing_behind():
    gc.collect()
    before = set(Blackboard.storage), set(Blackboard.metadata), set(Blackboard.clients)
    one, other = (Rig("sequence: [count, log: {message: '${beeps}'}]", plugins=[Count], strict=True) for _ in "12")
    assert [notes(rig.tick()) for rig in (one, one, other)] == [["1"], ["2"], ["1"]]
    del one, other
    gc.collect()
    assert set(Blackboard.storage) <= before[0]
    assert set(Blackboard.metadata) <= before[1]
    assert set(Blackboard.clients) <= before[2]


@pytest.mark.parametrize(
    ("members", "reason"),
    [
        ({"update": lambda self: Roll.update(self) and 1 / 0}, "ZeroDivisionError: division by zero"),
        ({"update": lambda self: None}, "TypeError: update returned None, not RUNNING, SUCCESS or FAILURE"),
        ({"initialise": lambda self: {}[1]}, "KeyError: 1"),
        ({"setup": lambda self, **kwargs: kwargs["node"]}, "its setup raised KeyError: 'node'"),
    ],
)
def test_its_exceptions_are_handled_as_any_leaf_s(members, reason):
    with pytest.warns(UserWarning, match="Traceback"):
        result = drive(type("Broken", (Roll,), members))
    assert result.status == F
    assert result.reason == reason
    assert result.speed == 0


def test_its_commands_are_vetted():
    executive = Executive(load_mission({"root": {"roll": {"throttle": 9}}}, plugins=[Roll]))
    assert executive.tick(telemetry(0)) == STOP


def test_it_never_hides_another_node():
    mission = load_mission({"root": "wait"}, plugins=[type("Wait", (Roll,), {})])
    assert Rig(mission).tick().reason == "1.0 s to go"
    assert "a plain Behaviour hides no node" in mission.warnings[0].message
    ours = type("Roll", (Leaf,), {"update": lambda self: self.succeed("ours")})
    assert Rig("roll", plugins=[Roll, ours]).tick().reason == "ours"


@pytest.mark.parametrize("base", [Behaviour, Leaf])
@pytest.mark.parametrize("order", [None, Order.QUIT, Order.HOME])
def test_setup_and_shutdown_are_called_once(base, order):
    calls = []
    members = {
        "setup": lambda self, **kwargs: calls.append("setup"),
        "update": lambda self: calls.append("update") or (S if len(calls) > 2 else R),
        "shutdown": lambda self: calls.append("shutdown"),
    }
    executive = Executive(load_mission({"root": "hooked"}, plugins=[type("Hooked", (base,), members)]))
    executive.tick(telemetry(0))
    executive.tick(telemetry(0.1), order)
    executive.close()
    assert [call for call in calls if call != "update"] == ["setup", "shutdown"]
    assert calls[0] == "setup"
    assert calls[-1] == "shutdown"


def test_a_plugin_may_define_a_decorator_of_either_kind():
    class Twice(py_trees.decorators.Repeat):
        def __init__(self, name, child):
            super().__init__(name, child, 2)

    assert Rig("contrary: {child: stuck}", plugins=[Contrary], strict=True).tick().status == S
    assert notes(drive("twice: {child: {log: {message: hi}}}", plugins=[Twice], strict=True)) == ["hi", "hi"]


def errand(node, line=24):
    """Roll out, and come back."""
    greeting = py_trees.idioms.oneshot(node("log", message="once"))
    away = node("timeout", seconds=30, child=Roll("roll", line))
    round_ = Sequence("round", True, [greeting, away, node("set", variable="turned_at", to="$pose.x")])
    rounds = py_trees.decorators.Repeat("twice", round_, 2)
    return Sequence("errand", True, [rounds, node("come_home"), node("log", message="${turned_at}")])


def test_a_python_tree_mixes_stock_nodes_ours_and_shipped_subtrees_and_runs_any_number_of_times():
    mission = mission_from(errand)
    first, second = (drive(mission, strict=True) for _ in "12")
    assert mission.description == "Roll out, and come back."
    assert first.status == S
    assert notes(first)[0] == "once"
    assert float(notes(first)[1]) == pytest.approx(24.3, abs=0.4)
    assert first.pose.distance_to(first.board.home) < 2
    assert second.path == first.path
    assert "come_home [recovery] times=30" in as_text(mission.root)


def test_a_python_tree_takes_parameters_and_scripts():
    rig = Rig(errand, mock_board(pose=Pose(5, 0)), params={"line": 4}, scripted={"come_home": R}, strict=True)
    assert [rig.tick().activity for _ in range(2)] == ["", "come_home"]
    assert Rig(errand, scripted={"roll": F}).tick().reason == "roll was scripted to give FAILURE"


def test_a_stock_idiom_reads_keys_by_their_plain_names():
    def root(node):
        checks = [ComparisonExpression("pose.x", 0, test) for test in (operator.gt, operator.le)]
        return py_trees.idioms.either_or(checks, [node("log", message=side) for side in ("east", "west")])

    rig = Rig(root, strict=True)
    assert notes(rig.tick(pose=Pose(1, 0))) == ["east"]
    assert notes(rig.tick(pose=Pose(-1, 0))) == ["west"]


def test_a_failure_in_a_python_tree_has_the_line_of_its_node_call():
    def root(node):
        return Selector("either", False, [node("pick_up"), node("stuck")])

    result = drive(root)
    assert result.reason == "not stuck"
    assert result.failed_at.path == ("either", "stuck")
    assert result.failed_at.line == root.__code__.co_firstlineno + 1


def test_stock_nodes_that_read_the_wall_clock_get_a_warning():
    mission = mission_from(lambda node: py_trees.decorators.Timeout("limit", py_trees.timers.Timer()))
    assert [warning.message.split(";")[0] for warning in mission.warnings] == [
        "Timer reads the wall clock",
        "Timeout reads the wall clock",
    ]


def test_a_key_that_a_plain_node_reads_and_nothing_writes_gets_a_warning():
    (warning,) = mission_from(lambda node: py_trees.behaviours.WaitForBlackboardVariable("ask", "poze")).warnings
    assert warning.message == "ask reads 'poze', which nothing seems to write; did you mean 'pose'?"
    assert mission_from(errand).warnings == ()


SHARED = Roll("shared")


@pytest.mark.parametrize(
    ("root", "message"),
    [
        (lambda node: node("wiat"), "unknown node 'wiat'; did you mean 'wait'"),
        (lambda node: node("go_to", point="$spot"), r"unknown parameter '\$spot'"),
        (lambda node: Sequence("no memory"), "TypeError: .*memory"),
        (lambda node: None, "must return a Behaviour"),
        (lambda: None, "must take `node`"),
        (lambda node, laps: node("stop"), "the parameter 'laps' has no value"),
        (lambda node: SHARED, "'shared' is in use already"),
        (
            lambda node: Parallel("p", py_trees.common.ParallelPolicy.SuccessOnAll(), [Roll("a"), node("stop")]),
            "both drive the rover: a and stop",
        ),
    ],
)
def test_a_faulty_python_tree_gets_its_file_and_line(root, message):
    with pytest.raises(InputError, match=rf"test_py_trees\.py:\d+: .*{message}"):
        mission_from(root)


def test_a_record_of_a_python_tree_runs_no_code_unless_its_file_is_named(write):
    path = write("errand.py", "def root(node, seconds=1):\n    return node('wait', seconds=seconds)")
    data = json.loads(json.dumps(load_mission(path, {"seconds": 7}).to_data()))
    with pytest.raises(ValueError, match=r"by errand\.py; give that file with --plugin"):
        Mission.from_data(data, node_catalogue())
    assert Rig(Mission.from_data(data, node_catalogue([path]))).tick().reason == "7.0 s to go"


def test_a_plain_node_can_be_inspected():
    info = inspect_node(Rig(lambda node: Sequence("all", True, [Roll("go", 3)])).tree.nodes[0])
    assert info.kind == "roll"
    assert info.path == ("all", "go")
    assert info.parameters == {"line": 3, "throttle": 0.5}
    assert info.reads == ("pose",)
    assert info.writes == ("command",)


PYTHON_TREE = """
import py_trees

def root(node, far=8):
    there = node("go_to", x=far, y=6)
    back = node("go_to", point="$start")
    return py_trees.composites.Sequence("errand", True, [node("set", variable="start", to="$pose.point"), there, back])
"""


@pytest.mark.slow
def test_a_python_file_is_run_recorded_replayed_and_benched(write, tmp_path):
    tree = write("errand.py", PYTHON_TREE)
    world = ["--world", save_room(tmp_path / "room"), "--set", "far=9"]
    assert run_program("run", tree, *world, "--out", tmp_path / "run").returncode == 0
    assert b'{"name": "start", "value": [5.0, 6.0]}' in (tmp_path / "run/flight.mcap").read_bytes()
    assert run_program("replay", tmp_path / "run", "--plugin", tree, "--out", tmp_path / "replay").returncode == 0
    assert read_report(tmp_path / "replay")["replay"]["differing"] == 0
    assert (
        run_program("bench", tree, *world, "--seeds", "1", "--jobs", "1", "--out", tmp_path / "bench").returncode == 0
    )


def test_a_python_tree_whose_variable_is_no_json_is_recorded_and_rebuilt(write):
    path = write("mine.py", "header = {'variables': {'seen': {7}}}\ndef root(node):\n    return node('stop')")
    data = json.loads(json.dumps(load_mission(path).to_data()))
    assert Mission.from_data(data, node_catalogue([path])).new_board().seen == {7}


def test_a_script_for_unstuck_backoff_stands_for_every_recovery_in_a_python_tree_too():
    rig = Rig(lambda node: node("recover"), scripted={"stuck": S, "unstuck_backoff": S})
    assert [rig.tick().status for _ in range(3)] == [S, S, S]


def test_a_tree_whose_root_is_imported_is_rebuilt_from_its_record(write):
    write("shared_trees.py", "def root(node):\n    return node('wait', seconds=7)")
    path = write("mine.py", "from shared_trees import root")
    rebuilt = Mission.from_data(load_mission(path).to_data(), node_catalogue([path]))
    assert Rig(rebuilt).tick().reason == "7.0 s to go"


@pytest.mark.parametrize(("given", "deadline"), [({}, None), ({"deadline": 20}, 20)])
def test_a_python_tree_can_take_an_optional_deadline(given, deadline):
    mission = mission_from(lambda node, deadline=None: node("explore"), given, header={"deadline": "$deadline"})
    assert mission.deadline == deadline
