"""The elevation round a thin ship in steady motion, in double precision."""
