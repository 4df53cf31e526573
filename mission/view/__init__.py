"""What the operator sees in the terminal, and the keys."""
