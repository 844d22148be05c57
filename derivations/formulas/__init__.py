"""The language of formulas: from text to SymPy, with domains, signs and limits of size."""
