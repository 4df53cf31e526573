"""The settings of the camera and of perception."""

from pydantic import Field

from blackboard.declared import Advanced, Coordinate, Declared, Degrees, Fraction, Metres


class CameraSettings(Declared):
    """A level pinhole camera."""

    focal_length: float = Field(default=114.25, ge=40, le=1000, description="In pixels.")
    ahead: Metres = Field(default=0.429, le=2, description="From the rover's centre to the camera.")
    height: Metres = Field(default=0.215, le=2, description="From the ground to the camera.")


class PerceptionSettings(Declared):
    """Thresholds are shares of the sand's brightness in each frame, so they follow the exposure."""

    ground_brightness: Fraction = Field(default=0.62, description="Anything darker is not sand.")
    edge_brightness: Fraction = Field(default=0.7, description="Where sand fades into a wall, the floor ends at this.")
    rock_brightness: Fraction = Field(default=0.36, description="A darker patch on sand is a rock; a paler, a track.")
    sample_yellowness: Fraction = Field(default=0.21, description="How far red and green must exceed blue in a sample.")
    sample_width: Metres = Field(default=0.155, le=1, description="The usual width of a sample.")
    sample_sight: Metres = Field(default=4.5, le=20, description="Ground seen from this near is searched.")
    obstacle_range: Metres = Field(default=10.5, le=30, description="Obstacles further off are too uncertain to map.")
    ground_range: Metres = Field(default=14.0, le=30, description="How far ahead clear ground is mapped.")
    max_tilt: Degrees = Field(default=6.0, gt=0, le=20, description="A frame tilted further adds nothing to the map.")


class GroundSettings(Advanced):
    """Telling floor from wall. A brightness is a share of the sand's, and a level is from 0 to 255."""

    darkest_sand: float = Field(default=135.0, gt=0, le=255, description="The level of shade in a dim picture.")
    burnt_out: float = Field(default=245.0, gt=0, description="From this level of blue, red and green are saturated.")
    widest_track: Metres = Field(default=0.6, description="Wheel tracks are speckles, so sand shows again within this.")
    fade: Fraction = Field(default=0.78, description="Sand fades into a wall from this brightness, under a shadow's.")
    longest_fade: Metres = Field(default=0.5, description="The floor ends within this of where the fade begins.")
    far_fade: Fraction = Field(
        default=0.7, description="Takes the place of `fade` far off, where a shadow would close a passage."
    )
    far_rows: float = Field(default=5.0, ge=0, description="`far_fade` applies within this many pixels of the horizon.")
    slope_brightness: Fraction = Field(
        default=0.5, description="Sand that is this bright above the horizon may be on a slope."
    )
    slope_evenness: Fraction = Field(default=0.82, description="A slope keeps this much brightness across the horizon.")
    slope_fade: Fraction = Field(default=0.88, description="Below a slope, the fade begins at this brightness.")
    dim_floor: Metres = Field(default=1.5, description="A longer stretch of dim sand may be a floor in deep shade.")
    sheer_brightness: Fraction = Field(default=0.22, description="A boulder is this dark at once; a wall fades slowly.")


class MapperSettings(Advanced):
    """Adding views to the map. A new view from close by is worth evidence of 1."""

    new_view_distance: Metres = Field(default=0.3, description="A frame counts in full after the rover moves this far.")
    turn_radius: Metres = Field(default=3.0, description="A turn changes the view as a drive round this radius would.")
    least_novelty: float = Field(
        default=1.0, gt=0, le=1, description="A frame that would count for less is not mapped."
    )
    most_evidence: float = Field(default=1.5, gt=0, description="The bound, so that a few near views overturn a cell.")
    prior_evidence: float = Field(
        default=0.01,
        gt=0,
        description="The evidence that a saved map gives: so little that a new boulder shows at 8 m.",
    )
    sharp_range: Metres = Field(default=2.0, description="Beyond this, the error of range soon passes a cell's size.")
    thickness: Metres = Field(
        default=0.5, description="An obstacle is taken to be this thick, behind the foot that is seen."
    )
    sheer_range: Metres = Field(default=5.0, description="Further off, every wall looks as sheer as a boulder.")
    far_evidence: float = Field(default=0.5, ge=0, description="Weaker floor may be a wall's foot, seen from afar.")
    clearing_range: Metres = Field(default=7.0, description="Within this range, a wall clears weak floor behind it.")
    clearing_depth: Metres = Field(
        default=3.5, description="A wall clears this far behind it. Floor further behind may lie round a corner."
    )
    wall_tilt: Degrees = Field(default=12.0, gt=0, description="Tilted further, the rover is not on the floor.")


class DetectorSettings(Advanced):
    """Finding samples in a frame, and their range. Colours are shares of the sand's brightness."""

    green_to_red: Fraction = Field(default=0.68, description="A sample has about 0.85; ochre and the arm have less.")
    contrast: Fraction = Field(default=0.7, description="A blob must pass its backdrop by this share of the threshold.")
    full_yellow: Fraction = Field(default=0.55, description="The yellowness of a sample that JPEG has not smeared.")
    ringing: Fraction = Field(default=0.25, description="A blob under this share of its neighbour's area is false.")
    faint_tint: Fraction = Field(default=0.06, description="A far or buried sample is this much yellower than sand.")
    faint_green_to_red: Fraction = Field(
        default=0.78, description="Takes the place of `green_to_red` for a tint, which ochre has too."
    )
    faint_pixels: int = Field(default=5, ge=1, description="A smaller patch of tint is noise.")
    faint_contrast: float = Field(default=1.7, ge=1, description="A tint is so many times that of all round it.")
    faint_confidence: Fraction = Field(default=0.65, description="What a tint counts for, beside a plain sighting.")
    faint_depth: Metres = Field(default=5.0, le=30, description="Nearer, a sample in the open is more than a tint.")
    usual_faint_depth: Metres = Field(
        default=7.5, le=30, description="A tint is put at this depth, if the floor reaches that far."
    )
    speck_brightness: float = Field(
        default=1.3, ge=1, description="A tint so many times as bright as all round it is a cap, and counts in full."
    )
    width_error: Fraction = Field(
        default=0.2, description="The relative error of a range by width, since samples differ in size."
    )
    blur_error: Fraction = Field(default=0.4, description="Added to `width_error` for a blob that is all blur.")
    beyond_floor: Metres = Field(default=0.4, le=5, description="A sample that seems further into a wall is buried.")
    floor_error: Fraction = Field(default=0.2, description="Added to `beyond_floor`, as a share of the floor's depth.")
    into_wall: Metres = Field(default=0.3, le=5, description="How far beyond the floor a buried sample is put.")
    buried_error: Fraction = Field(
        default=0.5,
        description="The relative error of a buried sample's range: in shade, the floor seems to end early.",
    )
    furthest: Metres = Field(default=14.0, le=30, description="Beyond this depth, a sample is no yellower than ochre.")
    lowest: Coordinate = Field(default=-0.08, description="The least height above the floor, allowing for error.")
    highest: Metres = Field(default=0.3, le=5, description="A blob higher above the floor is part of a wall.")


class TrackerSettings(Advanced):
    """Merging sightings into samples."""

    least_novelty: Fraction = Field(default=0.3, description="A frame is skipped if its view is less new than this.")
    gate: float = Field(default=2.5, gt=0, description="A sighting within so many deviations may belong to a track.")
    furthest_match: Metres = Field(default=6.0, description="However poor its range, no sighting is further off.")
    bearing_error: Degrees = Field(default=1.0, gt=0, le=20, description="Mostly the pose's lag behind the picture.")
    least_error: Metres = Field(
        default=0.05, le=5, description="The error of even the best sighting, since a sample is no point."
    )
    slack: Metres = Field(default=0.15, le=5, description="How far off a track may be, however often it was seen.")
    range_weight: Fraction = Field(default=0.08, description="Ranges repeat one error, so each counts for this much.")
    plain_view: Metres = Field(default=3.5, le=20, description="Within this depth, a sample in the open always shows.")
    close_view: Metres = Field(default=2.0, le=20, description="Within this range, even a buried sample shows.")
    wall_foot: Metres = Field(default=1.0, le=5, description="How far beyond the sand a sample would still show.")
    miss_penalty: float = Field(default=0.5, gt=0, description="Belief lost by a miss in plain view; 3 is certain.")
    same_place: Metres = Field(default=0.6, le=5, description="Tracks this close are one, unless seen together.")
    twin_frames: float = Field(default=1.5, gt=0, description="Tracks seen together so often are two samples.")
    felt_within: Metres = Field(default=1.5, le=5, description="A track this near the hand is what the arm feels.")
    forget_beyond: Metres = Field(default=15.0, description="A stray glimpse is forgotten from this far away.")
