"""LaTeX to the text of a formula. TeX is never run, and what has two meanings is given both."""
