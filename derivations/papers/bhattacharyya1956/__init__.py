"""Bhattacharyya (1956): the waves of a pressure that gathers speed."""

# Each section imports the one before it, so the claims are declared in the order of the page.
from wakeproof.derivations.papers.bhattacharyya1956 import faults as faults
from wakeproof.derivations.papers.bhattacharyya1956.symbols import paper as paper
