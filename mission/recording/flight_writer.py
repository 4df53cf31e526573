"""Writing flight.mcap, so that it is a whole MCAP file at every moment."""

import base64
import json
import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import Any

from mcap.data_stream import RecordBuilder
from mcap.records import DataEnd, Footer
from mcap.writer import MCAP0_MAGIC, CompressionType, Writer
from py_trees.behaviour import Behaviour
from py_trees.common import Status
from pydantic_core import to_json

from behaviours.core.references import as_plain
from behaviours.core.runtime import Location, runtime_of
from blackboard import Event, Pose, Telemetry
from formats.faults import os_reason
from mission.executive import Executive
from mission.recording.flight_schemas import FLIGHT_FORMAT, TOPICS
from mission.session import Tick
from trees import Mission

_FLUSH_SECONDS = 0.4
_CHUNK_BYTES = 500_000
_TELEMETRY_FIELDS = [field.name for field in fields(Telemetry) if field.name != "jpeg"]
_LEVELS = {"warning": 3, "recovery": 3, "failure": 4, "fault": 4}  # of foxglove.Log; the rest are 2, for information


class _Batch:
    """What the MCAP writer has produced since the last flush."""

    def __init__(self) -> None:
        self.data = bytearray()
        self.offset = 0

    def write(self, data: bytes) -> None:
        self.data += data

    def tell(self) -> int:
        return self.offset + len(self.data)

    def flush(self) -> None:
        """The MCAP writer calls this. It is `FlightWriter` that takes the data to the file."""


class FlightWriter:
    """Each flush writes a chunk and a footer, which the next one overwrites: a killed process leaves a whole file.

    The index of the chunks is written at a clean close.
    """

    def __init__(self, path: Path, mission: Mission, warn: Callable[[str], None]) -> None:
        self._path = path
        self._warn = warn
        self._batch = _Batch()
        self._ending = _ending()
        self._writer = Writer(self._batch, _CHUNK_BYTES, compression=CompressionType.NONE)  # type: ignore[arg-type]
        self._writer.start()
        self._writer.add_metadata("mission", {"format": str(FLIGHT_FORMAT), "mission": json.dumps(mission.to_data())})
        self._channels = {
            topic: self._writer.register_channel(
                topic, "json", self._writer.register_schema(name, "jsonschema", json.dumps(schema).encode())
            )
            for topic, (name, schema) in TOPICS.items()
        }
        self._statuses: dict[Behaviour, Status] = {}
        self._variables: dict[str, Any] = {}
        self._flushed_at = 0.0
        self._nanoseconds = 0
        self._stopped = False
        self._flush(self._ending, "xb")

    def record(self, tick: Tick, executive: Executive) -> None:
        if self._stopped:
            return
        telemetry = tick.telemetry
        now = executive.board.time
        self._nanoseconds = max(self._nanoseconds + 1, round(now * 1e9))
        stamp = dict(zip(("sec", "nsec"), divmod(self._nanoseconds, 10**9), strict=True))
        picture = base64.b64encode(telemetry.jpeg)
        self._add_numbers("/camera", {"timestamp": stamp, "frame_id": "camera", "data": picture, "format": "jpeg"})
        self._add_numbers("/pose", {"timestamp": stamp, "frame_id": "world", "pose": _placement(executive.board.pose)})
        self._add_numbers("/telemetry", _without_picture(telemetry))
        if tick.order is not None:
            self._add("/order", order=tick.order)
        self._add_numbers("/command", tick.command)
        for event in executive.events:
            self._add_event(event, stamp, executive)
        for name, value in executive.board.variables.items():
            self._add_variable(name, as_plain(value))
        for index, node in enumerate(executive.nodes):
            if self._statuses.get(node, Status.INVALID) is not node.status:
                self._statuses[node] = node.status
                self._add(
                    "/status", node=index, name=node.name, status=node.status.value, feedback=str(node.feedback_message)
                )
        if now - self._flushed_at >= _FLUSH_SECONDS or self._batch.data or tick.order:  # data: a chunk has filled
            self._flushed_at = now
            self.flush()

    def flush(self) -> None:
        if self._stopped:
            return
        self._writer.flush()
        if self._batch.data:
            self._flush(self._ending)

    def close(self) -> None:
        if not self._stopped:
            self._writer.finish()
            self._flush(b"")
            self._stopped = True

    def _add_event(self, event: Event, stamp: dict[str, int], executive: Executive) -> None:
        node = executive.tree.crashed_node(event)
        location = runtime_of(node).location if node else Location()
        self._add(
            "/events",
            timestamp=stamp,
            level=_LEVELS.get(event.kind, 2),
            message=event.text,
            name=event.kind,
            file=location.file,
            line=location.line or 0,
            **({"traceback": event.traceback} if event.traceback else {}),
        )

    def _add_variable(self, name: str, value: Any) -> None:
        if value != self._variables.get(name):
            self._variables[name] = value
            self._add("/variables", name=name, value=value)

    def _add(self, topic: str, **message: Any) -> None:
        self._add_json(topic, json.dumps(message).encode())

    def _add_numbers(self, topic: str, message: object) -> None:
        """Several times as quick as `_add`, but not for users' text, which need not be valid Unicode."""
        self._add_json(topic, to_json(message))

    def _add_json(self, topic: str, data: bytes) -> None:
        self._writer.add_message(self._channels[topic], self._nanoseconds, data, self._nanoseconds)

    def _flush(self, ending: bytes, mode: str = "r+b") -> None:
        batch = self._batch
        try:
            with self._path.open(mode) as file:
                file.seek(batch.offset)
                file.write(batch.data + ending)
        except OSError as error:
            self._stopped = True
            self._warn(f"the flight record stops here: {os_reason(error)}")
            if batch.offset:
                with suppress(OSError), self._path.open("r+b") as file:
                    file.seek(batch.offset)
                    file.write(self._ending)
                    file.truncate()
        batch.offset = batch.tell()
        batch.data = bytearray()


def _ending() -> bytes:
    builder = RecordBuilder()
    DataEnd(data_section_crc=0).write(builder)
    Footer(summary_start=0, summary_offset_start=0, summary_crc=0).write(builder)
    return bytes(builder.end() + MCAP0_MAGIC)


def _without_picture(telemetry: Telemetry) -> dict[str, Any]:
    """Fields that are None are left out too."""
    return {name: value for name in _TELEMETRY_FIELDS if (value := getattr(telemetry, name)) is not None}


def _placement(pose: Pose) -> dict[str, dict[str, float]]:
    """As a position and a quaternion. Foxglove has x ahead, y left and z up, so its roll has the other sign."""
    half_angles = (pose.yaw / 2, pose.pitch / 2, -pose.roll / 2)
    cy, cp, cr = map(math.cos, half_angles)
    sy, sp, sr = map(math.sin, half_angles)
    return {
        "position": {"x": pose.x, "y": pose.y, "z": 0.0},
        "orientation": {
            "x": sr * cp * cy - cr * sp * sy,
            "y": cr * sp * cy + sr * cp * sy,
            "z": cr * cp * sy - sr * sp * cy,
            "w": cr * cp * cy + sr * sp * sy,
        },
    }
