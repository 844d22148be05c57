"""A thin ship on a curved path: from the inputs to the result."""
