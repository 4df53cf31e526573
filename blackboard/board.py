"""The typed keys and the variables of one mission, kept on py_trees' blackboard."""

import difflib
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, Any, Generic, TypeVar, get_args

from py_trees.blackboard import ActivityItem, ActivityType, Blackboard, Client
from py_trees.common import Access

from blackboard.arm import Arm
from blackboard.deadline import Deadline
from blackboard.geometry import Point, Pose
from blackboard.handling import Handling
from blackboard.messages import STOP, Command, Event, Link
from blackboard.namespace import STORAGE, Namespace
from blackboard.plans import ControllerState, Plan, Route, Tour
from blackboard.progress import Progress
from blackboard.samples import Sample
from blackboard.settings import Settings
from blackboard.signals import Signal
from blackboard.view import View
from blackboard.worldmap import WorldMap
from blackboard.zones import Zones

T = TypeVar("T")

_TRAIL_POINTS = 200
_TYPO_LIKENESS = 0.75  # a new name that is this like a key's is taken for a slip


class UndeclaredKeyError(Exception):
    """A node used a key that it did not list in `reads` or `writes`."""


class _UndeclaredVariableError(UndeclaredKeyError, AttributeError):
    """Also an AttributeError, so that `hasattr` works on a board."""


class Key(Generic[T]):
    def __init__(self, default: Callable[[], T], meaning: str) -> None:
        self.default = default
        self.meaning = meaning

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    @property
    def annotation(self) -> Any:
        """The `float` of `Key[float]`."""
        return get_args(vars(self)["__orig_class__"])[0]

    def __get__(self, board: "Board", owner: type) -> T:
        try:
            full_name = board._readable[self.name]
        except KeyError:
            raise UndeclaredKeyError(f"'{self.name}' is not in its `reads`") from None
        if Blackboard.activity_stream is not None:
            board._log(ActivityType.READ, full_name, STORAGE[full_name])
        return STORAGE[full_name]  # type: ignore[no-any-return]

    def __set__(self, board: "Board", value: T) -> None:
        if self.name not in board._writable:
            raise UndeclaredKeyError(f"'{self.name}' is not in its `writes`")
        board._write(board._writable[self.name], value)


class Board:
    """One mission's blackboard. Each has a namespace of its own, so any number can share a process.

    Keys and variables are its attributes. A variable with no value yet reads as None.
    """

    __slots__ = ("__weakref__", "_client", "_is_restricted", "_local_names", "_namespace", "_readable", "_writable")
    _client: Client
    _is_restricted: bool
    _local_names: Mapping[str, str]
    _namespace: Namespace
    # Full names by plain ones. A client would work them out at each access, which took a tenth of the tick.
    _readable: dict[str, str]
    _writable: dict[str, str]

    settings = Key[Settings](Settings, "The mission's settings.")
    time = Key[float](float, "Mission time, in seconds.")
    pose = Key[Pose](Pose, "Where the rover is.")
    speed = Key[float](float, "In m/s; negative in reverse.")
    home = Key[Point](lambda: (0.0, 0.0), "Where the mission began.")
    time_to_home = Key[float](
        float,
        "Seconds to drive home and park, by the planner's path. Renewed each second, or less often in a large map.",
    )
    home_by = Key[Deadline](Deadline, "The mission's deadline, and whether it has called the rover home.")
    zones = Key[Zones](Zones, "Where the mission forbids the rover to go.")
    link = Key[Link](Link, "The frame interval, and the commands still on their way.")
    handling = Key[Handling](Handling, "The braking and the grip that the rover has shown.")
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
    controls = Key[ControllerState](ControllerState, "The controller's memory.")
    plan = Key[Plan | None](lambda: None, "The path being followed.")
    tour = Key[Tour](Tour, "The frontiers, walls and samples to visit, in order.")
    route = Key[Route | None](lambda: None, "The whole route of a patrol.")
    components = Key[dict[str, type]](dict, "The classes with which plugins replace built-in parts, by role.")
    memory = Key[dict[object, Any]](dict, "What each node keeps across an interruption.")
    events = Key[list[Event]](list, "What happened in this tick.")

    def __init__(self, **values: Any) -> None:
        self._namespace = Namespace()
        self._is_restricted = False
        self._local_names = {}
        self._readable = self._writable = {name: self._namespace.prefix + name for name in KEYS}
        self._client = self._namespace.client("mission", self._readable.values(), ())
        for name, key in KEYS.items():
            setattr(self, name, values[name] if name in values else key.default())
        for name in [name for name in values if name not in KEYS]:
            if reason := _why_not_new(name):
                raise TypeError(reason)
            setattr(self, name, values[name])

    def announce(self, kind: str, text: str) -> None:
        self.events.append(Event(self.time, str(kind), str(text)))

    @property
    def variables(self) -> dict[str, Any]:
        """The value of each variable. One that belongs to a subtree is named as in `visit#2/count`."""
        return {name: STORAGE.get(full_name) for name, full_name in self._namespace.variables.items()}

    def declare_variable(self, name: str) -> str:
        """Gives its full name."""
        name = self._local_names.get(name, name)
        full_name = self._namespace.prefix + name
        if name not in KEYS and name not in self._namespace.variables:
            self._namespace.variables[name] = full_name
            self._client.register_key(full_name, Access.READ)  # py_trees lists only keys that have a client
        return full_name

    def restricted(self, owner: str, reads: Iterable[str], writes: Iterable[str]) -> "Board":
        """The same values, with access to these keys and variables alone."""
        part = self.with_local_names(self._local_names)
        part._is_restricted = True
        part._writable = {name: self.declare_variable(name) for name in sorted(writes)}
        only_read = {name: self.declare_variable(name) for name in sorted(reads) if name not in part._writable}
        part._readable = only_read | part._writable
        part._client = self._namespace.client(owner, only_read.values(), part._writable.values())
        return part

    def with_local_names(self, local_names: Mapping[str, str]) -> "Board":
        """The same values, as a subtree sees them: each of these names stands for a variable of the subtree's own."""
        twin = Board.__new__(Board)
        for slot in ("_client", "_is_restricted", "_namespace", "_readable", "_writable"):
            setattr(twin, slot, getattr(self, slot))
        twin._local_names = local_names
        return twin

    @property
    def py_trees_client(self) -> Client:
        return self._client

    def py_trees_scope(self) -> AbstractContextManager[None]:
        """Within this, py_trees' own clients find this board's keys and variables by their plain names."""
        return self._namespace.as_root(self._local_names)

    if not TYPE_CHECKING:  # so that mypy still finds a misspelt key

        def __getattr__(self, name):
            return self._read_variable(name)

        def __setattr__(self, name, value):
            if name in KEYS or name in Board.__slots__:
                object.__setattr__(self, name, value)
            else:
                self._write_variable(name, value)

    def _read_variable(self, name: str) -> Any:
        if name.startswith("__") or name in Board.__slots__:
            raise AttributeError(name)
        if self._is_restricted:
            if name not in self._readable:
                raise _UndeclaredVariableError(f"'{name}' is not in its `reads`")
            full_name = self._readable[name]
        elif name in self._namespace.variables:
            full_name = self._namespace.variables[name]
        else:
            raise AttributeError(f"the blackboard has no key or variable '{name}'")
        self._log(ActivityType.READ, full_name, STORAGE.get(full_name))
        return STORAGE.get(full_name)

    def _write_variable(self, name: str, value: Any) -> None:
        if self._is_restricted:
            if name not in self._writable:
                raise _UndeclaredVariableError(f"'{name}' is not in its `writes`")
            self._write(self._writable[name], value)
        elif name not in self._namespace.variables and (reason := _why_not_new(name)):
            raise AttributeError(reason)
        else:
            self._write(self.declare_variable(name), value)

    def _write(self, full_name: str, value: Any) -> None:
        if Blackboard.activity_stream is not None:
            self._log(ActivityType.WRITE if full_name in STORAGE else ActivityType.INITIALISED, full_name, value)
        STORAGE[full_name] = value

    def _log(self, activity: ActivityType, full_name: str, value: Any) -> None:
        """Feed py_trees' activity stream, if it is on. The executive's own reads would drown the tree's."""
        stream = Blackboard.activity_stream
        if stream is not None and (self._is_restricted or activity != ActivityType.READ):
            previous = STORAGE.get(full_name) if activity == ActivityType.WRITE else None
            stream.push(ActivityItem(full_name, self._client.name, self._client.id(), activity.value, previous, value))


KEYS: dict[str, Key[Any]] = {name: key for name, key in vars(Board).items() if isinstance(key, Key)}


def why_no_variable(name: str) -> str:
    """Why no variable can have this name, if none can."""
    if name in KEYS:
        return f"'{name}' is a blackboard key, which a mission can read and not set"
    if not name.isidentifier() or name.startswith("_"):
        return f"'{name}' cannot name a variable: use letters, digits and underscores, and begin with a letter"
    return f"'{name}' is taken by the blackboard itself" if name in vars(Board) else ""


def key_like(name: str) -> str | None:
    """The key that this name may be a slip for."""
    return next(iter(difflib.get_close_matches(name, KEYS, n=1, cutoff=_TYPO_LIKENESS)), None)


def _why_not_new(name: str) -> str:
    if key := key_like(name):
        advice = "A variable of that name can be set once a tree has declared it"
        return f"the blackboard has no key '{name}'; did you mean '{key}'? {advice}"
    return why_no_variable(name)
