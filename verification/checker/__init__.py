"""From two sides to a verdict. Start at `judging`."""
