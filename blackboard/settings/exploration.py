"""The tuning of the explorer."""

from pydantic import Field

from blackboard.declared import Advanced, Fraction, Metres, Seconds, Speed
from blackboard.settings.units import Angle, Factor


class ExplorerSettings(Advanced):
    """A reward is the detour, in seconds, that a sight deserves: the chance of a find, times the time to come back."""

    map_reward: Factor = Field(default=0.3, description="The reward for each m² that would be mapped.")
    wall_foot_reward: Factor = Field(
        default=1.3, description="The reward for each m² searched at a wall, where most samples lie."
    )
    open_ground_reward: Factor = Field(default=0.05, description="The reward for each m² searched away from the walls.")
    pocket_factor: Factor = Field(default=2.0, description="Rewards near a boulder are multiplied by this.")
    half_seen_range: Factor = Field(
        default=1.45, description="Within this many times `sample_sight`, most samples show."
    )
    half_seen_share: Fraction = Field(
        default=0.15, description="The share of its reward that ground keeps, once seen from `half_seen_range`."
    )
    crack_clearance: Metres = Field(
        default=0.3, description="A frontier this far from any wall is a crack, and may hide a sample."
    )
    gap_clearance: Metres = Field(
        default=0.6, description="A frontier this far from any wall is a gap, and may hide a pocket."
    )
    opening_clearance: Metres = Field(
        default=0.95, description="A frontier this far from any wall may hide a side canyon, and is always visited."
    )
    opening_room: Metres = Field(
        default=0.75,
        description="The room that a gap or an opening needs before it. A thin spike of floor is a trick of the light.",
    )
    crack_reward: Seconds = Field(
        default=1.5, description="The reward for looking through a crack into a large unknown."
    )
    gap_reward: Seconds = Field(default=7.0, description="The reward for looking through a gap into a large unknown.")
    unsure_reward: Seconds = Field(
        default=22.0, description="The reward for a crack or a gap seen only from afar, which may be a way in shade."
    )
    glimpse_reward: Seconds = Field(
        default=20.0,
        description="The reward for a far sighting that no known sample explains. Two that agree earn 8 times this.",
    )
    nook_reward: Seconds = Field(
        default=0.5, description="The reward for a nook, or tight corner, that has been seen from near."
    )
    far_nook_reward: Seconds = Field(
        default=20.0, description="A nook earns up to this much more if its end was seen only from afar."
    )
    pocket_nook_reward: Seconds = Field(
        default=12.0, description="Such a nook earns up to this much more beside a boulder."
    )
    nook_depth: Metres = Field(
        default=2.5, description="The rover creeps this far into a nook, since its floor may be sand on a wall."
    )
    cruise_speed: Speed = Field(default=3.9, description="The average at which trips are priced.")
    stop_cost: Seconds = Field(default=4.5, description="The time lost in braking from top speed and regaining it.")
    detour_cost: Seconds = Field(
        default=2.4, description="The time lost to any goal, since even one that lies on the way bends the path."
    )
    later_share: Fraction = Field(
        default=0.3,
        description="A turn's cost shrinks to this share if it can wait for the way back, which may show its target.",
    )
    passing_view: Angle = Field(
        default=40.0, description="For a frontier within this of straight ahead, no stop is planned."
    )
    late_sample_cost: Seconds = Field(
        default=5.0, description="The time lost to a sample that was seen too late to glide up to."
    )
    loyalty: Seconds = Field(default=0.8, description="Another first goal must save this, or the rover would dither.")
    most_goals: int = Field(
        default=14, ge=1, le=40, description="The tour orders this many. More takes longer to plan."
    )
    new_area: Factor = Field(default=2.0, description="The tour is planned anew after this many m² of new ground.")
    patience: Seconds = Field(default=20.0, description="A target that takes longer from close by is given up.")
    strikes: int = Field(
        default=2, ge=1, description="A target is given up after getting stuck this often on the way to it."
    )
    search_rounds: int = Field(
        default=3,
        ge=1,
        le=3,
        description="How many rounds a search has. Each passes the walls more closely than the last.",
    )
