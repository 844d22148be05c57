"""Default physical constants, as exact decimals: standard gravity and sea water, in SI units."""

GRAVITY = "9.80665"
DENSITY = "1025"
