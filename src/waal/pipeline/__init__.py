"""Runs the numbered steps: what each needs, whether it is up to date, and how its results reach the disk."""
