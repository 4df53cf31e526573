"""The typed keys of one mission, kept on py_trees' blackboard."""

import itertools
import weakref
from collections import deque
from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeVar

from py_trees.blackboard import Blackboard, Client
from py_trees.common import Access

from blackboard.arm import Arm
from blackboard.geometry import Point, Pose
from blackboard.messages import STOP, Command, Event, Link
from blackboard.plans import Controls, Plan, Route, Tour
from blackboard.progress import Progress
from blackboard.samples import Sample
from blackboard.settings import Settings
from blackboard.signals import Signal
from blackboard.view import View
from blackboard.worldmap import WorldMap

T = TypeVar("T")

_TRAIL_POINTS = 200
_missions = itertools.count()


class UndeclaredKeyError(Exception):
    """A node used a key that it did not list in `reads` or `writes`."""


class Key(Generic[T]):
    def __init__(self, default: Callable[[], T], meaning: str) -> None:
        self.default, self.meaning = default, meaning

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, board: "Board", owner: type) -> T:
        try:
            return Blackboard.storage[board._readable[self.name]]  # type: ignore[no-any-return]
        except KeyError:
            raise UndeclaredKeyError(f"'{self.name}' is not in its `reads`") from None

    def __set__(self, board: "Board", value: T) -> None:
        try:
            Blackboard.storage[board._writable[self.name]] = value
        except KeyError:
            raise UndeclaredKeyError(f"'{self.name}' is not in its `writes`") from None


class Board:
    """One mission's blackboard. Each has a namespace of its own, so any number can share a process."""

    __slots__ = ("__weakref__", "_namespace", "_readable", "_whole", "_writable")

    settings = Key[Settings](Settings, "The mission's settings.")
    time = Key[float](float, "Mission time, in seconds.")
    pose = Key[Pose](Pose, "Where the rover is.")
    speed = Key[float](float, "In m/s; negative in reverse.")
    home = Key[Point](lambda: (0.0, 0.0), "Where the mission began.")
    link = Key[Link](Link, "The frame interval, and the commands still on their way.")
    near_sample = Key[bool](bool, "A sample is in the arm's reach.")
    picking_up = Key[bool](bool, "The arm is at work.")
    arm = Key[Arm](Arm, "When a pickup was asked for, and when the last one ended.")
    samples_left = Key[int | None](lambda: None, "Samples still on the ground, if the simulator tells.")
    collected = Key[int](int, "Samples aboard.")
    view = Key[View](View, "What perception found in this frame.")
    worldmap = Key[WorldMap](WorldMap, "What is known of the canyon.")
    samples = Key[list[Sample]](list, "Every sample seen so far.")
    signals = Key[list[Signal]](list, "The mission's traffic signals.")
    progress = Key[Progress](Progress, "Whether the rover is stuck.")
    trail = Key[deque[Point]](lambda: deque(maxlen=_TRAIL_POINTS), "The latest places that the rover has been.")
    command = Key[Command](lambda: STOP, "What goes to the rover. Each tick starts it as `STOP`.")
    controls = Key[Controls](Controls, "The controllers' memory.")
    plan = Key[Plan | None](lambda: None, "The path being followed.")
    tour = Key[Tour](Tour, "The frontiers, walls and samples to visit, in order.")
    route = Key[Route | None](lambda: None, "The whole route of a patrol.")
    memory = Key[dict[object, Any]](dict, "What each node keeps across an interruption.")
    events = Key[list[Event]](list, "What happened in this tick.")

    def __init__(self, **values: Any) -> None:
        self._whole: Board | None = None
        self._connect(f"/mission{next(_missions)}", "mission", (), KEYS)
        for name, value in ({name: key.default() for name, key in KEYS.items()} | values).items():
            if name not in KEYS:
                raise TypeError(f"the blackboard has no key '{name}'")
            setattr(self, name, value)

    def restricted(self, owner: str, reads: Iterable[str], writes: Iterable[str]) -> "Board":
        """The same values, with access to these keys alone."""
        part = Board.__new__(Board)
        part._whole = self._whole or self  # the values last as long as any part does
        part._connect(self._namespace, owner, set(reads) - set(writes), set(writes))
        return part

    def announce(self, kind: str, text: str) -> None:
        self.events.append(Event(self.time, str(kind), str(text)))

    def _connect(self, namespace: str, owner: str, reads: Iterable[str], writes: Iterable[str]) -> None:
        self._namespace, client = namespace, Client(name=owner, namespace=namespace)
        for names, access in (reads, Access.READ), (writes, Access.WRITE):
            for name in names:
                client.register_key(name, access)
        # A client works out a key's full name at each access, which took a tenth of the tick.
        self._writable = {name: client.absolute_name(name) for name in writes}
        self._readable = {name: client.absolute_name(name) for name in reads} | self._writable
        weakref.finalize(self, client.unregister, clear=True).atexit = False


KEYS: dict[str, Key[Any]] = {name: key for name, key in vars(Board).items() if isinstance(key, Key)}
