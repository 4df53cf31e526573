"""How this rover handles."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Handling:
    """As measured while it drives. Each figure is None until the rover has shown it."""

    braking: float | None = None
    """In m/s², at full brake."""
    grip: float | None = None
    """The share of the wheels' angle that turns the rover."""
