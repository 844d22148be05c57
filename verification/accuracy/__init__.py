"""From a formula to code that keeps its digits: sample the ranges, measure each form against Arb, keep the best."""
