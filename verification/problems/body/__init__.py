"""A submerged body: from the inputs to the result."""
