"""What a paper asserts, with the dimensions, trials and mutants of its claims."""
