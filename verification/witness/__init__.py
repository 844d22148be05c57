"""A second opinion on any value, from mpmath. It shares no code with `evaluation`, so one bug cannot fool both.

`program` writes a formula as a short mpmath program, and `testimony` runs that very program. What a doubting reader
is handed is therefore what was run.
"""
