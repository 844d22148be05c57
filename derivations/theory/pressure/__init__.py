"""A moving pressure: the closed forms."""
