"""From the mathematics of a manuscript to the steps that it asserts, each with what came before it."""
