"""A thin ship in steady motion: to many digits."""
