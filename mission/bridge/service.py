"""What `serve` does with each message: missions begin, resume and end here. It knows nothing of sockets."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from blackboard import STOP, Telemetry
from formats.faults import InputError
from mission.bridge.insets import Insets
from mission.bridge.wire import Dialect
from mission.executive import Order
from mission.flight import Flight
from mission.reports.folder import write_files
from mission.reports.summary import headline
from mission.view.console import Console

_LAST_BRAKE_SECONDS = 0.7  # to wait for one more telemetry, since the last command stays in force


class Service:
    def __init__(self, new_flight: Callable[[], Flight], folder: Path, console: Console, once: bool = False) -> None:
        self._new_flight, self._folder, self._console, self._once = new_flight, folder, console, once
        self._flight: Flight | None = None
        self._insets, self._dialect = Insets(), Dialect(0)
        self._connections, self._connected, self._fresh, self._reported = 0, False, False, False
        self._arrival = self._quit_at = 0.0

    @property
    def succeeded(self) -> bool:
        outcome = self._flight.executive.outcome if self._flight else None
        return self._flight is None or (outcome is not None and outcome.result == "success")

    def connected(self) -> None:
        self._connections += 1
        self._connected, self._dialect = True, Dialect(self._connections)
        self._console.notify("the simulator has connected")

    def answer(self, body: Any) -> tuple[str, dict[str, str]]:
        """Exactly one event for each telemetry, whatever it holds."""
        self._arrival = time.perf_counter()
        try:
            telemetry = self._dialect.read(body, self._arrival)
        except ValueError as error:
            self.warn(f"bad telemetry, so the rover brakes: {error}")
            return self._dialect.write(STOP, self._insets.images)
        try:
            flight = self._flight_for(telemetry)
            order = Order.QUIT if self._console.quitting else self._console.next_order(flight.executive)
            ended = flight.executive.outcome is not None
            command, self._fresh = STOP if ended else flight.tick(telemetry, order), not ended
            if not self._insets.images[0] and flight.executive.frames:
                self._insets.refresh(flight)
        except Exception as error:  # with no answer the stream would stop, and the rover drive on
            self.warn(f"a tick failed, so the rover brakes: {type(error).__name__}: {error}")
            command = STOP
        return self._dialect.write(command, self._insets.images)

    def answered(self) -> None:
        """The work that can wait until the answer has left."""
        self._console.reply_seconds.add(time.perf_counter() - self._arrival)
        if self._flight and self._fresh:
            self._fresh = self._reported = False
            self._flight.observe()
            self._insets.refresh(self._flight)
            self._console.show(self._flight)
            if self._flight.executive.outcome:
                self._flight.close()
                self._report()

    def hung_up(self) -> None:
        self._connected = False
        self._report()
        self._console.notify("the simulator has hung up")
        self._console.quitting |= self._once

    def warn(self, text: str) -> None:
        self._console.warn(text)

    def is_finished(self) -> bool:
        """Asked a few times a second, with or without telemetry."""
        now = time.perf_counter()
        if self._flight and now - self._arrival > _LAST_BRAKE_SECONDS:
            self._flight.flush()
        self._console.refresh(self._flight, waiting=not self._connected)
        if not self._console.quitting:
            return False
        braking = self._flight is None or self._flight.executive.outcome is not None
        self._quit_at = self._quit_at or now
        return braking or not self._connected or now - self._quit_at > _LAST_BRAKE_SECONDS

    def close(self, reason: str = "") -> None:
        if self._flight:
            if reason and self._flight.executive.outcome is None:
                self._flight.executive.end("stopped", reason)
                self._reported = False
            self._flight.close()
            self._report()

    def _flight_for(self, telemetry: Telemetry) -> Flight:
        if self._flight is not None and self._flight.executive.is_restart(telemetry):
            self.close("the simulator was restarted")
            self._console.notify("the simulator was restarted, so a new mission begins")
            self._flight = None
        if self._flight is None:
            self._flight, self._insets = self._new_flight(), Insets()
        return self._flight

    def _report(self) -> None:
        if self._flight is None or self._reported:
            return
        self._reported = True
        self._flight.flush()
        report, files = self._flight.reports()
        self._console.conclude(f"{headline(report)}. Files are in {self._folder}")
        try:
            write_files(self._folder, files)
        except InputError as error:
            self.warn(str(error))
