"""The embedded world: canyons, the rover, its camera, and the score.

It is used through the command line and the test kit; nothing here is public.
"""

__all__: list[str] = []
