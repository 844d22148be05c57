"""The wake of a thin ship, to many digits."""
