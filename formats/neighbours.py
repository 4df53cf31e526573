"""Living beside a user's own Python files. This is the only place that touches the import system.

Everyone who takes the course has a `perception.py`, and our package has that name too. So `perception` is always our
package, and it also offers whatever the user's file defines. A plugin may import any other file that lies beside it.
"""

import importlib.util
import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

from formats.faults import Fault

_PROJECT = Path(__file__).resolve().parents[1]
_SHARED = "perception"
_UNSHARED = ("behaviours", "blackboard", "formats", "mission", "navigation", "simulator", "trees")


def make_room() -> None:
    """Call this before our packages are imported, in case Python would find the user's files in their place."""
    for name in _UNSHARED:
        if file := _users_file(name):
            complaint = f"{file} hides the package '{name}' of rover-executive: rename that file"
            if name != "simulator":
                raise ImportError(complaint)
            print(complaint, file=sys.stderr)  # the executive itself runs without the simulator
    if file := _users_file(_SHARED):
        _share_perception(file, sys.modules.pop(_SHARED, None))


def import_from_beside(plugin: Path) -> list[Fault]:
    """Let a plugin import the files in its folder. It gives a warning for each that has one of our names."""
    folder = plugin.resolve().parent
    _BESIDE_PLUGINS.add(folder)
    if file := _users_file_in(folder, _SHARED):
        _share_perception(file, None)
    return [
        Fault(str(file), None, f"`import {name}` gives rover-executive's package, not this file: rename it", True)
        for name in _UNSHARED
        if (file := _users_file_in(folder, name)) and file != plugin.resolve()
    ]


def child_environment() -> dict[str, str]:
    """For a process started with `python -P -m`: it finds our packages, and no file of the user's hides them."""
    paths = [str(_PROJECT), *filter(None, [os.environ.get("PYTHONPATH")])]
    return os.environ | {"PYTHONPATH": os.pathsep.join(paths)}


class _BesidePlugins:
    """The last finder that Python asks, so that a file beside a plugin never hides an installed module."""

    def __init__(self) -> None:
        self._folders: list[str] = []
        self._found: dict[str, str] = {}
        """The folder that each module came from."""

    def add(self, folder: Path) -> None:
        if self not in sys.meta_path:
            sys.meta_path.append(self)
        PathFinder.invalidate_caches()
        self._folders = list(dict.fromkeys([str(folder), *self._folders]))
        for name in list(self._namesakes_in(folder)):
            for module in [module for module in sys.modules if module.partition(".")[0] == name]:
                del sys.modules[module]

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        for folder in self._folders if path is None else ():
            if spec := PathFinder.find_spec(name, [folder]):
                self._found[name] = folder
                return spec
        return None

    def _namesakes_in(self, folder: Path) -> Iterator[str]:
        """Two plugins may each have a `helpers.py`, and must each get their own."""
        for name, earlier in self._found.items():
            if earlier != str(folder) and PathFinder.find_spec(name, [str(folder)]):
                yield name


class _UsersPerception:
    """The user's `perception.py`. It is run only when something is wanted of it."""

    file: Path
    module: ModuleType | None = None

    def names(self) -> dict[str, Any]:
        if self.module is None:
            spec = importlib.util.spec_from_file_location("rover_users_perception", self.file)
            assert spec and spec.loader  # noqa: PT018
            self.module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
            try:
                spec.loader.exec_module(self.module)
            except BaseException:
                self.module = None
                raise
        return vars(self.module)


class _SharedPackage(ModuleType):
    """Our public names come first, then the user's, and then our private modules."""

    def __getattribute__(self, name: str) -> Any:
        public = super().__getattribute__("__all__")
        if name == "__all__":
            return [*public, *(name for name in _USERS_PERCEPTION.names() if not name.startswith("_"))]
        if not name.startswith("__") and name not in public and name in _USERS_PERCEPTION.names():
            return _USERS_PERCEPTION.names()[name]
        return super().__getattribute__(name)


_BESIDE_PLUGINS = _BesidePlugins()
_USERS_PERCEPTION = _UsersPerception()


def _share_perception(file: Path, imported: ModuleType | None) -> None:
    """`imported` is the user's module, if Python has run it already."""
    if _SHARED not in sys.modules:
        spec = PathFinder.find_spec(_SHARED, [str(_PROJECT)])
        assert spec and spec.loader  # noqa: PT018
        sys.modules[_SHARED] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[_SHARED])
    ours = sys.modules[_SHARED]
    if file != getattr(_USERS_PERCEPTION, "file", None):
        _USERS_PERCEPTION.file = file
        _USERS_PERCEPTION.module = imported
    for name in vars(ours)["__all__"] if imported else ():
        vars(imported).setdefault(name, getattr(ours, name))
    ours.__class__ = _SharedPackage


def _users_file(name: str) -> Path | None:
    """What `import name` gives, unless that is ours."""
    with suppress(ValueError):  # a module that was made by hand has no spec
        return _unless_ours(importlib.util.find_spec(name))
    return None


def _users_file_in(folder: Path, name: str) -> Path | None:
    return _unless_ours(PathFinder.find_spec(name, [str(folder)]))


def _unless_ours(spec: ModuleSpec | None) -> Path | None:
    if spec is None or spec.origin is None:
        return None
    file = Path(spec.origin).resolve()
    is_ours = file.name == "__init__.py" and (file.parents[1] / "formats" / "neighbours.py").is_file()
    return None if is_ours else file
