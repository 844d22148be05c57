"""A hull at its true size, under gravity: what the solvers in time need of a ship."""

from dataclasses import dataclass

from wakeproof.numeric.hull.kochin import Kochin


@dataclass(frozen=True)
class Ship:
    kochin: Kochin
    length: float
    depth: float  # the draught; at infinite draught, any length
    g: float
