"""Wehausen (1964): how long a model's start lingers in its wave resistance."""

# Each section imports the one before it, so the claims are declared in the order of the page.
from wakeproof.derivations.papers.wehausen1964 import faults as faults
from wakeproof.derivations.papers.wehausen1964.symbols import paper as paper
