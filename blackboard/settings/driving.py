"""The everyday settings of driving."""

from pydantic import Field

from blackboard.declared import Acceleration, Declared, Fraction, Metres, Speed


class DrivingSettings(Declared):
    """What the planner counts on. Braking and grip start a quarter under Unity's, until the rover has shown its own."""

    top_speed: Speed = Field(default=5.0, description="Never drive faster.")
    creep_speed: Speed = Field(default=0.8, description="The speed where the rover may touch something.")
    braking: Acceleration = Field(default=1.9, description="The deceleration to plan with.")
    braking_at_speed: Acceleration = Field(
        default=1.4, description="The deceleration to plan with above 3 m/s, where a full brake in a bend would skid."
    )
    reverse_turns: bool = Field(
        default=True, description="Use a touch of reverse throttle to take a hairpin, and to shed speed at once."
    )
    grip: Fraction = Field(default=0.75, description="The share of the wheels' angle that turns the rover.")
    calibrate: bool = Field(
        default=True, description="Plan with the measured braking and grip, where those are left at their defaults."
    )
    least_clearance: Metres = Field(default=0.5, le=3, description="From the rover's centre to any obstacle.")
    overhang: Metres = Field(default=1.0, le=2, description="How far a boulder may stick out above its foot.")
