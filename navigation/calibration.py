"""The driving settings for this rover: its measured braking and grip, less a margin, in place of the defaults."""

from functools import lru_cache

from blackboard import Settings
from blackboard.handling import Handling
from blackboard.settings.driving import DrivingSettings
from navigation.vehicle import BRAKING, DRAG, GRIP, SKID_FREE_BRAKE, SKID_SPEED

_BRAKING_SHARE, _GRIP_SHARE = 0.88, 0.93  # the rest is the controller's, to correct errors with
_LEAST, _MOST = 0.5, 1.25  # of Unity's figure; a measurement beyond is believed only so far
_DEFAULTS = DrivingSettings()


def calibrated(settings: Settings, handling: Handling) -> Settings:
    driving = _calibrated(settings.driving, handling)
    return settings if driving is None else settings.model_copy(update={"driving": driving})


@lru_cache(maxsize=16)
def _calibrated(driving: DrivingSettings, handling: Handling) -> DrivingSettings | None:
    measured = {}
    if handling.braking is not None and driving.braking == _DEFAULTS.braking:
        braking = _believable(handling.braking, BRAKING)
        measured["braking"] = _BRAKING_SHARE * braking
        if driving.braking_at_speed == _DEFAULTS.braking_at_speed:
            measured["braking_at_speed"] = SKID_FREE_BRAKE * braking + DRAG * SKID_SPEED
    if handling.grip is not None and driving.grip == _DEFAULTS.grip:
        measured["grip"] = _GRIP_SHARE * _believable(handling.grip, GRIP)
    return driving.model_copy(update=measured) if measured and driving.calibrate else None


def _believable(measured: float, usual: float) -> float:
    return min(_MOST * usual, max(_LEAST * usual, measured))
