"""The tuning of the controller and of the progress checker."""

from pydantic import Field

from blackboard.declared import Acceleration, Advanced, Fraction, Metres, Seconds, Speed
from blackboard.settings.units import Angle, Factor


class ControllerSettings(Advanced):
    """Pure pursuit for the steering, a PID for the speed, and the choice between an arc and a spin."""

    lookahead: Metres = Field(default=1.1, le=10, description="How far ahead pure pursuit aims, at rest.")
    lookahead_time: Seconds = Field(default=0.45, le=5, description="It aims this much driving further. Less weaves.")
    proportional: Factor = Field(default=3.0, description="In m/s² for each m/s of error. A slow link lowers it.")
    integral: Factor = Field(default=0.8, description="In m/s² for each metre of summed error. It makes good a slope.")
    derivative: Factor = Field(default=0.1, description="The share of an unplanned acceleration that is taken back.")
    derivative_filter: Seconds = Field(
        default=0.3, description="The acceleration is smoothed over this, against noise."
    )
    integral_limit: Acceleration = Field(default=0.6, description="Enough for a slope, and no more.")
    brake_deadband: Acceleration = Field(default=0.25, description="A lighter brake costs more grip than it is worth.")
    settle_time: Seconds = Field(
        default=0.15, ge=0.01, description="A spin or a stop eases off over this, to end true."
    )
    aligned_angle: Angle = Field(default=8.5, description="In a tight place, a spin ends within this.")
    arc_angle: Angle = Field(default=46.0, description="With room, a smaller turn is quicker as an arc.")
    spin_angle: Angle = Field(default=66.0, description="A slow rover stops to spin for a larger turn.")
    hairpin_angle: Angle = Field(default=52.0, description="A larger turn at speed takes reverse throttle.")
    hairpin_speed: Speed = Field(default=1.05, description="Enough to roll round a hairpin, where there is room.")
    reverse_turn_speed: Speed = Field(default=1.5, description="Reverse throttle gives no push, so it needs this.")
    manoeuvring_speed: Speed = Field(default=1.5, description="Below this, a rover that is blocked spins to its path.")
    understeer: Factor = Field(default=1.15, description="Reverse throttle helps in a bend this many times too tight.")
    speed_cut_excess: Speed = Field(
        default=1.3, description="This far over the safe speed, the speed is cut with reverse throttle."
    )
    grip_lost_braking: Fraction = Field(default=0.275, description="The rollout's allowance for braking in a bend.")
    blind_distance: Metres = Field(default=2.4, description="The most to drive between a frame and its command's end.")
    creep_tilt: Angle = Field(default=10.0, description="Tilted further, the rover is off the floor, and creeps.")


class ProgressSettings(Advanced):
    """When the rover counts as stuck."""

    distance: Metres = Field(default=0.25, description="Moving this far is progress.")
    angle: Angle = Field(default=14.0, description="Turning this far is progress.")
    blocked_time: Seconds = Field(default=1.8, description="Trying this long with no progress is being blocked.")
    least_throttle: Fraction = Field(
        default=0.2, description="Less throttle may not move a free rover, so it is not counted as trying."
    )
    loiter_radius: Metres = Field(
        default=9.0, description="The rover loiters while it stays within this. It holds a circle at full lock."
    )
    loiter_time: Seconds = Field(default=45.0, description="Loitering this long counts as being stuck.")
    loiter_gain: Factor = Field(
        default=5.0, description="A rover that maps this many m², or takes a sample, is not loitering."
    )
    steep_tilt: Angle = Field(default=20.0, description="Tilted further, the rover has run up a wall.")
    level_tilt: Angle = Field(default=8.0, description="Tilted less than this, the rover is down from the wall again.")
