"""A moving pressure: in double precision."""
