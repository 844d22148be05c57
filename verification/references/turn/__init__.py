"""A thin ship on a curved path: to many digits."""
