"""A moving pressure: from the inputs to the result."""
