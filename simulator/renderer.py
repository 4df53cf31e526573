"""From a shot to a JPEG: in this process, or in a second one while this one ticks.

A thread would gain less, since it needs the GIL between the stages of each picture.
"""

import pickle
import subprocess
import sys
import threading
from collections import deque
from contextlib import suppress
from dataclasses import replace
from typing import IO, cast

import cv2

from formats.neighbours import child_environment
from simulator.camera import Camera, Shot
from simulator.world import World

_JPEG_QUALITY = 75  # Unity's
_SHOTS_KEPT = 5000  # the wheel tracks of older ones have faded
_BROKEN_PIPE = (OSError, EOFError, pickle.UnpicklingError)


class Renderer:
    """Each `request` is followed by one `result`."""

    _shot: Shot

    def __init__(self, world: World) -> None:
        self._camera = Camera(world)

    def request(self, shot: Shot) -> None:
        self._shot = shot

    def result(self) -> bytes:
        return _jpeg(self._camera, self._shot)


class ParallelRenderer(Renderer):
    """A second process renders between `request` and `result`. Until it has started, or if it dies, this one does."""

    def __init__(self, world: World) -> None:
        super().__init__(world)
        self.is_parallel = False
        self._unsent: deque[Shot] = deque(maxlen=_SHOTS_KEPT)
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,  # Ctrl-C reaches it too; and a real fault shows when this process takes over
            env=child_environment(),
        )
        self._requests = cast(IO[bytes], self.process.stdin)
        self._results = cast(IO[bytes], self.process.stdout)
        # A copy, since the world caches its light in itself meanwhile.
        self._start_up = threading.Thread(target=self._hand_over, args=[replace(world)], daemon=True)
        self._start_up.start()

    def request(self, shot: Shot) -> None:
        super().request(shot)
        self._unsent.append(shot)
        if self.is_parallel:
            try:
                _send(list(self._unsent), self._requests)
                self._unsent.clear()
            except _BROKEN_PIPE:
                self.is_parallel = False

    def result(self) -> bytes:
        if not self._unsent:
            try:
                return cast(bytes, pickle.load(self._results))
            except _BROKEN_PIPE:
                self.is_parallel = False
        return super().result()

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        self._start_up.join()
        self._results.close()
        with suppress(OSError):
            self._requests.close()

    def _hand_over(self, world: World) -> None:
        with suppress(*_BROKEN_PIPE):
            _send(world, self._requests)
            self.is_parallel = pickle.load(self._results)


def _jpeg(camera: Camera, shot: Shot) -> bytes:
    return cv2.imencode(".jpg", camera.frame(shot), [cv2.IMWRITE_JPEG_QUALITY, _JPEG_QUALITY])[1].tobytes()


def _send(message: object, pipe: IO[bytes]) -> None:
    pickle.dump(message, pipe, pickle.HIGHEST_PROTOCOL)
    pipe.flush()


def _serve(requests: IO[bytes], results: IO[bytes]) -> None:
    """The second process. It ends with its pipes."""
    cv2.setNumThreads(1)
    world = pickle.load(requests)
    Camera(world).warm_up()
    camera = Camera(world)
    _send(True, results)
    while True:
        *missed, shot = pickle.load(requests)
        for earlier in missed:
            camera.leave_tracks(earlier)
        _send(_jpeg(camera, shot), results)


if __name__ == "__main__":
    with suppress(*_BROKEN_PIPE):
        _serve(sys.stdin.buffer, sys.stdout.buffer)
