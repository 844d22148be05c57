"""The steady value of a measured force that is still oscillating."""
