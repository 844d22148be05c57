"""A submerged body: in double precision."""
