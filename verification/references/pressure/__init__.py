"""A moving pressure: to many digits."""
