"""The tuning of the planner, and of the approach to a sample."""

from pydantic import Field, ValidationInfo, field_validator

from blackboard.declared import Advanced, Fraction, Metres, Seconds, Speed
from blackboard.settings.units import Angle, Factor


class PlannerSettings(Advanced):
    """Weighted A* on a cost map, and an elastic band. A cost is a multiple of that of open ground."""

    replan_period: Seconds = Field(default=0.4, description="A plan is made anew this often; a long one, less often.")
    heuristic_weight: Factor = Field(default=1.2, description="Above 1, A* is quicker, and its path may be dearer.")
    unknown_heuristic_weight: Factor = Field(
        default=2.5, description="Takes the place of `heuristic_weight` through unknown ground, which is vast."
    )
    creep_margin: Metres = Field(default=0.5, description="This near to what it might touch, the rover creeps.")
    full_speed_margin: Metres = Field(
        default=0.95, validate_default=True, description="From this far, it may go at top speed."
    )
    comfortable_margin: Metres = Field(default=2.2, le=3, description="A path gains nothing from more room.")
    restart_cost: Factor = Field(
        default=8.0, description="The extra cost of ground to creep over, since speed is slow to regain."
    )
    unknown_cost: Factor = Field(
        default=3.0, ge=1, description="The cost of ground not yet seen, where no known way leads."
    )
    squeeze_cost: Factor = Field(
        default=25.0, ge=1, description="The cost of a place that is too tight, but where the rover is or has been."
    )
    overhang_cost: Factor = Field(
        default=200.0,
        description="The extra cost for each metre that a boulder may overhang the rover's centre, and so block it.",
    )
    swerve_cost: Factor = Field(
        default=0.6, description="The extra cost, for each m/s, of ground that the rover cannot steer to."
    )
    over_sample_cost: Factor = Field(
        default=400.0, description="The cost of driving over a sample. It is finite, so that a false one closes no way."
    )
    by_sample_cost: Factor = Field(default=4.0, description="The cost of ground just clear of a sample.")
    previous_path_share: Fraction = Field(default=0.65, description="The previous path's costs shrink to this share.")
    previous_path_time: Seconds = Field(
        default=3.0, description="The previous path is favoured for this long, so that the rover does not dither."
    )
    wall_lane_bias: Factor = Field(default=0.3, description="The extra cost of a lane that shows no unsearched wall.")
    passing_turn: Angle = Field(default=95.0, description="A plan runs on past a goal, up to this turn.")
    keep_heading_speed: Speed = Field(default=0.8, description="From this speed on, a plan leaves straight ahead.")
    keep_heading_turn: Angle = Field(
        default=63.0, description="A plan that must turn more than this does not leave straight ahead."
    )
    smoothing_rounds: int = Field(
        default=150, ge=0, le=5000, description="How often the elastic band relaxes. More is smoother."
    )
    smoothing_push: Factor = Field(default=0.012, le=0.2, description="How hard obstacles repel the band.")
    smoothing_margin: Metres = Field(default=1.3, description="The band is pulled no nearer than this to an obstacle.")
    bump_retries: int = Field(default=2, ge=0, description="With no way left, how often to try the places bumped into.")

    @field_validator("full_speed_margin")
    @classmethod
    def _beyond_creep_margin(cls, margin: float, info: ValidationInfo) -> float:
        if margin <= info.data.get("creep_margin", 0):
            raise ValueError("it must be more than creep_margin")
        return margin


class ApproachSettings(Advanced):
    """Getting a sample into reach. Each side of it has a cost, in metres of open ground, and the cheapest is taken."""

    start_distance: Metres = Field(default=16.0, description="Far enough off to choose a side and glide up.")
    attempt_distance: Metres = Field(default=8.0, description="Within this, no other sample takes over, and time runs.")
    final_distance: Metres = Field(default=3.2, description="Within this, the plan is kept.")
    closing_distance: Metres = Field(default=1.9, description="Within this, the rover steers straight at the sample.")
    closing_speed: Speed = Field(
        default=1.3, description="The rover steers straight at the sample only below this speed."
    )
    retry_delay: Seconds = Field(default=30.0, description="After two failures, other work comes first for this long.")
    turn_cost: Factor = Field(
        default=7.0, description="The cost of each radian to turn at the start of the straight run."
    )
    leaving_cost: Factor = Field(
        default=8.0, description="The cost of each radian to turn after the pickup, to drive on."
    )
    cramped_cost: Factor = Field(default=16.0, description="The cost of each metre of room that is lacking at the end.")
    failed_side_cost: Factor = Field(default=40.0, description="The cost of a side that has been tried in vain.")
    obstacle_cost: Factor = Field(
        default=12.0, description="The cost of each metre of the straight run that seems to be blocked."
    )
    odd_run_cost: Factor = Field(
        default=3.0, description="The cost of a straight run that is shorter or longer than the usual 2 m."
    )
    search_slack: Factor = Field(default=25.0, description="A side this much dearer to reach than the nearest is out.")
    shade_radius: Metres = Field(
        default=5.0, le=20, description="Within this distance of a walled-in sample, a wall may be only shade."
    )
    shade_cost: Factor = Field(
        default=15.0, ge=1, description="The cost of a metre within `shade_radius`. Through a wall it is more."
    )


class DeadlineSettings(Advanced):
    """The rover leaves for home when the time left is `time_to_home` plus this reserve."""

    share: Factor = Field(
        default=0.12, description="This share of `time_to_home` is reserved, for a rover that is slower than planned."
    )
    seconds: Seconds = Field(
        default=3.0, description="This is reserved as well, since the estimate may be a second old."
    )
