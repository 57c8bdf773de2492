"""Replaying annotation against gold values, to measure its time."""
