"""One tick: telemetry in, perception, the tree, one command out."""

import math
from enum import StrEnum

from py_trees.behaviour import Behaviour
from py_trees.common import Status

from behaviours.core.inspection import running_leaf
from behaviours.core.interlock import PICKUP_NEEDS, may_pick_up
from behaviours.core.lifecycle import abandon
from behaviours.core.results import failure_origin
from behaviours.core.tree import Tree
from blackboard import PICK_UP, STOP, Command, Event, Telemetry
from blackboard.plans import ControllerState
from mission.crash_watchdog import PATIENCE, CrashWatchdog
from mission.outcome import Outcome, failure_of, success_of
from mission.perception_source import CameraSource, PerceptionSource
from mission.repeats import Repeats
from mission.telemetry.link import GAP, LinkMonitor
from mission.telemetry.plausibility import Plausibility
from navigation.control.geofence import apply_zones, fenced
from navigation.control.identification import HandlingEstimator
from navigation.control.progress_checker import watch_progress
from navigation.home_timer import HomeTimer
from perception.segmenter import SegmenterError
from trees import Mission
from trees.built_in import HOMING

__all__ = ["Executive", "Order", "Outcome"]

_TIPPED = math.radians(60)
_TIPPED_SECONDS = 3.0


class Order(StrEnum):
    """What an operator can ask for."""

    PAUSE = "pause"
    RESUME = "resume"
    HOME = "home"
    QUIT = "quit"


class Executive:
    """Runs one mission. It knows nothing of sockets, terminals or files, and the same input gives the same commands."""

    def __init__(self, mission: Mission, perception: PerceptionSource | None = None) -> None:
        self.mission = mission
        self._perception = perception or CameraSource(mission)
        self.board = self._perception.board
        self.tree = Tree(mission.root.build(self.board))
        """A py_trees `BehaviourTree`, which takes visitors and tick handlers."""
        self.outcome: Outcome | None = None
        self.failed_node: Behaviour | None = None
        """The node that `outcome.failed_at` names."""
        self.paused = False
        self.frames = 0
        self._link = LinkMonitor()
        self._plausibility = Plausibility()
        self._handling = HandlingEstimator()
        self._home_timer = HomeTimer(self.board)
        self._fenced_off: Command | None = None
        self._upright_at = 0.0
        self._repeats = Repeats()
        self._sent_home = False
        self._events_of_setup = self.board.events
        self._crashed_node: Behaviour | None = None
        self._watchdog = CrashWatchdog()

    @property
    def root(self) -> Behaviour:
        return self.tree.root

    @property
    def nodes(self) -> list[Behaviour]:
        """Each node after its children."""
        return self.tree.nodes

    @property
    def events(self) -> list[Event]:
        """What happened in the last tick."""
        return self.board.events

    @property
    def activity(self) -> str:
        """The name of the running leaf, or else of whatever keeps the rover braked."""
        if self.paused:
            return "paused"
        leaf = running_leaf(self.root)
        if leaf and self._crashed_node:
            return f"{self._crashed_node.name} (crashed)"
        return leaf.name if leaf else ""

    def tick(self, telemetry: Telemetry, order: Order | None = None) -> Command:
        board = self.board
        board.events = self._events_of_setup
        self._events_of_setup = []
        board.command = STOP
        if order is not None:
            self._obey(order)
        if self.outcome is None and self._sense(telemetry) and not self.paused:
            self._decide()
        self._link.send(board.command)
        return board.command

    def watch(self, telemetry: Telemetry) -> None:
        """Perceive a frame of somebody else's driving."""
        self.board.events = []
        self._sense(telemetry)

    def end(self, result: str, reason: str) -> None:
        """End the mission from outside, unless it has ended already."""
        self.outcome = self.outcome or Outcome(result, reason)
        self.close()

    def close(self) -> None:
        """Call each node's `shutdown`, once. A mission that ends does so by itself."""
        self.tree.shutdown()

    def is_restart(self, telemetry: Telemetry) -> bool:
        """Whether the telemetry is from a simulator that has begun anew."""
        return self.frames > 0 and self._plausibility.is_restart(telemetry, self.board.home)

    def _obey(self, order: Order) -> None:
        self.board.announce("note", f"operator: {order}")
        self.paused = order == Order.PAUSE
        if order == Order.QUIT:
            self.end("stopped", "the operator quit")
        elif order == Order.HOME and not self._sent_home and self.outcome is None:
            abandon(self.root)
            self.tree.replace_root(HOMING.build(self.board))
            self._sent_home = True

    def _sense(self, telemetry: Telemetry) -> bool:
        """Bring the blackboard up to date. False if the rover should just brake."""
        board = self.board
        link = self._link
        try:
            frame = self._perception.frame_of(telemetry)
            self._plausibility.check(telemetry)
        except ValueError as error:
            self._warn(f"bad telemetry: {error}")
            return False
        if self.frames == 0:
            self._perception.start_at(telemetry.pose)
        self.frames += 1
        board.link = link.receive(telemetry)
        seconds = 0.0 if self.paused else link.step
        board.time += seconds
        board.pose = telemetry.pose
        board.speed = link.speed
        board.handling = self._handling.update(telemetry)
        board.near_sample = telemetry.near_sample
        self._perception.feel_arm(telemetry.picking_up, telemetry.sample_count)
        if link.trouble or link.taken_over or self.paused:
            board.controls = ControllerState()
        if link.trouble or link.taken_over:
            self._warn(link.trouble or "somebody has taken over the controls")
        if link.trouble and link.step <= GAP:
            return False  # the picture may not belong to the pose
        try:
            self._perception.update(frame)
        except SegmenterError as error:
            self._note_blindness(error)
            return False
        if not (link.trouble or link.taken_over or telemetry.picking_up):
            watch_progress(board, self._fenced_off or link.last_command, seconds)
        return not link.trouble

    def _note_blindness(self, error: SegmenterError) -> None:
        board = self.board
        if self._is_news(str(error)):
            board.events.append(Event(board.time, "fault", str(error), error.traceback))
        if self._watchdog.has_had_enough(board.time, braked=True):
            self.end("failure", f"the segmenter has braked the rover for {PATIENCE:g} s: {error}")

    def _decide(self) -> None:
        board = self.board
        if board.pose.tilt >= _TIPPED:
            if board.time - self._upright_at > _TIPPED_SECONDS:
                self.end("failure", f"the rover has tipped over at ({board.pose.x:.1f}, {board.pose.y:.1f})")
            return
        self._upright_at = board.time
        pickup_is_safe = may_pick_up(board)  # before the tick, in which `pick_up` marks the arm as busy
        apply_zones(board)
        self._home_timer.update()
        self.tree.tick_once()
        crash = next((event for event in board.events if event.kind == "fault"), None)
        self._crashed_node = self.tree.crashed_node(crash) if crash else None
        is_broken = crash is not None or not _is_in_range(board.command)
        wanted = STOP if crash else self._vetted(board.command, pickup_is_safe)
        board.command = fenced(wanted, board)
        self._fenced_off = None if board.command is wanted else wanted  # pushing at a zone counts as being blocked
        board.events = [event for event in board.events if event.kind != "fault" or self._is_news(event.text)]
        if self.root.status != Status.RUNNING:
            self._conclude()
        elif self._watchdog.has_had_enough(board.time, is_broken and not board.picking_up):
            self._give_up_on(crash)
        if self.outcome:
            board.command = STOP
            self.close()

    def _conclude(self) -> None:
        if self.root.status == Status.FAILURE:
            self.failed_node = failure_origin(self.root)
            self.outcome = failure_of(self.failed_node)
        elif self._sent_home:
            self.end("stopped", "the operator sent the rover home")
        else:
            self.outcome = success_of(self.root, self.tree.left_undone())

    def _give_up_on(self, crash: Event | None) -> None:
        node = self.failed_node = self._crashed_node or running_leaf(self.root) or self.root
        cause = crash.text.removeprefix(f"{node.name}: ") if crash else "its command is out of range"
        words = f"{node.name} {'keeps crashing' if crash else 'is broken'}, and has braked the rover for {PATIENCE:g} s"
        self.outcome = failure_of(node, f"{words}: {cause}")

    def _vetted(self, command: Command, pickup_is_safe: bool) -> Command:
        """Whatever a leaf asks for, nothing goes out that would stall the simulator or freeze the arm."""
        board = self.board
        if not _is_in_range(command):
            self._warn(f"{self.activity or 'a leaf'} gave a command out of range, so the rover brakes")
            return STOP
        if command.pickup:
            if not pickup_is_safe:
                self._warn(f"a pickup was held back: it needs {PICKUP_NEEDS}")
                return STOP
            board.arm.asked_at = board.time
        plain = Command(float(command.throttle), float(command.brake), float(command.steering), bool(command.pickup))
        return PICK_UP if plain == PICK_UP else plain  # a caller may test for it with `is`

    def _warn(self, text: str) -> None:
        if self._is_news(text):
            self.board.announce("warning", text)

    def _is_news(self, text: str) -> bool:
        return self._repeats.is_news(text, self.board.time)


def _is_in_range(command: object) -> bool:
    try:
        return isinstance(command, Command) and bool(command.in_range)
    except (TypeError, ValueError):  # its fields are no numbers
        return False
