"""Other forms of a formula, which may keep more digits. `verification.accuracy` measures them, and chooses."""
