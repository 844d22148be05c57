"""Chakraborty (1980): what a gentle turn adds to a thin ship's wave resistance."""

# Each section imports the one before it, so the claims are declared in the order of the page.
from wakeproof.derivations.papers.chakraborty1980 import faults as faults
from wakeproof.derivations.papers.chakraborty1980.symbols import paper as paper
