"""Real parts for tests: small worlds, rendered frames, the program as a process, and Unity's side of the wire."""

import base64
import json
import math
import os
import subprocess
import sys
import time
from dataclasses import replace
from functools import cache
from pathlib import Path

import cv2
import numpy as np
import websocket

from blackboard import STOP, Pose, Telemetry
from mission.rendering.drawing import encode
from simulator.camera import Camera, Shot
from simulator.landscape import build_world
from simulator.terrain import sample_at

ROOT = Path(__file__).parents[1]
PROGRAM = [sys.executable, str(ROOT / "run_mission.py")]
PATIENCE = 120


def room(width=24, height=12, boulders=(), start=(4.0, 6.0)):
    """A rectangular world whose floor begins 2 m from each edge."""
    floor = np.zeros((height * 10, width * 10), bool)
    floor[20:-20, 20:-20] = True
    return build_world(floor, boulders, start, seed=0)


plain_room = cache(room)


def frame_at(pose, world=None, samples=(), lights=(), time=0.0):
    world = world or plain_room()
    z = sample_at(world.terrain.height, float(pose.x), float(pose.y))
    colours = tuple((light.signal, light.colour(time)) for light in lights)
    return Camera(world).frame(Shot(replace(pose, yaw=float(pose.yaw)), z, tuple(samples), colours, time))


def through_jpeg(frame):
    return cv2.imdecode(cv2.imencode(".jpg", frame, [cv2.IMWRITE_JPEG_QUALITY, 75])[1], cv2.IMREAD_COLOR)


@cache
def jpeg_at(x=4.0, y=6.0, yaw=0.0):
    return encode(frame_at(Pose(x, y, yaw)), ".jpg")


def telemetry(time, x=4.0, y=6.0, speed=0.0, **more):
    return Telemetry(
        time, Pose(x, y), speed, **{"jpeg": jpeg_at(min(x, 20.0)), "controls": STOP, "sample_count": 6} | more
    )


def wire_telemetry(time=None, x=4.0, y=6.0, **changes):
    body = {
        "position": f"{x:.4f};{y:.4f}",
        "image": base64.b64encode(jpeg_at(min(abs(x), 20.0))).decode(),
        **dict.fromkeys(("yaw", "pitch", "roll", "speed", "throttle", "steering_angle"), "0.0000"),
        "brake": "1.0000",
        "near_sample": "0",
        "picking_up": "0",
        "sample_count": "6",
    }
    body |= {} if time is None else {"sim_time": f"{time:.4f}"}
    return {key: value for key, value in (body | changes).items() if value is not None}


def save_room(folder, samples=((12, 9.6),)):
    """A small floor plan on disk."""
    folder.mkdir(parents=True, exist_ok=True)
    plan = np.zeros((12, 24), np.uint8)
    plan[2:-2, 2:-2] = 255
    cv2.imwrite(str(folder / "plan.png"), plan)
    sites = [{"x": x, "y": y} for x, y in samples]
    (folder / "world.yaml").write_text(json.dumps({"start": {"x": 5, "y": 6, "yaw": 0}, "sites": sites}))
    return folder


def run_program(*arguments, **options):
    return subprocess.run([*PROGRAM, *map(str, arguments)], capture_output=True, text=True, timeout=1200, **options)


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return result


def read_report(folder):
    return json.loads((folder / "report.json").read_text())


class Server:
    """`serve` as a process, on a free port."""

    def __init__(self, folder, *arguments):
        self.out, self._log = folder / "out", folder / "serve.log"
        with self._log.open("w") as log:
            command = [*PROGRAM, "serve", "--port", "0", "--out", str(self.out), *map(str, arguments)]
            self.process = subprocess.Popen(
                command, stdout=log, stderr=log, env=os.environ | {"PYTHONWARNINGS": "default"}
            )
        wait_until(lambda: "Autonomous Mode" in self.output or self.process.poll() is not None)
        self.port = int(self.output.split("listening on ")[1].split(":")[1])

    @property
    def output(self):
        return self._log.read_text()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait(PATIENCE)


class Unity:
    """It asks for Engine.IO 4 and speaks the older dialect."""

    def __init__(self, port, **options):
        url = f"ws://127.0.0.1:{port}/socket.io/?EIO=4&transport=websocket"
        self.socket = websocket.create_connection(url, timeout=PATIENCE, **options or {"suppress_origin": True})

    def send(self, *body):
        self.socket.send("42" + json.dumps(["telemetry", *body]))

    def answers(self):
        """Every event up to the pong for a ping sent now: so a second answer, or none, would show."""
        self.socket.send("2")
        packets = list(iter(self._receive, "3"))
        return [json.loads(packet[2:]) for packet in packets if packet.startswith("42")]

    def ask(self, *body):
        self.send(*body)
        ((event, answer),) = self.answers()
        return answer | {"event": event}

    def _receive(self):
        if not (packet := self.socket.recv()) or packet == "1":
            raise ConnectionError("the server hung up")
        return packet

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()


def degrees(angle):
    return math.degrees(math.remainder(angle, math.tau))
