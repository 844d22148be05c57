"""Whole papers: workers, findings and mutation."""
