"""A thin hull, as `michell`, `start` and `turn` all see it: to many digits."""
