"""A thin ship that starts from rest: from the inputs to the result."""
