"""Reading a mission file, and finding every fault in it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from formats.faults import Fault, InputError, did_you_mean
from formats.yaml_file import Item, read_yaml
from trees.document import Document, Library, find_mission, no_such_mission, read_header
from trees.expansion import Expander, Scope
from trees.mission import Catalogue, Mission
from trees.plugins import Plugin, node_catalogue

_FILLED = ("settings", "signals", "world")  # besides the tree, these may hold `$parameters`


def load_mission(
    tree: str | Path = "sample_return", parameters: Mapping[str, Any] | None = None, plugins: Iterable[Plugin] = ()
) -> Mission:
    """Load a shipped mission by name, or a YAML file. An `InputError` lists all that is wrong."""
    return compile_mission(*_read(tree), parameters or {}, node_catalogue(plugins))


def check_file(tree: str | Path, parameters: Mapping[str, Any], plugins: Iterable[Plugin]) -> None:
    """As `load_mission`, except that a file of subtrees needs no root."""
    path, whole, faults = _read(tree)
    if isinstance(whole.value, dict) and "subtrees" in whole.value:
        whole = replace(whole, value={"root": replace(whole, value="stop")} | whole.value)
    compile_mission(path, whole, faults, parameters, node_catalogue(plugins))


def compile_mission(
    path: Path, whole: Item, faults: list[Fault], parameters: Mapping[str, Any], catalogue: Catalogue
) -> Mission:
    document = Library(faults).document(path, whole)
    scope = Scope(document, _parameter_values(document, parameters, faults))
    expander = Expander(catalogue, scope, faults)
    keys = document.keys | {key: expander.filled(item, scope) for key, item in document.keys.items() if key in _FILLED}
    header = read_header(_with_settings(keys, parameters), whole, faults)
    root = expander.node(keys["root"], scope) if "root" in keys else None
    if "root" not in keys and isinstance(whole.value, dict):
        faults.append(whole.fault("the mission needs a 'root'"))
    for subtree in document.subtrees.values():
        if subtree.document is document and id(subtree) not in expander.used:
            expander.check_unused(subtree)
    faults = [fault for fault in faults if fault.source]
    if faults or header is None or root is None:
        raise InputError(sorted(faults, key=lambda fault: (fault.source, fault.line or 0)))
    beside = path.parent / (header.world or "")
    world = str(beside) if header.world and beside.exists() else header.world
    return Mission(path.stem, root, header.description, header.settings, header.signals, world)


def _read(tree: str | Path) -> tuple[Path, Item, list[Fault]]:
    path = find_mission(str(tree), Path())
    if path is None:
        raise InputError.at(tree, None, no_such_mission(str(tree)))
    return path, *read_yaml(path)


def _parameter_values(document: Document, given: Mapping[str, Any], faults: list[Fault]) -> dict[str, Item]:
    values = dict(document.parameters)
    for name, value in given.items():
        if name in values:
            values[name] = _as_item(value, f"--set {name}")
        elif "." not in name:
            hint = did_you_mean(name, values) or (f"; it has {', '.join(values)}" if values else "")
            faults.append(Fault(f"--set {name}", None, f"{document.path.stem} has no such parameter{hint}"))
    for name, item in values.items():
        if item.value is None:
            faults.append(item.fault(f"the parameter '{name}' has no value: give it with --set {name}=VALUE"))
    return values


def _with_settings(keys: dict[str, Item], given: Mapping[str, Any]) -> dict[str, Item]:
    """A name with a dot, such as `driving.top_speed`, overrides a setting."""

    def with_value(item: Item | None, path: list[str], value: Item) -> Item:
        if not path:
            return value
        parts = item.value if item is not None and isinstance(item.value, dict) else {}
        return replace(item or value, value=parts | {path[0]: with_value(parts.get(path[0]), path[1:], value)})

    for name, value in given.items():
        if "." in name:
            path = name.removeprefix("settings.").split(".")
            keys["settings"] = with_value(keys.get("settings"), path, _as_item(value, f"--set {name}"))
    return keys


def _as_item(value: Any, source: str) -> Item:
    if isinstance(value, Mapping):
        value = {key: _as_item(part, source) for key, part in value.items()}
    elif isinstance(value, list | tuple):
        value = [_as_item(part, source) for part in value]
    return Item(str(value) if isinstance(value, Path) else value, source, None)
