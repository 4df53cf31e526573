"""A built tree, from its setup to its shutdown."""

import inspect
from types import FunctionType

from py_trees.behaviour import Behaviour
from py_trees.trees import BehaviourTree

from behaviours.core.leaf import Leaf
from behaviours.core.lifecycle import report_crash
from behaviours.core.runtime import runtime_of
from blackboard import Event


class Tree(BehaviourTree):
    """py_trees' own tree, so it takes visitors and tick handlers. An exception in a node never leaves it."""

    def __init__(self, root: Behaviour) -> None:
        super().__init__(root)
        self._is_set_up = False
        self._plant(root)

    def replace_root(self, root: Behaviour) -> None:
        self.shutdown()
        self._plant(root)

    def tick_once(self) -> None:
        """Like `tick`, but it skips the walk over every node unless a full visitor needs it."""
        if self.pre_tick_handlers or self.post_tick_handlers or any(visitor.full for visitor in self.visitors):
            self.tick()
            return
        for visitor in self.visitors:
            visitor.initialise()
        for node in self.root.tick():
            for visitor in self.visitors:
                node.visit(visitor)
        for visitor in self.visitors:
            visitor.finalise()
        self.count += 1

    def shutdown(self) -> None:
        if self._is_set_up:
            self._is_set_up = False
            for node in self.nodes:
                shut_down(node)

    def crashed_node(self, fault: Event) -> Behaviour | None:
        """The node whose exception the event tells of."""
        if not fault.traceback:
            return None
        alike = [node for node in self.nodes if runtime_of(node).traceback == fault.traceback]
        return next((node for node in alike if fault.text.startswith(f"{node.name}: ")), None)

    def left_undone(self) -> list[str]:
        return [text for node in self.nodes if (text := runtime_of(node).left_undone)]

    def _plant(self, root: Behaviour) -> None:
        self.root = root
        self.nodes = list(root.iterate())
        for node in self.nodes:
            set_up(node)
        self._is_set_up = True


def set_up(node: Behaviour) -> None:
    """A node whose `setup` raises fails whenever it is ticked."""
    succeeded = _call_hook(node, "setup")
    runtime_of(node).setup_error = "" if succeeded else f"its setup raised {node.feedback_message}"


def shut_down(node: Behaviour) -> None:
    if not runtime_of(node).setup_error:
        _call_hook(node, "shutdown")


def _call_hook(node: Behaviour, name: str) -> bool:
    """A node that waits for its first values from variables is set up when it has them."""
    try:
        if runtime_of(node).has_values and not (isinstance(node, Leaf) and _has_another_use_for(node, name)):
            getattr(node, name)()
    except Exception as error:
        report_crash(node, error)
        return False
    return True


def _has_another_use_for(leaf: Leaf, name: str) -> bool:
    """Release 1.0 called neither hook, so a leaf may have a value of that name, or a helper that it calls itself."""
    method = inspect.getattr_static(leaf, name)
    if not inspect.isfunction(method) or method is getattr(Behaviour, name) or name in vars(leaf):
        return True
    try:
        inspect.signature(method).bind(leaf)
    except TypeError:
        return True
    own_classes = [base for base in type(leaf).__mro__ if base not in Leaf.__mro__]
    functions = [value for base in own_classes for value in vars(base).values() if inspect.isfunction(value)]
    return any(_calls_on_self(function, name) for function in functions)


def _calls_on_self(function: FunctionType, name: str) -> bool:
    if name not in function.__code__.co_names:
        return False
    try:
        return f"self.{name}(" in inspect.getsource(function)
    except OSError:
        return False
