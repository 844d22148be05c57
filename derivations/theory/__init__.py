"""Ship waves in closed form: hulls, Kochin functions, and a module for each solver."""
