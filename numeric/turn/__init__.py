"""A thin ship on a curved path: in double precision."""
