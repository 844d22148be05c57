"""High precision: the value of any formula, the checker that gives verdicts, and the solvers' references."""
