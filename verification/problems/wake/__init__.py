"""The wake of a thin ship, as a problem."""
