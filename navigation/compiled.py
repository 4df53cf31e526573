"""Just-in-time compilation with numba, for the inner loops of navigation, perception and the simulator.

numba judges a cached function by its own file alone, although the constants and functions that it imports are compiled
into it. So each module gets a cache folder that is named by a digest of its source and of all that it imports from this
project. After an upgrade or an edit the name changes, and nothing stale can be found.
"""

import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])

_PROJECT = Path(__file__).parents[1]
_PACKAGES = ("blackboard", "navigation", "perception", "simulator")  # all that compiled code may import
_IMPORT = re.compile(r"^(?:import ([\w.]+)|from ([\w.]+) import (\([^)]*\)|.*))", re.MULTILINE)


def compiled(function: Function) -> Function:
    """Compiled on first use, and cached on disk. Division by zero gives infinity, as in numpy."""
    return _jit(function)


def inlined(function: Function) -> Function:
    """For a few lines inside an inner loop."""
    return _jit(function, inline="always")


def borrowing(function: Function) -> Function:
    """For a function that makes no array. It counts no references to those that it is given, which is much quicker."""
    return _jit(function, _nrt=False)  # as numba's own library does


def approximate(function: Function) -> Function:
    """Quicker arithmetic, for loops that meet no infinity or NaN."""
    return _jit(function, fastmath=True)


def _jit(function: Function, **options: object) -> Function:
    folder = _cache_folder(function.__module__)
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)  # numba reads this once, as it wraps the function
    try:
        return cast(Function, numba.njit(cache=folder is not None, error_model="numpy", **options)(function))
    finally:
        numba.config.CACHE_DIR = users_folder


@cache
def _cache_folder(module: str) -> Path | None:
    """The first place that can be written to, or None."""
    digest = hashlib.sha256("".join(map(_source, _dependencies(module))).encode()).hexdigest()[:12]
    name = f"{module.rpartition('.')[2]}-{digest}"
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    if chosen and _is_writable(Path(chosen, name)):
        return Path(chosen, name)
    beside_source = _file_of(module).parent / "__pycache__" / name
    if _is_writable(beside_source):
        _remove_other_versions(beside_source)
        return beside_source
    in_home = platformdirs.user_cache_path("rover-executive", appauthor=False) / name
    return in_home if _is_writable(in_home) else None


def _dependencies(module: str) -> list[str]:
    """The module, this one, and every module of the project that they import, however indirectly."""
    found, waiting = set(), [module, __name__]
    while waiting:
        if (name := waiting.pop()) not in found:
            found.add(name)
            waiting += _imports(name)
    return sorted(found)


@cache
def _imports(module: str) -> list[str]:
    names = []
    for whole, package, members in _IMPORT.findall(_source(module)):
        names += [whole or package, *(f"{package}.{member}" for member in re.findall(r"\w+", members))]
    return [name for name in names if name.partition(".")[0] in _PACKAGES and _source(name)]


@cache
def _source(module: str) -> str:
    """Empty for a name that is no module."""
    file = _file_of(module)
    return file.read_text(encoding="utf-8") if file.is_file() else ""


def _file_of(module: str) -> Path:
    path = _PROJECT.joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _remove_other_versions(folder: Path) -> None:
    for other in folder.parent.glob(f"{folder.name.rpartition('-')[0]}-*"):
        if other != folder:
            shutil.rmtree(other, ignore_errors=True)
