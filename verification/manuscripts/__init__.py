"""The verdict on each step of a manuscript. Most equations are not identities, so a refutation needs a reason."""
