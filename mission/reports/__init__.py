"""The files that a mission leaves."""
