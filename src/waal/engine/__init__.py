"""Runs numbered scripts: what is out of date, and how results reach the disk. It knows no albatross."""
