"""Each solver's problem, posed exactly: its fast answer, its reference, and the check of one against the other."""
