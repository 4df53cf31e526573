"""Writing drives down, and playing them back."""
