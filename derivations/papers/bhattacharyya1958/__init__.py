"""Bhattacharyya (1958): the wave resistance of a thin ship on a circle."""

# Each section imports the one before it, so the claims are declared in the order of the page.
from wakeproof.derivations.papers.bhattacharyya1958 import faults as faults
from wakeproof.derivations.papers.bhattacharyya1958.symbols import paper as paper
