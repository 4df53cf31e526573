"""The embedded world: canyons, the rover, its camera, and the score.

It is used through the command line and `mission.run_mission`; nothing here is public.
"""

__all__: list[str] = []
