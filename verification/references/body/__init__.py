"""A submerged body: to many digits."""
