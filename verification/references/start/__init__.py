"""A thin ship that starts from rest: to many digits."""
