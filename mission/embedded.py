"""A mission in the embedded simulator."""

from mission.session import Session
from mission.view.console import Console
from simulator.simulation import Simulation


def run_embedded(session: Session, simulation: Simulation, limit: float, console: Console) -> None:
    executive = session.executive
    while executive.outcome is None:
        # A paused rover brakes to rest. After that the world waits too.
        console.hold(session, idle=executive.paused and executive.board.speed == 0)
        telemetry = simulation.telemetry()
        simulation.render_ahead()
        command = session.tick(telemetry, console.next_order(executive))
        simulation.advance(command)
        if simulation.episode.arm_frozen:
            executive.end("failure", "the arm is frozen")
        elif executive.board.time >= limit:
            executive.end("failure", f"the time limit of {limit:g} s is reached")
        session.observe()
        console.show(session)
