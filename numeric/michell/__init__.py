"""A thin ship in steady motion: in double precision."""
