"""Maruo (1956): the forces on a body under the surface, in any motion and in waves."""

# Each section imports the one before it, so the claims are declared in the order of the page.
from wakeproof.derivations.papers.maruo1956 import faults as faults
from wakeproof.derivations.papers.maruo1956.symbols import paper as paper
