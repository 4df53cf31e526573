"""The link to the Unity simulator."""
