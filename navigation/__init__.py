"""Planning and control, as plain functions on arrays.

Nothing here is public: a user's leaf drives through the methods of `behaviours.DrivingLeaf`.
"""

__all__: list[str] = []
