"""Each solver to many digits, by another method than the fast one."""
