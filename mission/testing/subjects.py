"""What a test names as its subject: a leaf's class, a node in YAML, or a mission."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar

from py_trees.common import Status

from behaviours import Leaf
from formats.faults import did_you_mean
from formats.yaml_file import parse_yaml
from trees import Mission
from trees.loader import compile_mission
from trees.mission import NodeSpec
from trees.plugins import Plugin, node_catalogue

Subject = str | type[Leaf] | Mission
Scripts = Mapping[str, Status | Sequence[Status]]


class _Scripted(Leaf):
    """Gives its results in turn, and then the last one for ever."""

    results: ClassVar[Sequence[Status]]
    _given = 0

    def update(self) -> Status:
        status, self._given = self.results[min(self._given, len(self.results) - 1)], self._given + 1
        self.feedback_message = f"{self.name} was scripted to give {status.value}"
        return status


def as_mission(
    subject: Subject, params: Mapping[str, Any] | None, scripted: Scripts | None, plugins: Iterable[Plugin]
) -> Mission:
    if isinstance(subject, str):
        mission = _from_yaml(subject, params or {}, plugins)
    elif isinstance(subject, Mission):
        mission = subject
    else:
        node_catalogue([subject])  # checks its declaration
        mission = Mission(subject.kind, NodeSpec(subject, subject.Params.model_validate(params or {}), subject.kind))
    for name, results in (scripted or {}).items():
        names = {word for spec in mission.root.walk() for word in (spec.name, spec.node.kind)}
        if name not in names:
            raise ValueError(f"the tree has no node '{name}' to script{did_you_mean(name, names)}")
        script = type(
            "Scripted", (_Scripted,), {"results": [results] if isinstance(results, Status) else list(results)}
        )
        mission = replace(mission, root=_with_script(mission.root, name, script))
    return mission


def _from_yaml(text: str, parameters: Mapping[str, Any], plugins: Iterable[Plugin]) -> Mission:
    """A whole mission, or one node, for which the subtrees of `sample_return` are at hand."""
    whole, faults = parse_yaml(textwrap.dedent(text), "<test>")
    if not (isinstance(whole.value, dict) and "root" in whole.value):
        whole = replace(whole, value={"include": replace(whole, value="sample_return"), "root": whole})
    return compile_mission(Path("test"), whole, faults, parameters, node_catalogue(plugins))


def _with_script(spec: NodeSpec, name: str, script: type[Leaf]) -> NodeSpec:
    if name in (spec.name, spec.node.kind):
        return NodeSpec(script, script.Params(), spec.name)
    return replace(spec, children=tuple(_with_script(child, name, script) for child in spec.children))
