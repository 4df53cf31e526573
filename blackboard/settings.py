"""Every tunable figure, with its default. A mission file's `settings` override them."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator

# A bound here would override one of the same kind on a field, so these use `lt` and leave `le` to the fields.
Metres = Annotated[float, Field(gt=0, lt=100_000, json_schema_extra={"unit": "m"})]
Coordinate = Annotated[float, Field(ge=-100_000, le=100_000, json_schema_extra={"unit": "m"})]
Seconds = Annotated[float, Field(ge=0, json_schema_extra={"unit": "s"})]
Speed = Annotated[float, Field(gt=0, le=5, json_schema_extra={"unit": "m/s"})]
Acceleration = Annotated[float, Field(gt=0, le=20, json_schema_extra={"unit": "m/s²"})]
Degrees = Annotated[float, Field(json_schema_extra={"unit": "°"})]
Fraction = Annotated[float, Field(gt=0, lt=1)]


class Declared(BaseModel):
    """Values that a person types: no unknown names, and nothing infinite."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @field_validator("*", mode="before")
    @classmethod
    def _true_is_no_number(cls, value: object, info: ValidationInfo) -> object:
        if isinstance(value, bool) and "bool" not in str(cls.model_fields[info.field_name or ""].annotation):
            raise ValueError("true and false do not fit here")
        return value


class CameraSettings(Declared):
    """A level pinhole camera."""

    focal_length: float = Field(default=114.25, ge=40, le=1000, description="In pixels.")
    ahead: Metres = Field(default=0.429, le=2, description="From the rover's centre to the camera.")
    height: Metres = Field(default=0.215, le=2, description="From the ground to the camera.")


class PerceptionSettings(Declared):
    """Thresholds are shares of the sand's brightness in each frame, so they follow the exposure."""

    ground_brightness: Fraction = Field(default=0.62, description="Anything darker is not sand.")
    edge_brightness: Fraction = Field(default=0.68, description="Where sand fades into a wall, the floor ends at this.")
    rock_brightness: Fraction = Field(default=0.36, description="A darker patch on sand is a rock; a paler, a track.")
    sample_yellowness: Fraction = Field(default=0.21, description="How far red and green must exceed blue in a sample.")
    sample_width: Metres = Field(default=0.155, le=1, description="The usual width of a sample.")
    sample_sight: Metres = Field(default=4.5, le=20, description="Ground seen from this near is searched.")
    obstacle_range: Metres = Field(default=10.5, le=30, description="Obstacles further off are too uncertain to map.")
    ground_range: Metres = Field(default=14.0, le=30, description="How far ahead clear ground is mapped.")
    max_tilt: Degrees = Field(default=6.0, gt=0, le=20, description="A frame tilted further adds nothing to the map.")


class DrivingSettings(Declared):
    """What the planner counts on. Braking and grip are a quarter under Unity's, to leave a margin."""

    top_speed: Speed = Field(default=5.0, description="Never drive faster.")
    creep_speed: Speed = Field(default=0.8, description="The speed where the rover may touch something.")
    braking: Acceleration = Field(default=1.9, description="The deceleration to plan with.")
    grip: Fraction = Field(default=0.75, description="The share of the wheels' angle that turns the rover.")
    least_clearance: Metres = Field(default=0.5, le=3, description="From the rover's centre to any obstacle.")
    overhang: Metres = Field(default=1.0, le=2, description="How far a boulder may stick out above its foot.")


class Settings(Declared):
    """The `settings` of a mission file."""

    camera: CameraSettings = CameraSettings()
    perception: PerceptionSettings = PerceptionSettings()
    driving: DrivingSettings = DrivingSettings()
