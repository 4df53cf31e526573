"""`run` and `serve`."""

import gc
from argparse import Namespace
from contextlib import closing
from pathlib import Path

from blackboard.geometry import Array, Point
from mission.cli.compiling import compile_loops
from mission.cli.describe import load
from mission.embedded import run_embedded
from mission.recording.flight_writer import FlightWriter
from mission.recording.log_writer import LogWriter
from mission.reports.folder import FLIGHT_RECORD, prepare_folder, set_aside, write_files
from mission.reports.summary import headline
from mission.saved_map import with_saved_map
from mission.session import Recorder, Session
from mission.view.breakpoints import Breakpoints
from mission.view.console import Console
from mission.view.terminal import open_console
from simulator.episode import Conditions
from simulator.renderer import ParallelRenderer
from simulator.simulation import Simulation
from simulator.world_files import GENERATED, open_world, read_truth
from trees import Mission


def run(options: Namespace) -> int:
    mission = with_saved_map(load(options.tree, options), options.map)
    breakpoints = Breakpoints(options.breakpoints, mission)
    world = open_world(options.world or mission.world or GENERATED, options.seed)
    conditions = Conditions.drawn(options.seed) if options.vary else Conditions()
    folder = _prepare_folders(options)
    title = f"{mission.name}, seed {options.seed}"
    with closing(ParallelRenderer(world)) as renderer:
        compile_loops(("the simulator", Simulation(world, options.seed, conditions).warm_up))
        gc.freeze()  # or each full collection, and the exit, would walk all of numba's objects
        simulation = Simulation(world, options.seed, conditions, mission.new_board().signals, renderer)
        with open_console("run", title, not options.no_view, options.speed, breakpoints=breakpoints) as console:
            session = _new_session(mission, world.truth, folder, options, console, world.origin)
            with closing(session):
                run_embedded(session, simulation, options.limit, console)
            report, files = session.reports(**simulation.score(session.executive.board.route), seed=options.seed)
            console.conclude(f"{headline(report)}. Files are in {folder}")
            write_files(folder, files)
            console.hold_at_end(session)
    return int(report["outcome"] != "success")


def serve(options: Namespace) -> int:
    from mission.bridge import server  # only this command needs eventlet
    from mission.bridge.service import Service

    mission = with_saved_map(load(options.tree, options), options.map)
    breakpoints = Breakpoints(options.breakpoints, mission)
    truth = options.truth and read_truth(options.truth)
    server.bind(options.host, options.port).close()  # fail now, but take no client until it can be answered
    folder = _prepare_folders(options)
    compile_loops()
    gc.freeze()  # or a full collection would walk all of numba's objects, and delay a reply by 50 ms
    with closing(server.bind(options.host, options.port)) as listener:
        host, port = listener.getsockname()[:2]
        hint = f"listening on {host}:{port}: start the simulator and choose Autonomous Mode"
        with open_console(
            "serve", mission.name, not options.no_view, while_waiting=hint, breakpoints=breakpoints
        ) as console:
            if not server.is_loopback(listener):
                console.warn("the protocol has no authentication: anyone who can reach this address can connect")
            service = Service(
                lambda: _new_session(mission, truth, folder, options, console), folder, console, options.once
            )
            try:
                server.serve(listener, service)
            finally:
                service.close()
            service.hold_at_end()
    return int(not service.succeeded)


def _prepare_folders(options: Namespace) -> Path:
    if options.record:
        prepare_folder(options.record)
    return prepare_folder(options.out)


def _new_session(
    mission: Mission,
    truth: Array | None,
    folder: Path,
    options: Namespace,
    console: Console,
    origin: Point = (0.0, 0.0),
) -> Session:
    recorders: list[Recorder] = [LogWriter(options.record, console.warn)] if options.record else []
    set_aside(folder)
    return Session(mission, truth, [*recorders, FlightWriter(folder / FLIGHT_RECORD, mission, console.warn)], origin)
