"""Pictures: a module for each solver, with a `draw`, and one style for all."""
