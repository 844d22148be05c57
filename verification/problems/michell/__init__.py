"""A thin ship in steady motion: from the inputs to the result."""
