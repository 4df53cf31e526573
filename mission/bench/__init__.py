"""Many missions, one table."""
