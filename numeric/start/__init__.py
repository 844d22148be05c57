"""A thin ship that starts from rest: in double precision."""
